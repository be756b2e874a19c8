"""The root note of a sound that holds one pitch."""

from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.traits.sound import RATE, TINY, Sound, midi_notes, partials, spectra

LOWEST_HERTZ, HIGHEST_HERTZ = 26.5, 4320
"""A piano's range."""

_SHARES = np.array([0.14, 0.32, 0.5, 0.68, 0.84])
_PARTIALS = 20
_RANKS = np.array([0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5])
_HARMONICS = np.array([1, 2, 3, 4, 5, 6, 7, 8, 1, 2, 3, 4, 5, 1, 2, 3, 1, 2, 1, 1], np.float32)
"""Each candidate takes the partial of some rank in strength for one of its harmonics."""
_COMPRESSION, _ROLL_OFF = 0.7, 0.45
_SAME_NOTE = 0.6
"""Semitones, wide enough for vibrato."""
_LEAST_PEAKINESS, _DOMINANT = 0.3, 0.6


class Root(NamedTuple):
    note: float = 0.0
    """A MIDI note, with cents."""
    confidence: float = 0.0
    peakiness: float = 0.0
    """The share of the power that lies in partials, of one note or of many."""


def root(sound: Sound) -> Root:
    """Five frames across the body of the sound vote, so an attack or a glide is outvoted."""
    size = 4096 if sound.audible_seconds > 0.35 else 2048
    magnitudes = spectra(sound.samples, sound.moments(_SHARES) - size // 3, size, sound.scale)
    hertz, amplitudes = partials(magnitudes, RATE / size, _PARTIALS)
    # A Hann window spreads a sine's power over 1.5 bins.
    totals = np.vecdot(magnitudes[:, 2:], magnitudes[:, 2:]) / 1.5 + TINY
    shares = np.square(amplitudes) / totals[:, None]
    peakiness = min(float(shares.sum()) / len(shares), 1)
    if peakiness < _LEAST_PEAKINESS:
        return Root(peakiness=peakiness)
    pitches, clarity = _frame_pitches(hertz, amplitudes, shares)
    notes = midi_notes(pitches)
    apart = np.abs(notes - notes[:, None])
    same = apart < _SAME_NOTE
    best = int((same @ clarity).argmax())
    # A string's partials die at different rates, so another octave is no other note.
    agrees = np.abs((apart[best] + 6) % 12 - 6) < _SAME_NOTE
    weights = same[best] * clarity + TINY
    confidence = float(agrees @ clarity) / len(notes)
    return Root(float(weights @ notes / weights.sum()), confidence, peakiness)


def _frame_pitches(hertz: Floats, amplitudes: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Each frame's fundamental, and the share of its power in that fundamental's harmonics.

    A candidate f scores Σ a^0.7 cos(2πr) / r^0.45 over partials of amplitude a at r times f.
    """
    weights = np.maximum(amplitudes - 0.01 * amplitudes[:, :1], 0) ** _COMPRESSION
    candidates = hertz[:, _RANKS] / _HARMONICS
    ratios = hertz[:, None] / candidates[:, :, None]
    fits = np.cos(2 * np.pi * np.maximum(ratios, 0.5)) * np.maximum(ratios, 1) ** -_ROLL_OFF
    fits[ratios < 0.3] = 0  # rumble, or a hammer's thump
    scores = np.vecdot(fits, weights[:, None])
    scores[candidates < LOWEST_HERTZ] = -np.inf
    rows, best = np.arange(len(hertz)), scores.argmax(1)
    pitches, ratios = candidates[rows, best], ratios[rows, best]
    numbers = np.maximum(np.rint(ratios), 1)
    harmonic = np.abs(ratios - numbers) < np.minimum(0.03 + 0.015 * numbers, 0.12)
    # Any chord or clang fits the high harmonics of a note that is not there.
    has_foot = np.vecdot(shares, harmonic & (numbers <= 3)) > 0.02
    clarity = np.minimum(1.15 * np.vecdot(shares, harmonic), 1) * has_foot
    # A bar's or a bell's partials are no harmonics, and one that outweighs the rest is its note.
    rings = (shares[:, 0] > _DOMINANT) & ((clarity < shares[:, 0]) | (numbers[:, 0] > 3))
    pitches, clarity = np.where(rings, hertz[:, 0], pitches), np.where(rings, shares[:, 0], clarity)
    return pitches, clarity * ((pitches >= LOWEST_HERTZ) & (pitches <= HIGHEST_HERTZ))
