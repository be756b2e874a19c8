"""From class scores to suggestions and suspects, with probabilities calibrated out of fold."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.class_scores import ABSENT, HeldOut

WRONG_LABEL_SHARE = 0.03
"""How many labels are taken to be wrong, before looking at the sounds."""

LEAST_TYPICALITY = 0.05
"""A sound gets no suggestion if fewer labelled sounds than this score as low as it does."""

_USUAL_SHARPNESS = 17.0
_SHARPNESSES = np.geomspace(1, 50, 36)
_SHARPNESS_DOUBT = 0.4
"""The standard deviation of the prior on its logarithm."""

_USUAL_SCORES = np.linspace(0.4, 0.9, 6)
"""Stand in for the classes' own scores while there are few labels."""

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
        best = np.sort(np.concatenate([held_out.scores.max(1), _USUAL_SCORES]))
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


def belonging(typicality: Floats) -> Floats:
    """For all the unlabelled sounds together: each one's chance of belonging to any class.

    Typicality is uniform among sounds that belong, and piles up near 0 among strangers. So the
    top range shows how dense the former are, and any excess in a lower range is strangers.
    """
    widths = np.diff(_TYPICALITY_EDGES)
    density = np.histogram(typicality, _TYPICALITY_EDGES)[0] / widths
    # A handful of sounds is no evidence of strangers.
    density += min(_PRIOR_SOUNDS, 1 + density[-1])
    shares = np.minimum.accumulate(np.minimum(density[-1] / density, 1)[::-1])[::-1]
    middles = np.minimum(_TYPICALITY_EDGES[:-1] + widths / 2, 0.5)
    return np.interp(typicality, middles, shares) * (typicality >= LEAST_TYPICALITY)


def _softmax(values: Floats) -> Floats:
    powers = np.exp(values - values.max(1, keepdims=True))
    return powers / powers.sum(1, keepdims=True)
