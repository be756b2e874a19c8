"""Pitch: how high, clear and steady it is, and the harmony of several notes."""

from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.spectra import bin_frequencies
from soundbrowser.features.fused.analysis import Analysis, block
from soundbrowser.features.fused.bands import LONG, RATE, band_names
from soundbrowser.features.fused.frames import mixed, pair_weights, sums, weighted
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
_QUARTILES = np.array([0.25, 0.5, 0.75])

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
def melody(sounds: Analysis) -> Floats:
    """Statistics of the pitch track (Li 2000), in octaves from 440 Hz. Clear frames count most."""
    long, clarity, weights = sounds.long, sounds.pitch.clarity, sounds.pitch.weights
    octaves = np.log2(sounds.pitch.hertz / 440)
    rows, order = np.arange(len(octaves))[:, None], octaves.argsort()
    places = (weights[rows, order].cumsum(1)[:, None] < _QUARTILES[:, None]).sum(2)
    quartiles = octaves[rows, order[rows, places]]
    mean_clarity, clarity_spread = long.moments(clarity)
    moves, move_weights = np.abs(octaves[:, 1:] - octaves[:, :-1]), pair_weights(weights)
    return np.column_stack(
        [
            quartiles,
            weighted(weights, octaves),
            long.mean(_PEAK_OCTAVES[long.power.argmax(2)]),
            _PEAK_OCTAVES[sounds.spectrum.argmax(1)],
            mean_clarity,
            np.log(clarity_spread + 0.01),
            clarity.max(1),
            long.mean(clarity > 0.5),
            np.log(weighted(weights, np.minimum(np.abs(octaves - quartiles[:, 1:2]), 1)) + 0.003),
            np.log(weighted(move_weights, np.minimum(moves, 0.1)) + 0.001),
            weighted(move_weights, moves < 0.005),
            weighted(move_weights, (moves >= 0.005) & (moves < 0.1)),
            np.sqrt(long.mean(sounds.pitch.salience)),
        ]
    )


@block(
    (f"Pitch class {note}" for note in _NOTES),
    (f"Harmony of {quality}" for quality in _CHROMA_QUALITIES),
)
def harmony(sounds: Analysis) -> Floats:
    """The mean chroma, and the magnitudes of each frame's chroma's DFT, which ignore the key."""
    chroma = mixed(sounds.long.power[..., _CHROMA_BINS], _CHROMA)
    chroma = np.sqrt(chroma / (sums(chroma)[..., None] + 1e-8))
    mean = sounds.long.mean(chroma)
    qualities = sounds.long.mean(np.abs(mixed(chroma, _CHROMA_CYCLES)))
    return np.column_stack([mean - sums(mean)[:, None] / 12, np.sqrt(qualities)])


BLOCKS = (melody, harmony)
