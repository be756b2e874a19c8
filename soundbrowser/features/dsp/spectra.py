"""Windows, short-time spectra and their statistics."""

from collections.abc import Callable
from functools import cache

import numpy as np

from soundbrowser.arrays import Floats

FFT_ROWS = 4
"""NumPy transforms this many rows at once, and any that are left over far more slowly."""
FFT_VALUES = 1 << 16
"""Frames are transformed in batches that stay in the processor's cache."""


def frozen(values: Floats) -> Floats:
    """A read-only copy in single precision, safe to hand out from a cache."""
    single = np.array(values, np.complex64 if np.iscomplexobj(values) else np.float32)
    single.flags.writeable = False
    return single


@cache
def hann(size: int) -> Floats:
    """The periodic Hann window, 0.5 − 0.5 cos(2πi/size)."""
    return frozen(0.5 - 0.5 * np.cos(2 * np.pi * np.arange(size) / size))


@cache
def hamming(size: int) -> Floats:
    """The periodic Hamming window, 0.54 − 0.46 cos(2πi/size)."""
    return frozen(0.54 - 0.46 * np.cos(2 * np.pi * np.arange(size) / size))


def bin_frequencies(size: int, rate: float) -> Floats:
    """The frequency in Hz of each of the size/2 + 1 bins."""
    return np.fft.rfftfreq(size, 1 / rate)


def magnitudes(framed: Floats, window: Floats) -> Floats:
    """(frames, size/2 + 1) magnitudes, scaled so that a sine of amplitude A peaks at A."""
    # With a norm, numpy stays in single precision; without, it converts to double and back.
    scaled = window * np.float32(2 * len(window) / window.sum())
    return np.abs(np.fft.rfft(framed * scaled, norm="forward"))


def in_batches(describe: Callable[[Floats], Floats], framed: Floats, count: int = 256) -> Floats:
    """`describe(framed)`, some frames at a time, so that its temporary arrays stay small."""
    return np.concatenate([describe(framed[i : i + count]) for i in range(0, len(framed), count)])


def centroid_and_bandwidth(weights: Floats, frequencies: Floats) -> tuple[Floats, Floats]:
    """Each row's weighted mean frequency and the spread about it, in Hz; 0 for silence."""
    moments = weights @ np.vander(frequencies.astype(np.float64), 3, increasing=True)
    total = np.maximum(moments[:, 0], 1e-300)
    centroid = moments[:, 1] / total
    return centroid, np.sqrt(np.maximum(moments[:, 2] / total - centroid**2, 0))


def covariance(rows: Floats) -> Floats:
    """(columns, columns), over n and not n − 1. Before 2.2, numpy's misreads a single row."""
    centred = rows - rows.mean(0)
    return centred.T @ centred / len(rows)
