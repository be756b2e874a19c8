"""One regularised Gaussian per class, for QDA and for ranking features."""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.spaces.space import spread

_FLOOR = 1e-4
"""No feature's variance within a class is taken to be below this share of its total variance."""


@dataclass(frozen=True)
class ClassGaussians:
    """Small classes have singular covariances, so each borrows from the pooled one:

        Σc = (Sc + ν P) / (nc − 1 + ν)

    Sc is the class's scatter, and ν says how many rows the pooled covariance P counts for.
    P is in turn shrunk towards its diagonal by ν / (ν + the degrees of freedom of all classes).
    Everything is in standardised units, which neither QDA nor Bhattacharyya distances notice.
    """

    classes: Ints
    """The labels that occur, ascending; the other fields follow this order."""
    priors: Floats
    means: Floats
    deviations: list[Floats]
    """Each class's rows less their mean."""
    pooled: Floats
    borrowed: float
    centre: Floats
    scale: Floats

    @classmethod
    def fit(cls, values: Floats, labels: Ints, *, borrowed: float) -> "ClassGaussians":
        centre, scale = values.mean(0, dtype=np.float64), spread(values)
        classes, counts = np.unique(labels, return_counts=True)
        by_class = (values[np.argsort(labels, kind="stable")] - centre) / scale
        members = np.split(by_class, np.cumsum(counts)[:-1])
        means = np.array([rows.mean(0) for rows in members])
        for rows, mean in zip(members, means, strict=True):
            rows -= mean
        freedom = len(values) - len(classes)
        pooled = by_class.T @ by_class / max(freedom, 1)
        variances = np.maximum(pooled.diagonal(), _FLOOR)
        pooled *= min(freedom / (freedom + borrowed), 1 - _FLOOR)
        np.fill_diagonal(pooled, variances)
        return cls(classes, counts / counts.sum(), means, members, pooled, borrowed, centre, scale)

    def standardise(self, values: Floats) -> Floats:
        return (values - self.centre) / self.scale

    def covariance(self, index: int) -> Floats:
        rows = self.deviations[index]
        return (rows.T @ rows + self.borrowed * self.pooled) / (len(rows) - 1 + self.borrowed)

    def variances(self) -> Floats:
        """(classes, features): every covariance's diagonal."""
        scatter = np.array([np.einsum("ij,ij->j", rows, rows) for rows in self.deviations])
        return self._blend(scatter, self.pooled.diagonal())

    def covariances_with(self, feature: int) -> Floats:
        """(classes, features): one column of every covariance."""
        scatter = np.array([rows[:, feature] @ rows for rows in self.deviations])
        return self._blend(scatter, self.pooled[feature])

    def _blend(self, scatter: Floats, pooled: Floats) -> Floats:
        weights = np.array([len(rows) - 1 + self.borrowed for rows in self.deviations])
        return (scatter + self.borrowed * pooled) / weights[:, None]
