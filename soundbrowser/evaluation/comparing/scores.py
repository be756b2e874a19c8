"""Scores of classification: from a confusion matrix, and between two classifiers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Predictions:
    """One entry for each time that a sound was tested."""

    sounds: Ints
    truth: Ints
    predicted: Ints
    folds: Ints
    class_count: int

    @property
    def correct(self) -> Bools:
        return self.truth == self.predicted

    @cached_property
    def confusion(self) -> Ints:
        """Rows are true classes, columns predicted ones."""
        cells = self.truth * self.class_count + self.predicted
        return np.bincount(cells, minlength=self.class_count**2).reshape(self.class_count, -1)

    @property
    def accuracy(self) -> float:
        return float(self.correct.mean())

    @property
    def recall(self) -> Floats:
        """Per class; NaN for a class that was never tested."""
        return shares(self.confusion.diagonal(), self.confusion.sum(1))

    @property
    def precision(self) -> Floats:
        """Per class; NaN for a class that was never predicted."""
        return shares(self.confusion.diagonal(), self.confusion.sum(0))

    @property
    def balanced_accuracy(self) -> float:
        return float(np.nanmean(self.recall))

    @property
    def spread(self) -> float | None:
        """The standard deviation of accuracy over folds, if they hold several sounds each."""
        tested = np.bincount(self.folds)
        if len(tested) < 2 or tested.mean() < 2:
            return None
        return float((np.bincount(self.folds, self.correct) / tested).std(ddof=1))

    def mistakes(self) -> tuple[Ints, Ints]:
        """Each sound that was ever wrong, class by class, and its first wrong answer."""
        wrong = np.flatnonzero(~self.correct)
        wrong = wrong[np.unique(self.sounds[wrong], return_index=True)[1]]
        wrong = wrong[np.lexsort((self.predicted[wrong], self.truth[wrong]))]
        return self.sounds[wrong], self.predicted[wrong]

    def in_cell(self, truth: int, predicted: int) -> Ints:
        """The sounds counted in one cell of the confusion matrix."""
        return np.unique(self.sounds[(self.truth == truth) & (self.predicted == predicted)])


@dataclass(frozen=True)
class Difference:
    """Where two classifiers disagree, and McNemar's test of whether one is better."""

    sounds: Ints
    truth: Ints
    first: Ints
    second: Ints

    @property
    def only_first_right(self) -> int:
        return int((self.first == self.truth).sum())

    @property
    def only_second_right(self) -> int:
        return int((self.second == self.truth).sum())

    @property
    def p_value(self) -> float:
        return mcnemar(self.only_first_right, self.only_second_right)

    @property
    def is_significant(self) -> bool:
        return self.p_value < SIGNIFICANCE


def difference(first: Predictions, second: Predictions) -> Difference:
    """Uses each sound's first test only: its repeats are not independent evidence."""
    _, a, b = np.intersect1d(first.sounds, second.sounds, return_indices=True)
    differ = first.predicted[a] != second.predicted[b]
    a, b = a[differ], b[differ]
    by_class = np.argsort(first.truth[a], kind="stable")
    a, b = a[by_class], b[by_class]
    return Difference(first.sounds[a], first.truth[a], first.predicted[a], second.predicted[b])


def mcnemar(only_first: int, only_second: int) -> float:
    """The exact two-sided chance of a split this uneven between equally good classifiers."""
    total = only_first + only_second
    ways, tail = 1, 1
    for count in range(min(only_first, only_second)):
        ways = ways * (total - count) // (count + 1)
        tail += ways
    return min(1.0, 2 * tail / 2**total)


def shares(parts: Floats, wholes: Floats) -> Floats:
    """parts / wholes, and NaN where the whole is 0."""
    return np.divide(parts, wholes, out=np.full(np.shape(parts), np.nan), where=wholes > 0)
