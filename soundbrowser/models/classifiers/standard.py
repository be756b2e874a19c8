"""The three textbook classifiers that Akkermans et al. compare, from scikit-learn."""

import warnings
from abc import abstractmethod
from typing import Any

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from soundbrowser.arrays import Floats
from soundbrowser.models.classifiers.classifier import Answer, Classifier, Queries, Training

_TREE_WORK = 10_000_000
"""A tree's cost goes with sounds × classes × features. Above this, a split tries only some."""


class _Estimator(Classifier):
    """Brings all features to a mean variance of 1 by one factor, keeping the space's weights."""

    def __init__(self, training: Training) -> None:
        super().__init__(training)
        self._centre = training.points.mean(0, dtype=np.float64)
        self._scale = np.sqrt(training.points.var(0, dtype=np.float64).mean()) or 1.0
        with warnings.catch_warnings():
            # A fit that stops early, or has many small classes, is still the answer wanted.
            warnings.simplefilter("ignore", ConvergenceWarning)
            warnings.filterwarnings("ignore", "The number of unique classes")
            self._fitted = self._estimator().fit(self._scaled(training.points), training.labels)

    @abstractmethod
    def _estimator(self) -> Any: ...

    def answer(self, queries: Queries) -> Answer:
        return Answer(self._fitted.predict(self._scaled(queries.points)))

    def _scaled(self, points: Floats) -> Floats:
        return (points - self._centre) / self._scale


class Tree(_Estimator):
    def _estimator(self) -> Any:
        from sklearn.tree import DecisionTreeClassifier

        sounds, width = self.training.points.shape
        tried = _TREE_WORK // (sounds * len(np.unique(self.training.labels)))
        return DecisionTreeClassifier(
            criterion="entropy", max_features=min(width, max(tried, 4)), random_state=0
        )


class SupportVectors(_Estimator):
    def _estimator(self) -> Any:
        from sklearn.svm import SVC

        return SVC(C=10, kernel="rbf", gamma="auto")


class Logistic(_Estimator):
    def _estimator(self) -> Any:
        from sklearn.linear_model import LogisticRegression

        return LogisticRegression(max_iter=200, tol=1e-3)
