"""Mel and gammatone filter banks, and the cosine transform that makes a cepstrum."""

from functools import cache

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.spectra import bin_frequencies, frozen


def triangles(corners: Floats, *, size: int, rate: int) -> Floats:
    """(size/2 + 1, len(corners) − 2) filters of height 1, each over three corners, in Hz."""
    frequencies = bin_frequencies(size, rate)[:, None]
    rising = (frequencies - corners[:-2]) / np.diff(corners)[:-1]
    falling = (corners[2:] - frequencies) / np.diff(corners)[1:]
    return frozen(np.maximum(np.minimum(rising, falling), 0))


@cache
def mel_filters(count: int, *, size: int, rate: int, low: float, high: float) -> Floats:
    """(size/2 + 1, count) triangles of height 1, evenly spaced in mel = 2595 log10(1 + f/700)."""
    return triangles(np.geomspace(700 + low, 700 + high, count + 2) - 700, size=size, rate=rate)


@cache
def cosine_basis(bands: int, *, first: int, last: int) -> Floats:
    """(bands, orders) matrix √(2/K) cos(n (k − ½) π/K) for the orders n = first…last.

    Log filter outputs times this matrix are cepstral coefficients. Orders from K on fold back.
    """
    angles = np.outer(np.arange(bands) + 0.5, np.arange(first, last + 1)) * np.pi / bands
    # Rounding makes the order K exactly zero, so that it is seen to be constant.
    return frozen(np.sqrt(2 / bands) * np.cos(angles).round(12))


def erb(frequency: Floats) -> Floats:
    """The ear's equivalent rectangular bandwidth in Hz (Glasberg and Moore, 1990)."""
    return 24.7 * (1 + 0.00437 * frequency)


def erb_spaced(low: float, high: float, count: int) -> Floats:
    """Centre frequencies in Hz, evenly spaced in ERB number, with both ends included."""
    return (np.geomspace(1 + 0.00437 * low, 1 + 0.00437 * high, count) - 1) / 0.00437


def gammatone_response(frequencies: Floats, centre: Floats) -> Floats:
    """The complex gain (1 + j (f − fc)/b)⁻⁴, b = 1.019 ERB(fc), at positive frequencies.

    This is the fourth-order gammatone filter t³ exp(−2πbt) cos(2π fc t), with unit gain at fc.
    """
    return (1 + 1j * (frequencies - centre) / (1.019 * erb(centre))) ** -4
