"""What the traits share: a sound's coarse envelope, and the partials of chosen frames."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.audio.clip import Clip
from soundbrowser.features.dsp.spectra import FFT_ROWS, FFT_VALUES, hann
from soundbrowser.features.fused.bands import MEDIUM_HOP, RATE

HOP = MEDIUM_HOP
"""The rate and the steps are those of `fused`, whose resampling and spectrogram are shared."""
STEPS_A_SECOND = RATE / HOP
TINY = 1e-20
_AUDIBLE = 1e-4
"""−40 dB from the loudest step."""
_BIN_BITS = 0xFFF


@dataclass(frozen=True, eq=False)
class Sound:
    clip: Clip
    samples: Floats
    """At `RATE`."""
    energy: Floats
    """Of each step of `HOP` samples, where the loudest is 1."""
    scale: float
    """Brings the loudest step's energy to 1."""
    start: int
    end: int
    """The audible steps are `start:end`."""
    amplitude_so_far: Floats

    @classmethod
    def of(cls, clip: Clip) -> "Sound":
        samples = clip.at(RATE)
        if len(samples) < HOP:
            samples = np.pad(samples, (0, HOP - len(samples)))
        steps = samples[: len(samples) - len(samples) % HOP].reshape(-1, HOP)
        energy = np.vecdot(steps, steps)
        most = float(energy.max()) + TINY
        energy /= most
        audible = energy >= _AUDIBLE
        start, end = int(audible.argmax()), len(energy) - int(audible[::-1].argmax())
        return cls(
            clip, samples, energy, most**-0.5, start, end, np.sqrt(energy * audible).cumsum()
        )

    @property
    def audible_seconds(self) -> float:
        return (self.end - self.start) / STEPS_A_SECOND

    def moments(self, shares: Floats) -> Ints:
        """The samples by which these shares of the sound's summed amplitude have passed."""
        return self.amplitude_so_far.searchsorted(shares * self.amplitude_so_far[-1]) * HOP


class Cut(NamedTuple):
    """The frames that are wanted of one sound. Beyond its ends, a sound is silent."""

    samples: Floats
    starts: Ints
    scale: float = 1.0


def spectra(cuts: Sequence[Cut], size: int) -> Floats:
    """(frames, size/2 + 1) magnitudes of the Hann frames of one cut after another."""
    frames = [(cut.samples, start, cut.scale) for cut in cuts for start in cut.starts.tolist()]
    magnitudes = np.empty((len(frames), size // 2 + 1), np.float32)
    batch = max(FFT_VALUES // size, FFT_ROWS)
    for first in range(0, len(frames), batch):
        some = frames[first : first + batch]
        framed = np.zeros((len(some) + -len(some) % FFT_ROWS, size), np.float32)
        for frame, (samples, start, scale) in zip(framed, some, strict=False):
            part, skipped = samples[max(start, 0) : max(start + size, 0)], max(-start, 0)
            np.multiply(part, scale, out=frame[skipped : skipped + len(part)])
        framed *= hann(size)
        spectrum = np.fft.rfft(framed, norm="forward")
        np.abs(spectrum[: len(some)], out=magnitudes[first : first + batch])
    return magnitudes


def partials(magnitudes: Floats, bin_hertz: float, count: int) -> tuple[Floats, Floats]:
    """Hz and amplitude of each frame's `count` strongest peaks, the strongest first.

    A peak's amplitude is what stands above the spectrum three bins away, so noise gives little.
    """
    middle = magnitudes[:, 2:-3]
    heights = middle * ((middle > magnitudes[:, 1:-4]) & (middle >= magnitudes[:, 3:-2]))
    rows = np.arange(len(magnitudes))[:, None]
    # With its bin in a height's last bits, a plain partition will do, which is far quicker.
    ranks = heights.view(np.int32) & ~_BIN_BITS
    ranks |= np.arange(heights.shape[1], dtype=np.int32)
    ranks.partition(-count)
    bins = np.sort(ranks[:, -count:])[:, ::-1] & _BIN_BITS
    around = magnitudes[rows, np.abs(bins + np.array([-1, 1, 3, 5])[:, None, None])]
    height = heights[rows, bins]
    far_below, below, above, far_above = around
    # Exact for a steady sine under a Hann window.
    shift = 2 * (above - below) / (below + 2 * height + above + TINY)
    standing = np.maximum(height - np.minimum(far_below, far_above), 0)
    return (bins + 2 + shift * (height > 0)).astype(np.float32) * np.float32(bin_hertz), standing


def midi_notes(hertz: Floats) -> Floats:
    return 69 + 12 * np.log2(hertz / 440)
