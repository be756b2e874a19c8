"""Spectra on a musical scale (Seyerlehner, Widmer and Knees 2008, section 3.2).

At 11,025 Hz, 321 bands of 25 cents fit between 2050 cents (53.4 Hz) and the Nyquist frequency,
where cents = 1200 log2(Hz / 16.35). The low bands are narrower than an FFT bin, so bins are
shared between bands by overlap: no band is empty, and the mapping can be undone.
"""

from functools import cache

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import frames
from soundbrowser.features.dsp.spectra import hann

RATE = 11_025
FRAME = 2048
HOP = 256
BANDS = 321

FLOOR_DB = -60
"""The lowest level, from a sine wave as high as the sound's peak.

Every band counts alike in a distance, so a deeper floor compares mostly hiss and codec noise.
"""
_FLOOR_POWER = 10 ** (FLOOR_DB / 10)

EDGES = 440 * 2 ** (3 / 12 - 5) * 2 ** ((2050 + 25 * np.arange(BANDS + 1)) / 1200)
CENTRES = np.sqrt(EDGES[:-1] * EDGES[1:])

WINDOW = hann(FRAME)
_GAIN = np.float32(4)
"""Brings a sine wave of amplitude A to a magnitude of A under that window."""


def centred_frames(samples: Floats) -> Floats:
    """A (count, FRAME) view in which frame j is centred on sample j × HOP."""
    return frames(np.pad(samples, FRAME // 2), size=FRAME, hop=HOP)


def spectra(framed: Floats) -> Floats:
    """Complex (count, FRAME / 2 + 1) spectra of Hann-windowed frames; a full-scale sine gives 1."""
    return np.fft.rfft(framed * (WINDOW * _GAIN), norm="forward")


def windowed_frames(spectrum: Floats) -> Floats:
    """Undoes `spectra` but for its window: (count, FRAME) samples."""
    return np.fft.irfft(spectrum, norm="forward") / _GAIN


def band_powers(magnitudes: Floats) -> Floats:
    """(count, BANDS) powers, from (count, bins) magnitudes."""
    return np.square(magnitudes) @ _overlap()


def band_levels(magnitudes: Floats) -> Floats:
    """(count, BANDS) levels, 10 log10 of each band's power, in whole dB from `FLOOR_DB` up."""
    return np.rint(10 * np.log10(np.maximum(band_powers(magnitudes), _FLOOR_POWER)))


def bin_magnitudes(levels: Floats) -> Floats:
    """Undoes `band_levels`: a band's power above the floor is spread evenly over its width."""
    power = _FLOOR_POWER * np.maximum(10 ** ((levels.astype(np.float32) - FLOOR_DB) / 10) - 1, 0)
    return np.sqrt((power / _overlap().sum(0)) @ _overlap().T)


@cache
def _overlap() -> Floats:
    """(bins, BANDS): the share of each bin that lies in each band."""
    edges = EDGES * FRAME / RATE
    bins = np.arange(FRAME // 2 + 1)[:, None]
    shared = np.minimum(bins + 0.5, edges[1:]) - np.maximum(bins - 0.5, edges[:-1])
    return np.maximum(shared, 0).astype(np.float32)
