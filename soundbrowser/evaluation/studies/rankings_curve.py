"""Accuracy against the number of best-ranked features (Akkermans, figure 3)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.evaluation.comparing.plan import Plan
from soundbrowser.evaluation.studies.rankings import Ranker
from soundbrowser.features.base import FeatureSet
from soundbrowser.models.methods import Method
from soundbrowser.models.spaces.space import StandardSpace
from soundbrowser.progress import Progress, silent

_COUNTS = (1, 2, 3, 4, 6, 9, 12, 16, 20, 24, 32, 48, 64, 128, 256, 512)
_COLUMNS = FeatureSet("columns", "Chosen features", "The best of a ranking.", parts=())


@dataclass(frozen=True)
class Curve:
    counts: Ints
    accuracy: Floats
    spread: Floats
    """The standard deviation over the folds."""
    chance: float
    """The accuracy of always answering with the largest class."""

    @property
    def enough(self) -> int:
        """The first place at which accuracy is within two points of that with all features."""
        return int(np.argmax(self.accuracy >= self.accuracy[-1] - 0.02))


def accuracy_curve(
    learnt_from: Callable[[Ints], Floats],
    plan: Plan,
    ranker: Ranker,
    method: Method,
    progress: Progress = silent,
) -> Curve:
    """Each fold ranks, scales and classifies from its training sounds alone.

    `learnt_from(train)` gives the (sounds, features) values of all sounds for those training rows.
    """
    width = learnt_from(np.arange(len(plan.labels))).shape[1]
    counts = np.array([count for count in _COUNTS if count < width] + [width])
    right = np.zeros((len(plan.tests), len(counts)))
    done = 0

    def report(*_: object) -> None:
        progress("Testing the best features", done, right.size)

    for number, fold in enumerate(plan.folds):
        values, labels = learnt_from(fold.train), plan.labels[fold.train]
        order = ranker.rank(values[fold.train], labels, report).order
        for step, count in enumerate(counts):
            report()
            train, test = (list(values[r][:, None, order[:count]]) for r in (fold.train, fold.test))
            space = StandardSpace.fit(_COLUMNS, train, labels)
            classifier = method.fit(space, space.transform(train), labels)
            predicted = classifier.predict(space.transform(test))
            right[number, step] = (predicted == plan.labels[fold.test]).sum()
            done += 1
    sizes = np.array([len(test) for test in plan.tests])
    chance = float(np.bincount(plan.labels).max() / len(plan.labels))
    spread = (right / sizes[:, None]).std(0, ddof=1 if len(sizes) > 1 else 0)
    return Curve(counts, right.sum(0) / sizes.sum(), spread, chance)
