"""Spectrograms of several sounds side by side, and sums over their frames.

NumPy takes longer to start a call than to do a short sound's arithmetic, so every array here has
the sounds on its first axis. Silent frames without weight fill up the shorter ones.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.dsp.spectra import FFT_ROWS, FFT_VALUES, hann
from soundbrowser.features.fused.bands import LONG

TINY = 1e-20
BEFORE, AFTER = LONG // 2, 3 * LONG
"""The zeros that `spectrogram` needs around a sound."""

_LOUDNESS_EXPONENT = 0.3


@dataclass(frozen=True)
class Frames:
    """Power spectrograms, each scaled so that its loudest frame adds up to 1."""

    power: Floats
    """(sounds, frames, bins or bands)"""
    total: Floats
    """(sounds, frames)"""
    weights: Floats
    """(sounds, frames) loudness, total^0.3, adding up to 1: gaps and faint tails hardly count."""
    counts: Ints
    """(sounds,): how many frames are the sound's own."""
    is_own: Floats
    """(sounds, frames)"""

    @classmethod
    def of(cls, power: Floats, counts: Ints) -> "Frames":
        total = sums(power)
        scale = 1 / (total.max(1, keepdims=True) + np.float32(TINY))
        power *= scale[:, :, None]
        total *= scale
        is_own = np.arange(total.shape[1]) < counts[:, None]
        weights = shares_of((total**_LOUDNESS_EXPONENT + 1e-9) * is_own)
        return cls(power, total, weights, counts, is_own)

    def mean(self, values: Floats) -> Floats:
        return weighted(self.weights, values)

    def moments(self, values: Floats) -> tuple[Floats, Floats]:
        """The weighted mean and standard deviation over frames."""
        mean = self.mean(values)
        return mean, np.sqrt(self.mean(np.square(values - mean[:, None])))


def weighted(weights: Floats, values: Floats) -> Floats:
    """The sum over frames of (sounds, frames) values, or of (…, sounds, frames, columns)."""
    if values.ndim == 2:
        return np.vecdot(weights, values)
    return (weights[:, None] @ values)[..., 0, :]


def mixed(values: Floats, matrix: Floats) -> Floats:
    """`values @ matrix` as one product, where NumPy would make one for each sound."""
    product = values.reshape(-1, values.shape[-1]) @ matrix
    return product.reshape(*values.shape[:-1], *matrix.shape[1:])


def sums(values: Floats) -> Floats:
    """Over the last axis; several times as fast as `sum` where that is short."""
    return mixed(values, np.ones(values.shape[-1], np.float32))


def shares_of(weights: Floats) -> Floats:
    return weights / weights.sum(1, keepdims=True)


def pair_weights(weights: Floats) -> Floats:
    """For the changes between neighbouring frames."""
    return shares_of(np.minimum(weights[:, 1:], weights[:, :-1]))


def spectrogram(
    padded: Sequence[Floats], size: int, hop: int, bands: Floats | None = None
) -> tuple[Floats, Ints]:
    """|FFT|² of two or more Hann frames a sound, the first centred on its start; and how many."""
    counts = [(len(samples) - BEFORE - AFTER) // hop + 2 for samples in padded]
    columns = size // 2 + 1 if bands is None else bands.shape[1]
    power = np.empty((len(padded), max(counts), columns), np.float32)
    window, batch = hann(size), FFT_VALUES // size
    for samples, count, rows in zip(padded, counts, power, strict=True):
        shape, offset = (count + -count % FFT_ROWS, size), 4 * (BEFORE - size // 2)
        cut = np.ndarray(shape, np.float32, samples, offset, (4 * hop, 4))
        for first in range(0, count, batch):
            # With the default norm, numpy takes a far slower path in double precision.
            magnitude = np.abs(np.fft.rfft(cut[first : first + batch] * window, norm="forward"))
            own = rows[first : min(first + batch, count)]
            if bands is None:
                np.square(magnitude[: len(own)], out=own)
            else:
                np.matmul(np.square(magnitude, out=magnitude)[: len(own)], bands, out=own)
        rows[count:] = 0
    return power, np.array(counts)
