"""What the fused features share: one trimmed sound, seen at three resolutions."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip, frames
from soundbrowser.features.dsp.filterbanks import triangles
from soundbrowser.features.dsp.levels import dc_offset
from soundbrowser.features.dsp.spectra import hann
from soundbrowser.features.fused.bands import (
    BRIEF,
    BRIEF_EDGES,
    BRIEF_HOP,
    LONG,
    LONG_HOP,
    MEDIUM,
    MEDIUM_HOP,
    MEL_EDGES,
    RATE,
    band_sums,
)
from soundbrowser.features.fused.tracking import PitchTrack, track_pitch

TINY = 1e-20
BAND_FLOOR = 1e-6
"""−60 dB from the loudest frame. What lies below depends on the coding, not on the sound."""
BIN_FLOOR = 1e-8
"""The same for one bin, from the strongest bin."""

START_LEVEL, END_LEVEL = 0.03, 0.003
"""Shares of the peak. The start is high enough to step over an MP3 coder's pre-echo."""

STEP_FRAMES = (1, 3, 8, 24)
"""The time scales of `Analysis.steps`, in medium frames."""

_LOUDNESS_EXPONENT = 0.3
_BATCH_VALUES = 1 << 15
"""Frames are transformed in batches that stay in the processor's cache."""

_MEL = triangles(MEL_EDGES, size=MEDIUM, rate=RATE)
_BRIEF_BANDS = band_sums(BRIEF_EDGES, BRIEF)


@dataclass(frozen=True)
class Frames:
    """A power spectrogram, scaled so that its loudest frame adds up to 1."""

    power: Floats
    """(frames, bins or bands)"""
    total: Floats
    """(frames,)"""
    weights: Floats
    """(frames,) loudness, total^0.3, adding up to 1: gaps and faint tails hardly count."""

    @classmethod
    def of(cls, power: Floats) -> "Frames":
        total = power @ np.ones(power.shape[1], np.float32)
        scale = 1 / (total.max() + np.float32(TINY))
        power *= scale
        total *= scale
        weights = total**_LOUDNESS_EXPONENT + 1e-9
        return cls(power, total, weights / weights.sum())

    def moments(self, values: Floats) -> tuple[Floats, Floats]:
        """The weighted mean and standard deviation over frames."""
        mean = self.weights @ values
        return mean, np.sqrt(self.weights @ np.square(values - mean))


@dataclass(frozen=True)
class Analysis:
    brief: Frames
    """Four broad bands."""
    medium: Frames
    """Every bin."""
    mel: Frames
    """The medium frames in mel bands."""
    long: Frames
    """Every bin."""
    pitch: PitchTrack
    log_mel: Floats
    steps: Floats
    """(scales, frames, mel bands): mean `log_mel` just after each frame less that just before."""


@dataclass(frozen=True)
class Block:
    """Features that are computed together."""

    names: tuple[str, ...]
    compute: Callable[[Analysis], Floats]


def block(*names: str | Iterable[str]) -> Callable[[Callable[[Analysis], Floats]], Block]:
    """Names the values that the decorated function returns, in order."""
    flat = tuple(n for item in names for n in ([item] if isinstance(item, str) else item))
    return lambda compute: Block(flat, compute)


@lru_cache(maxsize=1)  # the traits ask for the same clip straight afterwards
def analyse(clip: Clip) -> Analysis:
    padded = _prepared(clip)
    medium = Frames.of(_power(padded, MEDIUM, MEDIUM_HOP))
    mel = Frames.of(medium.power @ _MEL)
    log_mel = np.log(mel.power + BAND_FLOOR)
    long = Frames.of(_power(padded, LONG, LONG_HOP))
    return Analysis(
        brief=Frames.of(_power(padded, BRIEF, BRIEF_HOP, _BRIEF_BANDS)),
        medium=medium,
        mel=mel,
        long=long,
        pitch=track_pitch(long.power, long.weights),
        log_mel=log_mel,
        steps=_steps(log_mel),
    )


def _centred(clip: Clip) -> Floats:
    """The samples at `RATE`, without their DC offset."""
    samples = clip.at(RATE)
    offset = dc_offset(samples)
    centred = samples - offset
    if clip.rate == RATE or abs(offset) <= END_LEVEL * max(centred.max(), -centred.min()):
        return centred
    # To the resampler an offset is a step at each end, whose ringing would pass for the sound.
    return Clip(clip.samples - dc_offset(clip.samples), clip.rate).at(RATE)


def _prepared(clip: Clip) -> Floats:
    """From onset to end, at a peak of 1, between `LONG` zeros on either side.

    Frames are laid from the onset, so a delayed copy is cut into the same frames.
    """
    samples = _centred(clip)
    size = np.abs(samples)
    peak = max(size.max(), np.float32(TINY))
    start = int((size >= START_LEVEL * peak).argmax())
    end = len(size) - int((size >= END_LEVEL * peak)[::-1].argmax()) if peak > TINY else 1
    padded = np.zeros(end - start + 2 * LONG, np.float32)
    np.divide(samples[start:end], peak, out=padded[LONG:-LONG])
    return padded


def _power(padded: Floats, size: int, hop: int, bands: Floats | None = None) -> Floats:
    """|FFT|² of two or more Hann frames, the first centred on the onset."""
    cut = frames(
        padded[LONG - size // 2 : len(padded) - LONG + size // 2 + hop], size=size, hop=hop
    )
    power = np.empty((len(cut), size // 2 + 1 if bands is None else bands.shape[1]), np.float32)
    batch = _BATCH_VALUES // size
    for first in range(0, len(cut), batch):
        rows = slice(first, first + batch)
        # With the default norm, numpy takes a far slower path in double precision.
        magnitude = np.abs(np.fft.rfft(cut[rows] * hann(size), norm="forward"))
        if bands is None:
            np.square(magnitude, out=power[rows])
        else:
            np.matmul(np.square(magnitude, out=magnitude), bands, out=power[rows])
    return power


def _steps(log_mel: Floats) -> Floats:
    """Haar wavelets along time, from running sums; the first and last frames extend outwards."""
    count, reach = len(log_mel), max(STEP_FRAMES)
    rows = np.clip(np.arange(-reach - 1, count + reach), 0, count - 1)
    sums = np.cumsum((log_mel - log_mel.mean(0))[rows], axis=0)
    twice = 2 * sums[reach : reach + count]
    steps = np.empty((len(STEP_FRAMES), *log_mel.shape), np.float32)
    for step, width in zip(steps, STEP_FRAMES, strict=True):
        np.add(sums[reach + width :][:count], sums[reach - width :][:count], out=step)
        step -= twice
        step /= width
    return steps
