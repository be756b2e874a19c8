"""The key of a loop or phrase, from its notes, its bass, and the bass that it starts on."""

from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.traits.sound import (
    HOP,
    RATE,
    TINY,
    Cut,
    Sound,
    midi_notes,
    partials,
    spectra,
)

_SIZE, _MOST_FRAMES, _PARTIALS = 4096, 96, 16
_BINS = int(2600 * _SIZE / RATE)
_LOWEST_HERTZ, _KICK_HERTZ = 36, 130
_OPENING_FRAMES = 3
_MAJOR = (1.0, 0.0, 0.5, 0.0, 0.7, 0.45, 0.05, 0.85, 0.0, 0.45, 0.1, 0.4)
_MINOR = (1.0, 0.05, 0.45, 0.7, 0.05, 0.5, 0.0, 0.85, 0.4, 0.1, 0.45, 0.15)
"""How much each degree belongs to the key: its triad, then its scale."""
_BASS_DEGREES = (1.0, 0, 0, 0, 0, 0.1, 0, 0.35, 0, 0, 0, 0)
_BASS_WEIGHT, _OPENING_WEIGHT, _MINOR_BONUS = 0.55, 0.2, 0.03
_SHARPNESS = 9.0
_OVERTONE = 0.9
"""Overtones a fifth or a third above a note would pull the key towards its dominant."""


def _in_every_key(*modes: tuple[float, ...]) -> Floats:
    return np.array([np.roll(mode, tonic) for mode in modes for tonic in range(12)])


_PROFILES = _in_every_key(_MAJOR, _MINOR)
_PROFILES -= _PROFILES.mean(1, keepdims=True)
_PROFILES /= np.linalg.norm(_PROFILES, axis=1, keepdims=True)
_BASS_PROFILES = _in_every_key(_BASS_DEGREES, _BASS_DEGREES)


class Key(NamedTuple):
    chances: Floats = np.full(24, 1 / 24)
    """C to B major, then C to B minor; they add up to 1."""
    tonality: float = 0.0
    """0 to 1: how far the sound is made of notes in one tuning."""


def _overtones(hertz: Floats, weights: Floats) -> Floats:
    """0 to 1: how far each partial is the third, fifth, sixth or seventh harmonic of another."""
    ratios = hertz[:, :, None] / hertz[:, None]
    numbers = np.rint(ratios)
    is_foreign = (numbers > 2) & (numbers < 8) & (numbers != 4) & (np.abs(ratios - numbers) < 0.05)
    return np.minimum(np.vecdot(is_foreign, weights[:, None]) / (weights + TINY), 1)


def key(sound: Sound) -> Key:
    first, last = sound.start * HOP, max(sound.end * HOP - _SIZE, sound.start * HOP)
    starts = np.linspace(first, last, min((last - first) // _SIZE + 2, _MOST_FRAMES)).astype(int)
    magnitudes = spectra([Cut(sound.samples, starts, sound.scale)], _SIZE)[:, :_BINS]
    hertz, amplitudes = partials(magnitudes, RATE / _SIZE, _PARTIALS)
    # Drums and breath peak too, but broadly, and hardly above the spectrum as a whole.
    bins = np.rint(hertz * (_SIZE / RATE)).astype(int)
    rows = np.arange(len(bins))[:, None]
    beside = magnitudes[rows, np.clip(bins + np.array([-4, -3, 3, 4])[:, None, None], 0, _BINS - 1)]
    narrowness = np.clip(1 - 2.5 * beside.mean(0) / (amplitudes + TINY), 0, 1)
    heard = np.maximum(amplitudes - 0.02 * amplitudes[:, :1], 0) ** 0.7 * (hertz > _LOWEST_HERTZ)
    weights = heard * narrowness
    if weights.sum() < TINY:
        return Key()

    notes = midi_notes(hertz)
    turns = 2 * np.pi * notes
    notes -= np.arctan2(np.vdot(weights, np.sin(turns)), np.vdot(weights, np.cos(turns))) / (
        2 * np.pi
    )
    in_tune = np.cos(2 * np.pi * notes)
    weights *= (1 + in_tune) / 2 * (1 - _OVERTONE * _overtones(hertz, weights))
    classes = np.rint(notes).astype(int) % 12
    chroma = np.bincount(classes.ravel(), weights.ravel(), 12)

    is_strong = weights > 0.3 * weights.max(1, keepdims=True)
    lowest = np.where(is_strong, hertz, np.inf).argmin(1)[:, None]
    bass_classes, bass = classes[rows, lowest][:, 0], np.sqrt(weights[rows, lowest][:, 0])
    centred = chroma - chroma.mean()
    scores = _PROFILES @ centred / (np.linalg.norm(centred) + TINY)
    for weight, frames in ((_BASS_WEIGHT, None), (_OPENING_WEIGHT, _OPENING_FRAMES)):
        held = np.bincount(bass_classes[:frames], bass[:frames], 12)
        scores += weight * _BASS_PROFILES @ held / (held.sum() + TINY)
    scores[12:] += _MINOR_BONUS
    chances = np.exp(_SHARPNESS * (scores - scores.max()))

    # One ringing drum is in tune with itself, so the commonest note does not count in full.
    counted = np.where(classes == chroma.argmax(), 0.3, 1) * np.where(hertz < _KICK_HERTZ, 0.5, 1)
    tonality = (counted * heard * narrowness * in_tune).sum() / ((counted * heard).sum() + TINY)
    return Key(chances / chances.sum(), max(float(tonality), 0))
