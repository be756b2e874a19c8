"""The shipped network's chances for each kind, corrected by what a library's names and user say.

The correction is a ridge regression of the network's errors, on its hidden layer and the sound's
standardised values. Sounds of no stated kind count as no error, which holds the rest in place.
Verdicts get a second correction of that form, towards what each sound's neighbours are taken for.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.audio.tags.kind_words import DRUMS, KINDS
from soundbrowser.models.kinds import network
from soundbrowser.models.kinds.network import TOLD
from soundbrowser.models.spaces.space import UNLABELLED, unit_rows

NONE = len(KINDS)
"""As a stated kind: the user says that it has none."""
LEAST_CONFIDENCE = 0.55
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
_MOST_SOUNDS, _MOST_VOTERS = 8000, 3000
_AT_ONCE = 2000
_NEIGHBOURS, _MOST_SAY = 8, 0.65
_PRIORS = np.array([1.0] * (len(TOLD) - 1) + [0.3, 0.4], np.float32)
"""The network leans to "none", and takes animals' calls for voices."""
_SHARPNESS = 1.5
"""Votes flatten the chances; this restores their calibration on held-out packs."""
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


class Listening:
    """What the network makes of some sounds, from their values and the same standardised."""

    def __init__(self, values: Floats, scores: Floats) -> None:
        self._scores = scores[:, : len(network.shipped().mean)]
        self.chances, self._hidden = network.shipped().chances(values)

    @cached_property
    def clues(self) -> Floats:
        """What the corrections are made from."""
        centred = self._hidden - self._hidden.mean(1, keepdims=True)
        return np.hstack([unit_rows(centred), unit_rows(self._scores)])


def teach(values: Floats, scores: Floats, stated: Stated) -> dict[str, Floats]:
    is_stated = (stated.kinds != UNLABELLED) & (stated.corrected | ~np.isin(stated.kinds, _VAGUE))
    shuffled = np.random.default_rng(0).random(len(values))
    rows = np.lexsort((shuffled, ~stated.corrected))[:_MOST_SOUNDS]
    heard = Listening(values[rows], scores[rows])
    chances, clues = heard.chances, heard.clues
    truth = np.eye(COLUMNS, dtype=np.float32)[stated.kinds[rows].clip(0, len(TOLD))]
    weights = np.select([stated.corrected[rows], is_stated[rows]], [_CORRECTED, 1], _UNSTATED)
    lessons = _regressions(clues, (truth - chances) * is_stated[rows, None], weights, _RIDGES)

    clues = clues[:_MOST_VOTERS]
    taught = _taught(chances[:_MOST_VOTERS], clues @ lessons[1])
    votes = with_neighbours(taught, clues) - taught
    lessons[1] += _regressions(clues, votes, np.ones(len(clues)), _RIDGES[:1])[0]
    weight = np.array(1 + _NAMED_BONUS * np.mean(is_stated), np.float32)
    return {"lessons": lessons, "kind_weight": weight}


def _regressions(clues: Floats, errors: Floats, weights: Floats, ridges: Sequence[float]) -> Floats:
    """(`ridges`, clues, `COLUMNS`). It solves for the sounds where they are the fewer."""
    if not errors.any():
        return np.zeros((len(ridges), clues.shape[1], COLUMNS), np.float32)
    root = np.sqrt(weights, dtype=np.float32)[:, None]
    clues, errors = clues * root, errors * root
    few = len(clues) < clues.shape[1]
    gram = (clues @ clues.T if few else clues.T @ clues).astype(np.float64)
    known = errors if few else clues.T @ errors
    solved = [np.linalg.solve(gram + ridge * np.eye(len(gram)), known) for ridge in ridges]
    return np.array([clues.T @ each if few else each for each in solved], np.float32)


def with_neighbours(chances: Floats, clues: Floats) -> Floats:
    """Each sound's chances, drawn towards those of its nearest as far as they are like it."""
    points = unit_rows(clues - clues.mean(0))
    alike = points @ points.T
    np.fill_diagonal(alike, 0)
    count = min(_NEIGHBOURS, len(alike))
    nearest = np.argpartition(alike, -count, axis=1)[:, -count:]
    says = np.take_along_axis(alike, nearest, 1).clip(0) ** 3
    says /= np.maximum(says.sum(1, keepdims=True) / _MOST_SAY, 1)
    voted = chances
    for _ in range(3):
        voted = chances + np.einsum("ij,ijk->ik", says, voted[nearest] - chances[:, None])
    return voted


def _taught(chances: Floats, corrections: Floats) -> Floats:
    taught = np.maximum(chances + corrections, 1e-9)
    return taught / taught.sum(1, keepdims=True)


def confidences(state: Mapping[str, Floats], heard: Listening) -> Floats:
    """(sounds, `TOLD`): how often such a verdict is right."""
    odds = (_taught(heard.chances, heard.clues @ state["lessons"][1]) * _PRIORS) ** _SHARPNESS
    return odds[:, : len(TOLD)] / odds.sum(1, keepdims=True)


def told(state: Mapping[str, Floats], heard: Listening) -> Ints:
    sure = confidences(state, heard)
    return np.where(sure.max(1) >= LEAST_CONFIDENCE, sure.argmax(1), UNLABELLED)


def labels(
    state: Mapping[str, Floats], values: Floats, scores: Floats, stated: Stated
) -> tuple[Ints, Ints]:
    """Each sound's kind, as heard or else as stated; and the drums', as stated or else as heard."""
    parts = [slice(first, first + _AT_ONCE) for first in range(0, len(values), _AT_ONCE)]
    heard = np.concatenate([told(state, Listening(values[part], scores[part])) for part in parts])
    drums = np.where(stated.kinds == UNLABELLED, heard, stated.kinds)
    kinds = np.where(heard == UNLABELLED, stated.kinds, heard)
    return np.where(kinds == NONE, UNLABELLED, kinds), np.where(
        drums < _DRUMLIKE, drums, UNLABELLED
    )


def coordinates(state: Mapping[str, Floats], heard: Listening) -> tuple[Floats, Floats]:
    """How surely each sound is a drum or a drum loop, and its `COLUMNS` of a point."""
    chances = heard.chances
    if state["lessons"][0].any():
        chances = _taught(chances, heard.clues @ state["lessons"][0])
    return chances[:, :_DRUMLIKE].sum(1), state["kind_weight"] * roots(chances)


def roots(chances: Floats) -> Floats:
    """Rows of unit length. All sounds that the network does not know get the same one."""
    shares = chances * _WEIGHTS**2
    shares[:, -1] += (chances - shares).sum(1)
    return np.sqrt(shares)
