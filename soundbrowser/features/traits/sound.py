"""What the traits share: a sound's coarse envelope, and the partials of chosen frames."""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.audio.clip import Clip
from soundbrowser.features.dsp.spectra import hann
from soundbrowser.features.fused.bands import MEDIUM_HOP, RATE

HOP = MEDIUM_HOP
"""The rate and the steps are those of `fused`, whose resampling and spectrogram are shared."""
STEPS_A_SECOND = RATE / HOP
TINY = 1e-20
_AUDIBLE = 1e-4
"""−40 dB from the loudest step."""


@dataclass(frozen=True)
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


def spectra(samples: Floats, starts: Ints, size: int, scale: float) -> Floats:
    """(frames, size/2 + 1) magnitudes of Hann frames. Beyond its ends, a sound is silent."""
    framed = np.zeros((len(starts), size), np.float32)
    for frame, start in zip(framed, starts.tolist(), strict=True):
        if 0 <= start <= len(samples) - size:
            frame[:] = samples[start : start + size]
        else:
            part = samples[max(start, 0) : max(start + size, 0)]
            frame[max(-start, 0) :][: len(part)] = part
    framed *= hann(size) * np.float32(scale)
    return np.abs(np.fft.rfft(framed, norm="forward"))


def partials(magnitudes: Floats, bin_hertz: float, count: int) -> tuple[Floats, Floats]:
    """Hz and amplitude of each frame's `count` strongest peaks, the strongest first.

    A peak's amplitude is what stands above the spectrum three bins away, so noise gives little.
    """
    middle = magnitudes[:, 2:-3]
    heights = middle * ((middle > magnitudes[:, 1:-4]) & (middle >= magnitudes[:, 3:-2]))
    rows = np.arange(len(magnitudes))[:, None]
    bins = heights.argpartition(-count)[:, -count:]
    bins = bins[rows, (-heights[rows, bins]).argsort()]
    around = magnitudes[rows, np.abs(bins + np.array([-1, 1, 3, 5])[:, None, None])]
    height = heights[rows, bins]
    far_below, below, above, far_above = around
    # Exact for a steady sine under a Hann window.
    shift = 2 * (above - below) / (below + 2 * height + above + TINY)
    standing = np.maximum(height - np.minimum(far_below, far_above), 0)
    return (bins + 2 + shift * (height > 0)).astype(np.float32) * np.float32(bin_hertz), standing


def midi_notes(hertz: Floats) -> Floats:
    return 69 + 12 * np.log2(hertz / 440)
