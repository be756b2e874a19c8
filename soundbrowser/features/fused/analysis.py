"""What the fused features share: trimmed sounds, each seen at three resolutions."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.audio.clip import Clip
from soundbrowser.features.dsp.filterbanks import triangles
from soundbrowser.features.dsp.levels import dc_offset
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
from soundbrowser.features.fused.frames import AFTER, BEFORE, TINY, Frames, mixed, spectrogram
from soundbrowser.features.fused.tracking import PitchTrack, track_pitch

BAND_FLOOR = 1e-6
"""−60 dB from the loudest frame. What lies below depends on the coding, not on the sound."""
BIN_FLOOR = 1e-8
"""The same for one bin, from the strongest bin."""

START_LEVEL, END_LEVEL = 0.03, 0.003
"""Shares of the peak. The start is high enough to step over an MP3 coder's pre-echo."""

STEP_FRAMES = (1, 3, 8, 24)
"""The time scales of `Analysis.steps`, in medium frames."""

_GROUP_SAMPLES = 12 * RATE
"""A larger group would leave the processor's cache."""
_MOST_FILLING = RATE
"""Samples. To fill a group up with more would cost more than to start another."""

_MEL = triangles(MEL_EDGES, size=MEDIUM, rate=RATE)
_BRIEF_BANDS = band_sums(BRIEF_EDGES, BRIEF)


@dataclass(frozen=True)
class Analysis:
    """Of a group of sounds, which are the first axis of every array but `steps`."""

    brief: Frames
    """Four broad bands."""
    medium: Floats
    """The power in every bin, at no particular scale."""
    mel: Frames
    """The medium frames in mel bands."""
    long: Frames
    """Every bin."""
    spectrum: Floats
    """The sum of the long frames."""
    pitch: PitchTrack
    log_mel: Floats
    steps: Floats
    """(scales, sounds, frames, bands): mean `log_mel` just after a frame less that just before."""


@dataclass(frozen=True)
class Block:
    """Features that are computed together, as one row for each sound."""

    names: tuple[str, ...]
    compute: Callable[[Analysis], Floats]


def block(*names: str | Iterable[str]) -> Callable[[Callable[[Analysis], Floats]], Block]:
    """Names the values that the decorated function returns, in order."""
    flat = tuple(n for item in names for n in ([item] if isinstance(item, str) else item))
    return lambda compute: Block(flat, compute)


class MelPower(NamedTuple):
    power: Floats
    """(frames, bands), as in `Analysis.mel`."""
    start: int
    """The sample, at `RATE`, on which the first frame is centred."""


_mel_powers: WeakKeyDictionary[Clip, MelPower] = WeakKeyDictionary()


def mel_power(clip: Clip) -> MelPower:
    """Free for a clip that has been analysed."""
    if known := _mel_powers.get(clip):
        return known
    padded, start = _prepared(clip)
    medium, counts = spectrogram([padded], MEDIUM, MEDIUM_HOP)
    return MelPower(Frames.of(mixed(medium, _MEL), counts).power[0], start)


def analyses(clips: Sequence[Clip]) -> Iterator[tuple[list[int], Analysis]]:
    """Groups of about one length: which of the clips they are, and their analysis."""
    prepared, starts = zip(*map(_prepared, clips), strict=True)
    for group in _groups([len(padded) - BEFORE - AFTER for padded in prepared]):
        sounds = _analyse([prepared[number] for number in group])
        for number, power, count in zip(group, sounds.mel.power, sounds.mel.counts, strict=True):
            _mel_powers[clips[number]] = MelPower(power[:count], starts[number])
        yield group, sounds


def _groups(lengths: Sequence[int]) -> Iterator[list[int]]:
    group: list[int] = []
    held = 0
    for number in sorted(range(len(lengths)), key=lengths.__getitem__):
        filled = lengths[number] * len(group)
        if group and (filled + lengths[number] > _GROUP_SAMPLES or filled - held > _MOST_FILLING):
            yield group
            group, held = [], 0
        group.append(number)
        held += lengths[number]
    yield group


def _analyse(padded: Sequence[Floats]) -> Analysis:
    brief = Frames.of(*spectrogram(padded, BRIEF, BRIEF_HOP, _BRIEF_BANDS))
    medium, counts = spectrogram(padded, MEDIUM, MEDIUM_HOP)
    mel = Frames.of(mixed(medium, _MEL), counts)
    log_mel = np.log(mel.power + BAND_FLOOR)
    long = Frames.of(*spectrogram(padded, LONG, LONG_HOP))
    return Analysis(
        brief=brief,
        medium=medium,
        mel=mel,
        long=long,
        spectrum=long.power.sum(1),
        pitch=track_pitch(long),
        log_mel=log_mel,
        steps=_steps(log_mel, counts),
    )


def _prepared(clip: Clip) -> tuple[Floats, int]:
    """From onset to end, without DC offset, at a peak of 1 and between zeros; and the onset.

    Frames are laid from the onset, so a delayed copy is cut into the same frames.
    """
    offset = dc_offset(clip.at(RATE))
    samples = clip.at(RATE) - offset
    size = np.abs(samples)
    peak = size.max()
    if clip.rate != RATE and abs(offset) > END_LEVEL * peak:
        # To the resampler an offset is a step at each end, whose ringing would pass for the sound.
        samples = Clip(clip.samples - dc_offset(clip.samples), clip.rate).at(RATE)
        size = np.abs(samples)
        peak = size.max()
    peak = max(peak, np.float32(TINY))
    start = int((size >= START_LEVEL * peak).argmax())
    end = (size >= END_LEVEL * peak).tobytes().rfind(1) + 1 if peak > TINY else 1
    padded = np.zeros(BEFORE + end - start + AFTER, np.float32)
    np.divide(samples[start:end], peak, out=padded[BEFORE:-AFTER])
    return padded, start


def _steps(log_mel: Floats, counts: Ints) -> Floats:
    """Haar wavelets along time; a sound's first and last frames extend outwards."""
    sounds, count, bands = log_mel.shape
    reach = max(STEP_FRAMES)
    rows = np.minimum(np.maximum(np.arange(-reach, count + reach), 0), counts[:, None] - 1)
    rows += count * np.arange(sounds)[:, None]
    sums = {1: log_mel.reshape(-1, bands).take(rows, axis=0)}
    for first, second in ((1, 1), (2, 1), (2, 2), (4, 4), (8, 8), (16, 8)):
        sums[first + second] = sums[first][:, :-second] + sums[second][:, first:]
    steps = np.empty((len(STEP_FRAMES), *log_mel.shape), np.float32)
    for step, width in zip(steps, STEP_FRAMES, strict=True):
        after, before = sums[width][:, reach:], sums[width][:, reach - width :]
        np.subtract(after[:, :count], before[:, :count], out=step)
        step *= 1 / width
    return steps
