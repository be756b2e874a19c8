"""Symmetric Kullback–Leibler divergence between single Gaussians.

With precisions P = Σ⁻¹ in d dimensions, the logarithms of the two directions cancel:

    KL(a‖b) + KL(b‖a) = ½ [C(a, b) + C(b, a)] − d,
    C(a, b) = tr(P_b (Σ_a + μ_a μ_aᵀ)) − 2 μ_aᵀ P_b μ_b + μ_bᵀ P_b μ_b.

C is a dot product of a's moments and b's weights. A point holds both, side by side, so a whole
library is searched by one matrix product.
"""

from collections.abc import Sequence
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.seyerlehner.gaussian import ORDERS, UPPER
from soundbrowser.models.spaces.space import Space, mean_rows
from soundbrowser.progress import Progress, silent

RIDGE = 0.3
"""This share of the training sounds' mean variances is added to every sound's own.

A short or steady sound has a singular covariance, and would be infinitely far from all others.
"""

_LEAST_VARIANCE = 1.0
_POINTS_AT_ONCE = 2048


class GaussianSpace(Space):
    euclidean = False
    vectorial = False

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        average = mean_rows(descriptions).mean(0, dtype=np.float64)
        variances = np.maximum(average[ORDERS:][UPPER[0] == UPPER[1]], _LEAST_VARIANCE)
        return cls(features, {"mean": average[:ORDERS], "scale": np.sqrt(variances)})

    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        # A shift and scale leave the divergence as it is, and keep the terms that cancel small.
        values, scale = mean_rows(descriptions).astype(np.float64), self.state["scale"]
        rows, columns = UPPER
        means = (values[:, :ORDERS] - self.state["mean"]) / scale
        covariances = np.empty((len(values), ORDERS, ORDERS))
        covariances[:, rows, columns] = covariances[:, columns, rows] = values[:, ORDERS:]
        covariances = covariances / np.outer(scale, scale) + RIDGE * np.eye(ORDERS)
        precisions = np.linalg.inv(covariances)
        pulls = np.einsum("nij,nj->ni", precisions, means)
        moments = (
            covariances[:, rows, columns] + means[:, rows] * means[:, columns],
            means,
            np.ones((len(values), 1)),
        )
        weights = (
            precisions[:, rows, columns] * np.where(rows == columns, 1, 2),
            -2 * pulls,
            (pulls * means).sum(1, keepdims=True),
        )
        return np.hstack([*moments, *weights]).astype(np.float32)

    def distances(self, queries: Floats, points: Floats) -> Floats:
        swapped = np.roll(queries.astype(np.float64), queries.shape[1] // 2, axis=1)
        crossed = np.empty((len(queries), len(points)))
        for start in range(0, len(points), _POINTS_AT_ONCE):
            some = slice(start, start + _POINTS_AT_ONCE)
            crossed[:, some] = swapped @ points[some].astype(np.float64).T
        return np.maximum(crossed / 2 - ORDERS, 0)
