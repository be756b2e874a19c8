"""What an evaluation finds for one feature set with one method."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.evaluation.comparing.hubness import Hubness
from soundbrowser.evaluation.comparing.retrieval import NEIGHBOUR_COUNTS, Retrieval
from soundbrowser.evaluation.comparing.scores import Predictions


@dataclass(frozen=True)
class ClassScores:
    name: str
    tests: int
    recall: float | None
    precision: float | None
    knn_accuracy: float | None
    """The share of its own class among each of its sounds' first five matches."""
    taken_for: str | None
    """The class that it is most often mistaken for."""
    taken_for_count: int


@dataclass(frozen=True)
class Result:
    features: str
    method: str
    classes: list[str]
    predictions: Predictions
    retrieval: Retrieval
    hubness: Hubness
    """By the protocol's n."""
    hubs: dict[int, Hubness]
    """By each n of `LIST_LENGTHS` too."""
    seconds: float
    """To fit and test on all folds, including the space; not to compute the features."""
    notes: tuple[str, ...] = ()

    def by_class(self) -> list[ClassScores]:
        confusion = self.predictions.confusion
        errors = confusion - np.diag(confusion.diagonal())
        recall = _with_nulls(self.predictions.recall)
        precision = _with_nulls(self.predictions.precision)
        near = _with_nulls(self.retrieval.knn_accuracy_by_class(5))
        return [
            ClassScores(
                name,
                int(confusion[n].sum()),
                recall[n],
                precision[n],
                near[n],
                self.classes[errors[n].argmax()] if errors[n].any() else None,
                int(errors[n].max()),
            )
            for n, name in enumerate(self.classes)
        ]

    def as_json(self) -> dict[str, Any]:
        predictions, retrieval = self.predictions, self.retrieval
        return {
            "features": self.features,
            "method": self.method,
            "accuracy": predictions.accuracy,
            "balanced_accuracy": predictions.balanced_accuracy,
            "spread": predictions.spread,
            "classes": self.classes,
            "confusion": predictions.confusion.tolist(),
            "precision": _with_nulls(predictions.precision),
            "recall": _with_nulls(predictions.recall),
            "weighted_score": retrieval.weighted_score.tolist(),
            "r_precision": retrieval.r_precision,
            "knn_accuracy": {str(k): retrieval.knn_accuracy(k) for k in NEIGHBOUR_COUNTS},
            "knn_accuracy_by_class": {
                str(k): _with_nulls(retrieval.knn_accuracy_by_class(k)) for k in NEIGHBOUR_COUNTS
            },
            "hubness": self.hubness.skewness,
            "seconds": self.seconds,
        }


@dataclass(frozen=True)
class Skipped:
    features: str
    method: str
    reason: str
    is_failure: bool = False
    """False for a pair that makes no sense."""


def _with_nulls(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else float(value) for value in values]
