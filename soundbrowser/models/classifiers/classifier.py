"""What every classifier offers. `methods.Method.fit` makes one."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.spaces.space import UNLABELLED, Space


@dataclass(frozen=True)
class Training:
    space: Space
    points: Floats
    labels: Ints
    descriptions: Sequence[Floats] | None = None

    def take(self, rows: Ints) -> "Training":
        described = None if self.descriptions is None else [self.descriptions[r] for r in rows]
        return Training(self.space, self.points[rows], self.labels[rows], described)


@dataclass
class Queries:
    """Sounds to classify. Classifiers with the same training sounds can share one of these."""

    training: Training
    points: Floats
    descriptions: Sequence[Floats] | None = None

    @cached_property
    def distances(self) -> Floats:
        """(queries, training sounds). Untrained methods pass over those set to infinity."""
        return self.training.space.distances(self.points, self.training.points)

    @cached_property
    def nearest(self) -> Ints:
        """Each query's training rows, nearest first."""
        return np.argsort(self.distances, axis=1, kind="stable")


@dataclass(frozen=True)
class Answer:
    labels: Ints
    order: Ints | None = None
    """Each query's training rows, best first, if the method does not rank them by distance."""


class Classifier(ABC):
    """Constructing one fits it."""

    def __init__(self, training: Training) -> None:
        self.training = training

    @abstractmethod
    def answer(self, queries: Queries) -> Answer: ...

    def predict(self, points: Floats, descriptions: Sequence[Floats] | None = None) -> Ints:
        """One label per point. Give `descriptions` if they were given for training."""
        return self.answer(Queries(self.training, points, descriptions)).labels


class OnlyClass(Classifier):
    """Stands in for any method when there is one class to choose from, or none."""

    def answer(self, queries: Queries) -> Answer:
        labels = self.training.labels
        return Answer(np.full(len(queries.points), labels[0] if len(labels) else UNLABELLED))
