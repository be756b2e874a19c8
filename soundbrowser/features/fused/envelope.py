"""Envelope: how the level rises, falls and repeats."""

from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import BAND_FLOOR, STEP_FRAMES, TINY, Analysis, block
from soundbrowser.features.fused.bands import (
    BRIEF_HOP,
    MEDIUM_HOP,
    MEL_BANDS,
    RATE,
    group_means,
    mel_group_names,
)

_BRIEF_SECONDS, _MEDIUM_SECONDS = BRIEF_HOP / RATE, MEDIUM_HOP / RATE
_FOUR, _EIGHT = group_means(MEL_BANDS, 4), group_means(MEL_BANDS, 8)
_ENERGY_SHARES = (0.05, 0.25, 0.5, 0.75, 0.95)
_DECIBELS_DOWN = (6, 20, 34)
_POWERS_DOWN = 10 ** (-np.array(_DECIBELS_DOWN) / 10)
_BEAT_LAGS = (4, 9, 22, 52, 104, 172)


def _quantiles(values: Floats, shares: tuple[float, ...]) -> Floats:
    return np.sort(values, axis=0)[[round(share * (len(values) - 1)) for share in shares]]


@block(
    (f"Time to {share:.0%} of the energy (ln s)" for share in _ENERGY_SHARES),
    (f"Time within {decibels} dB of the peak (ln s)" for decibels in _DECIBELS_DOWN),
    "Attack time (ln s)",
    "Time to the peak (ln s)",
)
def times(sound: Analysis) -> Floats:
    """Log seconds, each with a few milliseconds added so that a frame more or less is no leap."""
    energy = np.cumsum(sound.brief.total) + TINY
    shares = np.searchsorted(energy / energy[-1], _ENERGY_SHARES) * _BRIEF_SECONDS + 0.005
    above = (sound.mel.total > _POWERS_DOWN[:, None]).sum(1) * _MEDIUM_SECONDS + 0.02
    attack = (sound.brief.total > 0.5).argmax() * _BRIEF_SECONDS + 0.004
    peak = (sound.mel.total > 0.64).argmax() * _MEDIUM_SECONDS + 0.01
    return np.log(np.concatenate([shares, above, [attack, peak]]))


@block(
    (f"Level, {statistic}" for statistic in ("low", "median", "high", "spread")),
    "Centre of loudness in time",
    "Share of time rising",
    "Speed of rising",
    "Speed of falling",
    "Total rise",
)
def dynamics(sound: Analysis) -> Floats:
    """Statistics of the frames' amplitudes, as shares of the highest, and of their changes."""
    weights, level = sound.mel.weights, np.sqrt(sound.mel.total)
    audible = level[level >= min(0.005, level.max())]
    change = np.diff(np.log(level + 0.003))
    change_weights = np.minimum(weights[1:], weights[:-1])
    change_weights /= change_weights.sum()
    summary = [
        np.log(audible.std() / (audible.mean() + TINY) + 0.03),
        weights @ (np.arange(len(level)) + 0.5) / len(level),
        change_weights @ (0.5 + 0.5 * np.tanh(100 * change)),
        np.log(change_weights @ np.maximum(change, 0) + 0.003),
        np.log(change_weights @ np.maximum(-change, 0) + 0.003),
        np.log(np.maximum(np.diff(level), 0).sum() + 0.1),
    ]
    return np.concatenate([np.log(_quantiles(audible, (0.1, 0.5, 0.9)) + 0.01), summary])


@block(f"Dynamic range, {band}" for band in mel_group_names(8))
def ranges(sound: Analysis) -> Floats:
    """From the 15th to the 97th percentile of each band's log power, without the silent gaps."""
    total = sound.mel.total
    bands = (sound.mel.power @ _EIGHT)[total >= min(1e-5, total.max())]
    low, high = np.log(_quantiles(bands, (0.15, 0.97)) + BAND_FLOOR)
    return np.log(high - low + 0.3)


@block(
    f"Rise against fall over {1000 * width * _MEDIUM_SECONDS:.0f} ms, {band}"
    for width in STEP_FRAMES[:3]
    for band in mel_group_names(4)
)
def asymmetry(sound: Analysis) -> Floats:
    """E[d·|d|] / E[d²] of the steps d: towards 1 for sudden onsets, −1 for sudden stops."""
    steps, weights = sound.steps[:3], sound.mel.weights
    signed = steps * np.abs(steps)
    return ((weights @ signed @ _FOUR) / (weights @ np.abs(signed) @ _FOUR + 0.01)).ravel()


@block(
    f"Repetition every {a * _MEDIUM_SECONDS:.2f}–{b * _MEDIUM_SECONDS:.2f} s"
    for a, b in pairwise(_BEAT_LAGS)
)
def rhythm(sound: Analysis) -> Floats:
    """The highest autocorrelation of the onset strength in each range of periods."""
    loudness = np.sqrt(np.sqrt(sound.mel.power + BAND_FLOOR))
    onsets = np.maximum(loudness[1:] - loudness[:-1], 0).sum(1)
    size = 1 << (len(onsets) + _BEAT_LAGS[-1]).bit_length()
    spectrum = np.abs(np.fft.rfft(onsets - onsets.mean(), size))
    correlation = np.fft.irfft(np.square(spectrum))[: _BEAT_LAGS[-1]]
    # The constant keeps rounding noise from passing for a beat in a sound without onsets.
    peaks = np.maximum.reduceat(correlation, _BEAT_LAGS[:-1]) / (correlation[0] + 1e-3)
    return np.sqrt(np.maximum(peaks, 0) + 0.02)


BLOCKS = (times, dynamics, ranges, asymmetry, rhythm)
