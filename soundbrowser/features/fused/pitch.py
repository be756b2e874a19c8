"""Pitch: how high, clear and steady it is, and the harmony of several notes."""

from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.spectra import bin_frequencies
from soundbrowser.features.fused.analysis import Analysis, block
from soundbrowser.features.fused.bands import LONG, RATE, band_names
from soundbrowser.features.fused.tracking import OCTAVE_LAGS

HEIGHTS = (
    *(
        f"Pitch height, {statistic} (octaves from A4)"
        for statistic in ("low", "median", "high", "mean")
    ),
    "Strongest partial, mean (octaves from A4)",
    "Strongest partial of the whole sound (octaves from A4)",
)

_HERTZ = bin_frequencies(LONG, RATE).astype(np.float32)
_PEAK_OCTAVES = np.log2((_HERTZ + 20) / 440)

_NOTES = ("A", "A♯", "B", "C", "C♯", "D", "D♯", "E", "F", "F♯", "G", "G♯")
_CHROMA_BINS = slice(*np.searchsorted(_HERTZ, (100, 3000)))
_SEMITONES = 12 * np.log2(_HERTZ[_CHROMA_BINS] / 440)
_CHROMA = np.maximum(0, 1 - np.abs((_SEMITONES[:, None] - np.arange(12) + 6) % 12 - 6)).astype("f4")
_CHROMA_CYCLES = np.exp(-2j * np.pi * np.outer(np.arange(12), np.arange(1, 7)) / 12).astype("c8")
_CHROMA_QUALITIES = (
    "clusters",
    "tritones",
    "major thirds",
    "minor thirds",
    "fifths",
    "whole tones",
)


@block(
    HEIGHTS,
    (f"Pitch clarity, {statistic}" for statistic in ("mean", "spread", "highest")),
    "Pitched share",
    "Pitch range",
    "Pitch movement",
    "Share of steady pitch",
    "Share of gliding pitch",
    (f"Periodicity, {band_names([RATE / b, RATE / a])[0]}" for a, b in pairwise(OCTAVE_LAGS)),
)
def melody(sound: Analysis) -> Floats:
    """Statistics of the pitch track (Li 2000), in octaves from 440 Hz. Clear frames count most."""
    long, clarity, weights = sound.long, sound.pitch.clarity, sound.pitch.weights
    octaves = np.log2(sound.pitch.hertz / 440)
    order = np.argsort(octaves)
    low, median, high = octaves[
        order[np.searchsorted(np.cumsum(weights[order]), (0.25, 0.5, 0.75))]
    ]
    mean_clarity, clarity_spread = long.moments(clarity)
    moves = np.abs(np.diff(octaves))
    move_weights = np.minimum(weights[1:], weights[:-1])
    move_weights /= move_weights.sum()
    summary = [
        low,
        median,
        high,
        weights @ octaves,
        long.weights @ _PEAK_OCTAVES[long.power.argmax(1)],
        _PEAK_OCTAVES[long.power.sum(0).argmax()],
        mean_clarity,
        np.log(clarity_spread + 0.01),
        clarity.max(),
        long.weights @ (clarity > 0.5),
        np.log(weights @ np.minimum(np.abs(octaves - median), 1) + 0.003),
        np.log(move_weights @ np.minimum(moves, 0.1) + 0.001),
        move_weights @ (moves < 0.005),
        move_weights @ ((moves >= 0.005) & (moves < 0.1)),
    ]
    return np.concatenate([summary, np.sqrt(long.weights @ sound.pitch.salience)])


@block(
    (f"Pitch class {note}" for note in _NOTES),
    (f"Harmony of {quality}" for quality in _CHROMA_QUALITIES),
)
def harmony(sound: Analysis) -> Floats:
    """The mean chroma, and the magnitudes of each frame's chroma's DFT, which ignore the key."""
    chroma = sound.long.power[:, _CHROMA_BINS] @ _CHROMA
    chroma = np.sqrt(chroma / (chroma.sum(1, keepdims=True) + 1e-8))
    mean = sound.long.weights @ chroma
    qualities = sound.long.weights @ np.abs(chroma @ _CHROMA_CYCLES)
    return np.concatenate([mean - mean.mean(), np.sqrt(qualities)])


BLOCKS = (melody, harmony)
