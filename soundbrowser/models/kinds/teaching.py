"""The shipped network's chances for each kind, corrected by what a library's names and user say.

The correction is a ridge regression of the network's errors, on its hidden layer and the sound's
standardised values. Sounds of no stated kind count as no error, which holds the rest in place.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.audio.tags.kind_words import DRUMS, KINDS
from soundbrowser.models.kinds import network
from soundbrowser.models.kinds.network import TOLD
from soundbrowser.models.spaces.space import UNLABELLED, unit_rows

NONE = len(KINDS)
"""As a stated kind: the user says that it has none."""
LEAST_CONFIDENCE = 0.6
COLUMNS = len(TOLD) + 1
"""`TOLD`, which is how `KINDS` starts, and then anything else."""

_DRUMLIKE = len(DRUMS) + 1
"""The drums and their loops."""
_WEIGHTS = np.array([1.0] * _DRUMLIKE + [0.5, 0.5, 0.5], np.float32)
"""Bass and voice shade into other notes and calls, so they count for less in a distance."""
_NAMED_BONUS = 0.6
_UNSTATED, _CORRECTED = 0.2, 30.0
"""What such a sound weighs, beside one whose name states its kind."""
_RIDGES = (0.03, 3.0)
"""For points, which should follow the names closely; and for verdicts, which should carry over."""
_MOST_SOUNDS = 8000
_VAGUE = [KINDS.index("effect")]
"""A folder of effects holds cymbals, voices and drums too."""


@dataclass(frozen=True)
class Stated:
    """What a library says of its sounds besides their classes."""

    kinds: Ints
    """Per sound: a place in `KINDS`, `NONE` or `UNLABELLED`."""
    corrected: Bools
    """Per sound: the kind is the user's."""
    by_user: Bools
    """Per sound: the class is the user's, and not its folder's."""
    places: Mapping[int, bool] = field(default_factory=dict)
    """By label, the user's own verdicts."""

    @classmethod
    def nothing(cls, sounds: int) -> Self:
        return cls(np.full(sounds, UNLABELLED), np.zeros(sounds, bool), np.ones(sounds, bool))


def _heard(values: Floats, scores: Floats) -> tuple[Floats, Floats]:
    """The network's chances, and what the corrections are made from."""
    model = network.shipped()
    chances, hidden = model.chances(values)
    return chances, np.hstack(
        [unit_rows(hidden - hidden.mean(1, keepdims=True)), unit_rows(scores[:, : len(model.mean)])]
    )


def teach(values: Floats, scores: Floats, stated: Stated) -> dict[str, Floats]:
    is_stated = (stated.kinds != UNLABELLED) & (stated.corrected | ~np.isin(stated.kinds, _VAGUE))
    weight = np.float32(1 + _NAMED_BONUS * np.mean(is_stated))
    if not is_stated.any():
        return {"lessons": np.empty(0, np.float32), "kind_weight": np.array(weight)}
    rows = np.lexsort((np.random.default_rng(0).random(len(values)), ~stated.corrected))[
        :_MOST_SOUNDS
    ]
    chances, clues = _heard(values[rows], scores[rows])
    truth = np.eye(COLUMNS, dtype=np.float32)[stated.kinds[rows].clip(0, len(TOLD))]
    errors = (truth - chances) * is_stated[rows, None]
    weights = np.select([stated.corrected[rows], is_stated[rows]], [_CORRECTED, 1], _UNSTATED)
    weighted = clues.T * weights.astype(np.float32)
    gram, moments = (weighted @ clues).astype(np.float64), weighted @ errors
    lessons = [np.linalg.solve(gram + ridge * np.eye(len(gram)), moments) for ridge in _RIDGES]
    return {"lessons": np.array(lessons, np.float32), "kind_weight": np.array(weight)}


def _chances(state: Mapping[str, Floats], values: Floats, scores: Floats) -> Floats:
    """(`_RIDGES`, sounds, `COLUMNS`)"""
    if not state["lessons"].size:
        return np.array([network.shipped().chances(values)[0]] * len(_RIDGES))
    chances, clues = _heard(values, scores)
    taught = np.maximum(chances + clues @ state["lessons"], 1e-9)
    return taught / taught.sum(2, keepdims=True)


def _surest(chances: Floats) -> Ints:
    best = chances[:, : len(TOLD)]
    return np.where(best.max(1) >= LEAST_CONFIDENCE, best.argmax(1), UNLABELLED)


def told(state: Mapping[str, Floats], values: Floats, scores: Floats) -> Ints:
    return _surest(_chances(state, values, scores)[1])


def labels(
    state: Mapping[str, Floats], values: Floats, scores: Floats, stated: Stated
) -> tuple[Ints, Ints]:
    """Each sound's kind, as heard or else as stated; and the drums', as stated or else as heard."""
    heard = told(state, values, scores)
    drums = np.where(stated.kinds == UNLABELLED, heard, stated.kinds)
    kinds = np.where(heard == UNLABELLED, stated.kinds, heard)
    return np.where(kinds == NONE, UNLABELLED, kinds), np.where(
        drums < _DRUMLIKE, drums, UNLABELLED
    )


def coordinates(
    state: Mapping[str, Floats], values: Floats, scores: Floats
) -> tuple[Floats, Floats]:
    """How surely each sound is a drum or a drum loop, and its `COLUMNS` of a point."""
    chances = _chances(state, values, scores)[0]
    return chances[:, :_DRUMLIKE].sum(1), state["kind_weight"] * roots(chances)


def roots(chances: Floats) -> Floats:
    """Rows of unit length. All sounds that the network does not know get the same one."""
    shares = chances * _WEIGHTS**2
    shares[:, -1] += (chances - shares).sum(1)
    return np.sqrt(shares)
