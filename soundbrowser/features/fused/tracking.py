"""Follows the pitch from frame to frame."""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.spectra import FFT_ROWS, FFT_VALUES
from soundbrowser.features.fused.bands import LONG, RATE
from soundbrowser.features.fused.frames import Frames, shares_of

OCTAVE_LAGS = (5, 10, 20, 40, 80, 160, 320, 640)
"""Periods in samples: pitches from 4,410 Hz down to 34 Hz."""

_SHORTEST_LAG, _LAGS = OCTAVE_LAGS[0], OCTAVE_LAGS[-1]
_WINDOW_CORRELATION = np.fft.irfft(np.abs(np.fft.rfft(np.hanning(LONG))) ** 2)[:_LAGS]
_LAG_GAIN = np.sqrt(_WINDOW_CORRELATION[0] / _WINDOW_CORRELATION).astype(np.float32)
"""Undoes half of the window's taper; the other half favours a period over its multiples."""


@dataclass(frozen=True)
class PitchTrack:
    """(sounds, long frames)"""

    hertz: Floats
    clarity: Floats
    """From 0 for noise to about 1 for a steady note."""
    weights: Floats
    """Loudness times clarity², adding up to 1."""
    salience: Floats
    """(sounds, frames, 7): the strongest periodicity in each octave, highest first."""


def track_pitch(long: Frames) -> PitchTrack:
    """Li's (2000) autocorrelation pitch."""
    shape = long.total.shape
    periodicity = _periodicity(long.power.reshape(long.total.size, -1))
    hertz, clarity = (each.reshape(shape) for each in _first_peaks(periodicity))
    weights = shares_of((long.weights * np.square(clarity) + 1e-12) * long.is_own)
    salience = np.maximum.reduceat(periodicity, OCTAVE_LAGS[:-1], axis=1)
    return PitchTrack(hertz, clarity, weights, salience.reshape(*shape, -1))


def _periodicity(power: Floats) -> Floats:
    """(frames, lags): the autocorrelation of the magnitude spectrum's signal, from 0 to 1.

    Magnitudes in place of powers keep one strong partial from hiding the others. The lobe
    around lag 0 is cleared.
    """
    correlation = np.empty((len(power), _LAGS), np.float32)
    batch = FFT_VALUES // LONG
    spectrum = np.zeros((batch, power.shape[1]), np.complex64)
    for first in range(0, len(power), batch):
        rows = correlation[first : first + batch]
        spectrum.real[: len(rows)] = np.sqrt(power[first : first + batch])
        signal = np.fft.irfft(spectrum[: len(rows) + -len(rows) % FFT_ROWS])[: len(rows)]
        np.divide(signal[:, :_LAGS], signal[:, :1] + 1e-9, out=rows)
    lobes = (correlation < 0).argmax(1)
    widest = lobes.max()
    correlation[:, :widest][np.arange(widest) < lobes[:, None]] = 0
    return np.maximum(correlation, 0, out=correlation)


def _first_peaks(periodicity: Floats) -> tuple[Floats, Floats]:
    """Each frame's pitch in Hz and its clarity: the first peak nearly as high as the highest."""
    score = periodicity * _LAG_GAIN
    clarity = score.max(1)
    # A bright, high note's narrow peak may fall between two lags; smoothing evens that out.
    smooth = score[:, _SHORTEST_LAG:-1] * 2
    smooth += score[:, _SHORTEST_LAG - 1 : -2]
    smooth += score[:, _SHORTEST_LAG + 1 :]
    inner = smooth[:, :-1]
    is_peak = (inner >= smooth[:, 1:]) & (inner >= 0.8 * smooth.max(1, keepdims=True))
    lag = is_peak.argmax(1) + _SHORTEST_LAG
    rows = np.arange(len(lag))
    before, at, after = (periodicity[rows, lag + step] for step in (-1, 0, 1))
    vertex = (before - after) / np.minimum(2 * (before - 2 * at + after), -1e-9)
    return RATE / (lag + np.clip(vertex, -0.5, 0.5)), clarity
