"""Envelope: how the level rises, falls and repeats."""

from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import BAND_FLOOR, STEP_FRAMES, Analysis, block
from soundbrowser.features.fused.bands import (
    BRIEF_HOP,
    MEDIUM_HOP,
    MEL_BANDS,
    RATE,
    group_means,
    mel_group_names,
)
from soundbrowser.features.fused.frames import TINY, mixed, pair_weights, sums, weighted

_BRIEF_SECONDS, _MEDIUM_SECONDS = BRIEF_HOP / RATE, MEDIUM_HOP / RATE
_FOUR, _EIGHT = group_means(MEL_BANDS, 4), group_means(MEL_BANDS, 8)
_ENERGY_SHARES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
_DECIBELS_DOWN = (6, 20, 34)
_POWERS_DOWN = 10 ** (-np.array(_DECIBELS_DOWN) / 10)
_BEAT_LAGS = (4, 9, 22, 52, 104, 172)


def _quantiles(values: Floats, counted: Floats, shares: tuple[float, ...]) -> Floats:
    """(sounds, shares, …) of (…, sounds, frames) values, over the frames that are `counted`."""
    ranked = np.moveaxis(np.sort(np.where(counted, values, np.inf)), (-2, -1), (0, 1))
    places = np.rint((counted.sum(1)[:, None] - 1) * shares).astype(np.intp)
    return ranked[np.arange(len(ranked))[:, None], places]


@block(
    (f"Time to {share:.0%} of the energy (ln s)" for share in _ENERGY_SHARES),
    (f"Time within {decibels} dB of the peak (ln s)" for decibels in _DECIBELS_DOWN),
    "Attack time (ln s)",
    "Time to the peak (ln s)",
)
def times(sounds: Analysis) -> Floats:
    """Log seconds, each with a few milliseconds added so that a frame more or less is no leap."""
    brief, mel = sounds.brief.total, sounds.mel.total
    energy = brief.cumsum(1) + TINY
    has_passed = (energy / energy[:, -1:])[:, None] >= _ENERGY_SHARES[:, None]
    shares = has_passed.argmax(2) * _BRIEF_SECONDS + 0.005
    above = (mel[:, None] > _POWERS_DOWN[:, None]).sum(2) * _MEDIUM_SECONDS + 0.02
    attack = (brief > 0.5).argmax(1) * _BRIEF_SECONDS + 0.004
    peak = (mel > 0.64).argmax(1) * _MEDIUM_SECONDS + 0.01
    return np.log(np.column_stack([shares, above, attack, peak]))


@block(
    (f"Level, {statistic}" for statistic in ("low", "median", "high", "spread")),
    "Centre of loudness in time",
    "Share of time rising",
    "Speed of rising",
    "Speed of falling",
    "Total rise",
)
def dynamics(sounds: Analysis) -> Floats:
    """Statistics of the frames' amplitudes, as shares of the highest, and of their changes."""
    mel, level = sounds.mel, np.sqrt(sounds.mel.total)
    is_audible = mel.is_own & (level >= np.minimum(level.max(1, keepdims=True), 0.005))
    evenly = is_audible / is_audible.sum(1, keepdims=True)
    mean = weighted(evenly, level)
    spread = np.sqrt(weighted(evenly, np.square(level - mean[:, None])))
    log_level = np.log(level + 0.003)
    change, change_weights = log_level[:, 1:] - log_level[:, :-1], pair_weights(mel.weights)
    return np.column_stack(
        [
            np.log(_quantiles(level, is_audible, (0.1, 0.5, 0.9)) + 0.01),
            np.log(spread / (mean + TINY) + 0.03),
            mel.weights @ (np.arange(level.shape[1]) + 0.5) / mel.counts,
            weighted(change_weights, 0.5 + 0.5 * np.tanh(100 * change)),
            np.log(weighted(change_weights, np.maximum(change, 0)) + 0.003),
            np.log(weighted(change_weights, np.maximum(-change, 0)) + 0.003),
            np.log(np.maximum(level[:, 1:] - level[:, :-1], 0).sum(1) + 0.1),
        ]
    )


@block(f"Dynamic range, {band}" for band in mel_group_names(8))
def ranges(sounds: Analysis) -> Floats:
    """From the 15th to the 97th percentile of each band's log power, without the silent gaps."""
    mel = sounds.mel
    is_sound = mel.is_own & (mel.total >= np.minimum(mel.total.max(1, keepdims=True), 1e-5))
    bands = np.ascontiguousarray(mixed(mel.power, _EIGHT).transpose(2, 0, 1))
    levels = np.log(_quantiles(bands, is_sound, (0.15, 0.97)) + BAND_FLOOR)
    return np.log(levels[:, 1] - levels[:, 0] + 0.3)


@block(
    f"Rise against fall over {1000 * width * _MEDIUM_SECONDS:.0f} ms, {band}"
    for width in STEP_FRAMES[:3]
    for band in mel_group_names(4)
)
def asymmetry(sounds: Analysis) -> Floats:
    """E[d·|d|] / E[d²] of the steps d: towards 1 for sudden onsets, −1 for sudden stops."""
    signed = np.abs(sounds.steps[:3])
    signed *= sounds.steps[:3]
    leaning = sounds.mel.mean(signed) @ _FOUR
    return np.hstack(leaning / (sounds.mel.mean(np.abs(signed, out=signed)) @ _FOUR + 0.01))


@block(
    f"Repetition every {a * _MEDIUM_SECONDS:.2f}–{b * _MEDIUM_SECONDS:.2f} s"
    for a, b in pairwise(_BEAT_LAGS)
)
def rhythm(sounds: Analysis) -> Floats:
    """The highest autocorrelation of the onset strength in each range of periods."""
    mel = sounds.mel
    loudness = np.sqrt(np.sqrt(mel.power + BAND_FLOOR))
    rises = sums(np.maximum(loudness[:, 1:] - loudness[:, :-1], 0))
    mean = rises.sum(1) / (mel.counts - 1)
    size = 1 << (rises.shape[1] + _BEAT_LAGS[-1]).bit_length()
    onsets = np.zeros((len(rises), size), np.float32)
    onsets[:, : rises.shape[1]] = (rises - mean[:, None]) * mel.is_own[:, 1:]
    spectrum = np.square(np.abs(np.fft.rfft(onsets, norm="ortho"))) * size
    correlation = np.fft.irfft(spectrum)[:, : _BEAT_LAGS[-1]]
    # The constant keeps rounding noise from passing for a beat in a sound without onsets.
    peaks = np.maximum.reduceat(correlation, _BEAT_LAGS[:-1], axis=1) / (correlation[:, :1] + 1e-3)
    return np.sqrt(np.maximum(peaks, 0) + 0.02)


BLOCKS = (times, dynamics, ranges, asymmetry, rhythm)
