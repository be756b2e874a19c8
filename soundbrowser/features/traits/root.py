"""The root note of a sound that holds one pitch."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.traits.sound import RATE, TINY, Cut, Sound, midi_notes, partials, spectra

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
_LONG, _SHORT, _BRIEF_SECONDS = 4096, 2048, 0.35
_SECOND_TRY_SECONDS, _SURE = 0.1, 0.7
_AT_ONCE = 8
_LEAST_PEAKINESS, _DOMINANT = 0.3, 0.6


class Root(NamedTuple):
    note: float = 0.0
    """A MIDI note, with cents."""
    confidence: float = 0.0
    peakiness: float = 0.0
    """The share of the power that lies in partials, of one note or of many."""


def roots(sounds: Sequence[Sound]) -> list[Root]:
    """Five frames across the body of a sound vote, so an attack or a glide is outvoted."""
    found = np.zeros((len(sounds), len(Root._fields)))
    seconds = np.array([sound.audible_seconds for sound in sounds])

    def listen(numbers: Ints, size: int) -> None:
        for first in range(0, len(numbers), _AT_ONCE):
            some = numbers[first : first + _AT_ONCE]
            rows = _roots([sounds[number] for number in some], size)
            found[some] = np.where(rows[:, 1:2] > found[some, 1:2], rows, found[some])
            found[some, 2] = np.maximum(found[some, 2], rows[:, 2])

    listen(np.flatnonzero(seconds <= _BRIEF_SECONDS), _SHORT)
    # The short frames do not part the harmonics of a brief, low note.
    is_open = (seconds > _SECOND_TRY_SECONDS) & (found[:, 1] < _SURE) & (found[:, 2] > 0.15)
    listen(np.flatnonzero((seconds > _BRIEF_SECONDS) | is_open), _LONG)
    return [Root(*row) for row in found.tolist()]


def _roots(sounds: Sequence[Sound], size: int) -> Floats:
    cuts = [Cut(each.samples, each.moments(_SHARES) - size // 3, each.scale) for each in sounds]
    magnitudes = spectra(cuts, size)
    hertz, amplitudes = partials(magnitudes, RATE / size, _PARTIALS)
    # A Hann window spreads a sine's power over 1.5 bins.
    totals = np.vecdot(magnitudes[:, 2:], magnitudes[:, 2:]) / 1.5 + TINY
    shares = np.square(amplitudes) / totals[:, None]
    peakiness = np.minimum(shares.reshape(len(sounds), -1).sum(1) / len(_SHARES), 1)
    pitches, clarity = (
        x.reshape(len(sounds), -1) for x in _frame_pitches(hertz, amplitudes, shares)
    )
    notes = midi_notes(pitches)
    support = np.vecdot(np.abs(notes[:, None] - notes[..., None]) < _SAME_NOTE, clarity[:, None])
    apart = np.abs(notes - notes[np.arange(len(notes)), support.argmax(1), None])
    # A string's partials die at different rates, so another octave is no other note.
    confidence = np.vecdot(np.abs((apart + 6) % 12 - 6) < _SAME_NOTE, clarity) / len(_SHARES)
    weights = (apart < _SAME_NOTE) * clarity + TINY
    note, has_notes = np.vecdot(weights, notes) / weights.sum(1), peakiness >= _LEAST_PEAKINESS
    return np.column_stack([note * has_notes, confidence * has_notes, peakiness])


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
