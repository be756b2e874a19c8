"""Scores of ranked lists: how early sounds of the query's own class come."""

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.evaluation.comparing.scores import shares

CURVE_LENGTH = 100
NEIGHBOUR_COUNTS = (1, 5)


class Retrieval:
    """Means over all queries added. R is the number of sounds on offer in the query's class.

    - Weighted score (Li, equations 6 and 7): η(m) = Σ(k ≤ m) hit(k) / k, over Σ(k ≤ R) 1 / k.
    - R-precision (Seyerlehner et al., 12 and 13): the share of hits among the first R.
    - k-NN accuracy (the same, 9 to 11): the share of hits among the first k.
    """

    def __init__(self, class_count: int) -> None:
        self._queries = np.zeros(class_count)
        self._curve = np.zeros(CURVE_LENGTH)
        self._r_precision = 0.0
        self._near = {count: np.zeros(class_count) for count in NEIGHBOUR_COUNTS}

    def add(self, truth: Ints, hits: Bools) -> None:
        """`hits` is (queries, all sounds on offer, best first): is it of the query's class?"""
        np.add.at(self._queries, truth, 1)
        relevant = np.maximum(hits.sum(1), 1)
        weights = 1 / np.arange(1, hits.shape[1] + 1)
        best_possible = weights.cumsum()[relevant - 1]
        gains = (hits[:, :CURVE_LENGTH] * weights[:CURVE_LENGTH] / best_possible[:, None]).sum(0)
        self._curve[: len(gains)] += gains
        found = (hits & (np.arange(hits.shape[1]) < relevant[:, None])).sum(1)
        self._r_precision += float((found / relevant).sum())
        for count, totals in self._near.items():
            np.add.at(totals, truth, hits[:, :count].mean(1))

    @property
    def weighted_score(self) -> Floats:
        """η(m) for m from 1 to `CURVE_LENGTH`."""
        return self._curve.cumsum() / self._queries.sum()

    @property
    def r_precision(self) -> float:
        return self._r_precision / float(self._queries.sum())

    def knn_accuracy(self, count: int) -> float:
        return float(self._near[count].sum() / self._queries.sum())

    def knn_accuracy_by_class(self, count: int) -> Floats:
        return shares(self._near[count], self._queries)

    def balanced_knn_accuracy(self, count: int) -> float:
        return float(np.nanmean(self.knn_accuracy_by_class(count)))
