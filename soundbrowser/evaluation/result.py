"""What an evaluation finds for one feature set with one method."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.evaluation.hubness import Hubness
from soundbrowser.evaluation.retrieval import NEIGHBOUR_COUNTS, Retrieval
from soundbrowser.evaluation.scores import Predictions


@dataclass(frozen=True)
class Result:
    features: str
    method: str
    classes: list[str]
    predictions: Predictions
    retrieval: Retrieval
    hubness: Hubness
    seconds: float
    """To fit and test on all folds, including the space; not to compute the features."""
    notes: tuple[str, ...] = ()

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


def _with_nulls(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else float(value) for value in values]
