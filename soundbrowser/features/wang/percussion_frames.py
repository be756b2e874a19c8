"""What one frame shows of pitch, partials and attack. No measure depends on the level."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import frames

RATE = 16_000
HOP = 512
FRAME_SECONDS = HOP / RATE

_LONG, _SHORT = 2048, 1024
"""Window sizes: the long one parts the partials of a bass, the short one follows vibrato."""
_LOW_BINS = 256
"""The long window is used up to 2 kHz."""
_HIGH_BINS = 448
"""The short window is used up to 7 kHz, where resampling and codecs start to cut."""
_BAND_EDGES = np.array([2, 6, 10, 16, 24, 34, 48, 68, 96, 136, 192, 256, 340])
_LAG = 3
"""Frames between the spectra that are compared, so that the windows barely overlap."""
_TINY = 1e-30


def hop_at(rate: int) -> int:
    """The samples in a frame."""
    return HOP * rate // RATE


def power_spectra(samples: Floats, window: Floats, hop: int = HOP) -> Floats:
    """(frames, bins) |FFT|², each window centred on its frame."""
    size = len(window)
    before = (size - hop) // 2
    padded = np.pad(samples, (before, before + -len(samples) % hop))
    windowed = frames(padded, size=size, hop=hop) * window.astype(np.float32)
    return np.square(np.abs(np.fft.rfft(windowed, norm="ortho")))


def frame_levels(samples: Floats, hop: int = HOP) -> Floats:
    """Each frame's RMS level in dBFS, without its offset from zero."""
    rows = np.pad(samples, (0, -len(samples) % hop), mode="edge").reshape(-1, hop)
    return 10 * np.log10(rows.var(1) + _TINY)


def shifted(values: Floats, by: int, fill: float = 0.0) -> Floats:
    """Row `i` of the result is row `i + by`, or `fill` outside the sound."""
    out = np.full_like(values, fill)
    if by >= 0:
        out[: max(len(values) - by, 0)] = values[by:]
    else:
        out[-by:] = values[:by]
    return out


def measure(samples: Floats) -> tuple[dict[str, Floats], Floats]:
    """One value per frame under each name, and the (frames, bands) energies."""
    low = power_spectra(samples, np.hanning(_LONG))[:, :_LOW_BINS]
    full = power_spectra(samples, np.hanning(_SHORT))[:, :_HIGH_BINS]
    bands = np.add.reduceat(full, _BAND_EDGES, axis=1)
    low, full = _relative(low, first=4), _relative(full, first=2)
    low_relief, full_relief = _relief(low, 21), _relief(full, 21)
    measures = {
        **_band_texture("below 500 Hz", low_relief[:, 4:64]),
        **_band_texture("0.5–2 kHz", low_relief[:, 64:]),
        **_band_texture("2–7 kHz", full_relief[:, 128:]),
        **_partials("low", low, low_relief, RATE / _LONG),
        **_partials("all", full, full_relief, RATE / _SHORT),
        **_shape(full),
        **_waveform(samples),
    }
    return measures, bands


def _relative(power: Floats, *, first: int) -> Floats:
    """Power over the frame's strongest bin, with a floor 70 dB down and no rumble."""
    power = power.copy()
    power[:, :first] = np.minimum(power[:, :first], power[:, first, None])
    return power / (power.max(1, keepdims=True) + _TINY) + np.float32(1e-7)


def _relief(power: Floats, width: int) -> Floats:
    """How far each bin stands above the mean level of its neighbours, in dB."""
    decibels = 10 * np.log10(power)
    half = width // 2
    sums = np.cumsum(np.pad(decibels, ((0, 0), (half + 1, half)), mode="reflect"), axis=1)
    return decibels - (sums[:, width:] - sums[:, :-width]) / width


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("ij,ij->i", a, b)


def _band_texture(band: str, relief: Floats) -> dict[str, Floats]:
    """Contrast is the RMS height of the peaks; stability, their correlation over time."""
    peaks = np.maximum(relief, 0)
    contrast = np.sqrt(_dot(peaks, peaks) / peaks.shape[1])
    peaks -= peaks.mean(1, keepdims=True)
    peaks /= np.sqrt(_dot(peaks, peaks) + 1)[:, None]
    ahead = _dot(peaks, shifted(peaks, _LAG))
    return {
        f"peak contrast {band}": contrast,
        f"stability {band}": np.maximum(ahead, shifted(ahead, -_LAG)),
    }


def _partials(which: str, power: Floats, relief: Floats, bin_hertz: float) -> dict[str, Floats]:
    """Whether the spectral peaks are many, sharp, harmonic, and on one scale of semitones."""
    count, bins = power.shape
    inner = power[:, 1:-1]
    rows, columns = np.nonzero(
        (inner > power[:, :-2]) & (inner >= power[:, 2:]) & (relief[:, 1:-1] > 7) & (inner > 1e-5)
    )
    columns += 1
    left, top, right = (np.log(power[rows, columns + step]) for step in (-1, 0, 1))
    place = columns + 0.5 * (left - right) / np.minimum(left - 2 * top + right, -1e-6)
    place = place.astype(np.float32)
    weights = (relief[rows, columns] - 7) * np.exp(0.15 * top)

    def total(values: Floats) -> Floats:
        return np.bincount(rows, values, count)

    # The constant keeps a lone peak, which fits any scale and any series, from scoring high.
    mass = total(weights) + 8
    semitones = 24 * np.pi * np.log2(place)
    on_scale = np.hypot(total(weights * np.cos(semitones)), total(weights * np.sin(semitones)))
    # The transform of the peaks is Σ w·cos(2π f τ): near Σ w where τ is a common period.
    size = 8 * bins
    comb = np.zeros((count, size // 2 + 1), np.float32)
    fine = 2 * place
    below = fine.astype(np.intp)
    comb[rows, below] = weights * (below + 1 - fine)
    comb[rows, below + 1] = weights * (fine - below)
    lag_seconds = 2 / (size * bin_hertz)
    first, last = round(1 / 1500 / lag_seconds) + 1, round(0.22 / bin_hertz / lag_seconds)
    series = np.fft.irfft(comb, size)[:, : last + 1] * (size / 2)
    # Lags before the first dip only show that the peaks lie low, not that they are harmonic.
    series[np.minimum.accumulate(series, axis=1) > 0] = 0
    period = series[:, first:].argmax(1) + first
    harmonic = series[np.arange(count), period]
    strongest = np.zeros(count)
    np.maximum.at(strongest, rows, weights)
    return {
        f"partial count ({which})": np.log1p(total(np.minimum(weights / 4, 1))),
        f"strongest partial ({which})": strongest,
        f"share in partials ({which})": total(np.exp(top)) / power.sum(1),
        f"harmonicity ({which})": harmonic / mass,
        f"harmonic support ({which})": np.log1p(np.maximum(harmonic - strongest, 0)),
        f"semitone fit ({which})": on_scale / mass,
        f"semitone support ({which})": np.log1p(np.maximum(on_scale - strongest, 0)),
    }


def _shape(power: Floats) -> dict[str, Floats]:
    """Where the energy lies, in octaves above 1 Hz, and how fast that changes."""
    octaves = np.log2(np.maximum(np.arange(power.shape[1]), 1) * RATE / _SHORT, dtype=np.float32)
    magnitude = np.sqrt(power)
    energy = power.sum(1)
    centre = power @ octaves / energy
    unit = magnitude / np.sqrt(energy)[:, None]
    return {
        "centroid": centre,
        "spread": np.sqrt(np.maximum(power @ octaves**2 / energy - centre**2, 0)),
        "brightness": magnitude @ octaves / magnitude.sum(1),
        "flatness": np.log(magnitude.mean(1) ** 2 / power.mean(1)),
        "flux": np.log(np.maximum(1 - _dot(unit, shifted(unit, 2)), 1e-3)),
    }


def _waveform(samples: Floats) -> dict[str, Floats]:
    """Crest is the loudest 4 ms of the frame's slope over its mean: high for a click."""
    slope = np.diff(samples, prepend=np.float32(0))
    pieces = np.pad(slope, (0, -len(slope) % HOP)).reshape(-1, 64)
    energies = _dot(pieces, pieces).reshape(-1, HOP // 64) + _TINY
    return {"crest": np.log(energies.max(1) / energies.mean(1))}
