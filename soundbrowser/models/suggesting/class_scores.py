"""How like each class a sound is, and the same for labelled sounds as if they were new."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.models.maths.grouping import places_in_class
from soundbrowser.models.spaces.metric import LearnedSpace
from soundbrowser.models.spaces.space import UNLABELLED
from soundbrowser.progress import Progress

FOLDS = 5
ABSENT = -2.0
"""The score of a class without examples: below any other."""

_CENTRE_SHARE = 1 / 3
_BATCH = 500


class _MildSpace(LearnedSpace):
    """A bolder metric draws strangers into the known classes, and differs from fold to fold."""

    is_bold = False


class ClassScorer:
    """Scores are cosines in the learned space: ⅔ to a class's nearest sound, ⅓ to its centre."""

    def __init__(
        self, features: FeatureSet, descriptions: Sequence[Floats], labels: Ints, classes: int
    ) -> None:
        self._space = _MildSpace.fit(features, descriptions, labels)
        self._classes = classes
        rows = np.flatnonzero(labels != UNLABELLED)
        rows = rows[np.argsort(labels[rows], kind="stable")]
        self._present, self._starts = np.unique(labels[rows], return_index=True)
        examples = [descriptions[row] for row in rows.tolist()]
        self._points, lengths = self._space.transform(examples), self._space.lengths(examples)
        self._reach = np.quantile(lengths, 0.99) * (1 + len(lengths) ** -0.5)
        sums = np.add.reduceat(self._points, self._starts)
        self._centres = sums / np.maximum(np.linalg.norm(sums, axis=1, keepdims=True), 1e-12)

    def scores(self, descriptions: Sequence[Floats]) -> Floats:
        """(sounds, classes)"""
        scores = np.full((len(descriptions), self._classes), ABSENT, np.float32)
        for first in range(0, len(descriptions), _BATCH):
            points = self._space.transform(descriptions[first : first + _BATCH])
            nearest = np.maximum.reduceat(points @ self._points.T, self._starts, axis=1)
            mixed = nearest + _CENTRE_SHARE * (points @ self._centres.T - nearest)
            scores[first : first + _BATCH, self._present] = mixed
        return scores

    def within_reach(self, descriptions: Sequence[Floats]) -> Bools:
        """False for a sound that lies far beyond all the examples, which no cosine can tell."""
        return self._space.lengths(descriptions) <= self._reach


def class_folds(labels: Ints, *, in_runs: bool) -> Ints:
    """Deals each class into `FOLDS` folds: in turn, or `in_runs` of neighbouring rows.

    Neighbouring files are often takes of one recording. Runs keep them on one side of a split.
    """
    places, sizes = places_in_class(labels)
    if in_runs:
        places = places * np.minimum(sizes, FOLDS) // sizes
    # Each class starts in another fold, or the first would hold most of the small classes.
    return (places + np.unique(labels, return_inverse=True)[1]) % FOLDS


@dataclass(frozen=True)
class HeldOut:
    """Scores of labelled sounds from scorers that never saw their labels."""

    scores: Floats
    labels: Ints

    @property
    def own_scores(self) -> Floats:
        return self.scores[np.arange(len(self.labels)), self.labels]


class FoldScorers:
    """One scorer per fold, fitted without that fold's sounds."""

    def __init__(
        self,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        folds: Ints,
        classes: int,
        progress: Progress,
    ) -> None:
        self._classes = classes
        self._scorers: dict[int, ClassScorer] = {}
        labelled = labels != UNLABELLED
        for fold in range(FOLDS):
            progress("Learning the classes", fold, FOLDS)
            # The fold stays in, without its labels, as the sounds to be judged later do.
            hidden = np.where(folds == fold, UNLABELLED, labels)
            if (hidden != UNLABELLED).any():
                self._scorers[fold] = ClassScorer(features, descriptions, hidden, classes)
        scores = self.scores(_chosen(descriptions, labelled), folds[labelled])
        fair = HeldOut(scores, labels[labelled]).own_scores > ABSENT
        self.held_out = HeldOut(scores[fair], labels[labelled][fair])
        """The labelled sounds that it was given, except those that are alone in their class."""

    def scores(self, descriptions: Sequence[Floats], folds: Ints) -> Floats:
        scores = np.full((len(descriptions), self._classes), ABSENT, np.float32)
        for fold, scorer in self._scorers.items():
            scores[folds == fold] = scorer.scores(_chosen(descriptions, folds == fold))
        return scores


def _chosen(descriptions: Sequence[Floats], mask: Bools) -> list[Floats]:
    return [descriptions[row] for row in np.flatnonzero(mask).tolist()]
