"""From class scores to suggestions and suspects, with probabilities calibrated out of fold."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.models.suggesting.class_scores import (
    ABSENT,
    ClassScorer,
    FoldScorers,
    HeldOut,
    class_folds,
)
from soundbrowser.progress import Progress, silent

LEAST_CONFIDENCE = 0.2
LEAST_SUSPICION = 0.5

WRONG_LABEL_SHARE = 0.03
"""How many labels are taken to be wrong, before looking at the sounds."""

LEAST_TYPICALITY = 0.05
"""A sound gets no suggestion if fewer labelled sounds than this score as low as it does."""

_USUAL_SHARPNESS = 17.0
_SHARPNESSES = np.geomspace(1, 50, 36)
_SHARPNESS_DOUBT = 0.4
"""The standard deviation of the prior on its logarithm."""

_FEWEST_SCORES = 10
_USUAL_SCORES = (0.25, 0.6)
"""Scores in this range make up the number while there are few labels."""
_SURE_SCORE = 0.8
"""A sound this close to a class is typical of it, however alike the class's own sounds are."""

_TYPICALITY_EDGES = np.array([LEAST_TYPICALITY, 0.1, 0.2, 0.35, 1.0])
_PRIOR_SOUNDS = 30
_MOST_CALIBRATION_SCORES = 1_000_000


@dataclass(frozen=True)
class Guesses:
    """Per sound."""

    labels: Ints
    probabilities: Floats
    """That the label is right, if the sound belongs to any of the classes."""
    typicality: Floats
    """The share of labelled sounds whose best score is lower: near 0 for a stranger."""

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*map(astuple, parts), strict=True)))

    def confidences(self) -> Floats:
        """The chance that each label is right. Ask with all the unlabelled sounds at once."""
        return self.probabilities * belonging(self.typicality)


@dataclass(frozen=True)
class Calibration:
    sharpness: float
    """Class probabilities are softmax(sharpness × scores)."""
    best_scores: Floats
    """Ascending: the best scores of sounds that do belong to a class."""

    @classmethod
    def fit(cls, held_out: HeldOut) -> Self:
        """Temperature scaling, with a prior and an allowance for wrong labels."""
        step = 1 + held_out.scores.size // _MOST_CALIBRATION_SCORES
        scores, labels = held_out.scores[::step], held_out.labels[::step]
        fits = -0.5 * np.square(np.log(_SHARPNESSES / _USUAL_SHARPNESS) / _SHARPNESS_DOUBT)
        for place, sharpness in enumerate(_SHARPNESSES.tolist()):
            own = _softmax(sharpness * scores)[np.arange(len(labels)), labels]
            fits[place] += np.log(own + WRONG_LABEL_SHARE / scores.shape[1]).sum()
        stand_ins = np.linspace(*_USUAL_SCORES, max(0, _FEWEST_SCORES - len(held_out.labels)))
        best = np.sort(np.r_[np.minimum(held_out.scores.max(1), _SURE_SCORE), stand_ins])
        return cls(float(_SHARPNESSES[fits.argmax()]), best)

    def guess(self, scores: Floats) -> Guesses:
        count = len(self.best_scores)
        typicality = np.searchsorted(self.best_scores, scores.max(1)) / count
        # n examples cannot show an error rate much below 1/n.
        ceiling = (count + 1) / (count + 2)
        probabilities = ceiling * _softmax(self.sharpness * scores).max(1)
        return Guesses(scores.argmax(1), probabilities, typicality)

    def doubt(self, scores: Floats, labels: Ints) -> tuple[Ints, Floats]:
        """For labelled sounds: the likeliest class, and the chance that the label should be that.

        The chance is 0 where the label is the likeliest, or the sound is like no class at all.
        """
        guesses, rows = self.guess(scores), np.arange(len(labels))
        probabilities = _softmax(self.sharpness * scores)
        own, likely = probabilities[rows, labels], probabilities[rows, guesses.labels]
        slip = WRONG_LABEL_SHARE / max(1, scores.shape[1] - 1)
        chance = slip * likely / ((1 - WRONG_LABEL_SHARE) * own + slip * (1 - own))
        in_doubt = (guesses.labels != labels) & (scores[rows, labels] > ABSENT)
        return guesses.labels, chance * (in_doubt & (guesses.typicality >= LEAST_TYPICALITY))


class Suggester:
    """Learns from sounds of which at least one is labelled, with numbers below `classes`."""

    def __init__(
        self,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        classes: int,
        progress: Progress = silent,
    ) -> None:
        folds = class_folds(labels, in_runs=True)
        held_out = FoldScorers(features, descriptions, labels, folds, classes, progress).held_out
        self._calibration = Calibration.fit(held_out)
        self._scorer = ClassScorer(features, descriptions, labels, classes)

    def guess(self, descriptions: Sequence[Floats]) -> Guesses:
        guesses = self._calibration.guess(self._scorer.scores(descriptions))
        within_reach = self._scorer.within_reach(descriptions)
        return replace(guesses, typicality=guesses.typicality * within_reach)


def belonging(typicality: Floats) -> Floats:
    """For all the unlabelled sounds together: each one's chance of belonging to any class.

    Typicality is uniform among sounds that belong, and piles up near 0 among strangers. So the
    top range shows how dense the former are, and any excess in a lower range is strangers.
    """
    widths = np.diff(_TYPICALITY_EDGES)
    density = np.histogram(typicality, _TYPICALITY_EDGES)[0] / widths
    # A handful of sounds is no evidence of strangers.
    density += _PRIOR_SOUNDS
    shares = np.minimum.accumulate(np.minimum(density[-1] / density, 1)[::-1])[::-1]
    middles = np.minimum(_TYPICALITY_EDGES[:-1] + widths / 2, 0.5)
    return np.interp(typicality, middles, shares) * (typicality >= LEAST_TYPICALITY)


def _softmax(values: Floats) -> Floats:
    powers = np.exp(values - values.max(1, keepdims=True))
    return powers / powers.sum(1, keepdims=True)
