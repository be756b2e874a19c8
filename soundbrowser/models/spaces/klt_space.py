"""Spectral contrast decorrelated by one Karhunen-Loève transform for the whole library."""

from collections.abc import Sequence
from typing import ClassVar, Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.akkermans import klt_basis
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.dsp.spectra import covariance
from soundbrowser.models.spaces.space import Space, mean_rows, spread
from soundbrowser.progress import Progress, silent


def _moments(features: FeatureSet, descriptions: Sequence[Floats]) -> tuple[Floats, Floats]:
    """(sounds, blocks, n) means and (sounds, blocks, n, n) covariances of the sounds' frames."""
    size, blocks = features.options["coefficients"], features.options["blocks"]
    values = mean_rows(descriptions).astype(np.float64)
    plain = values[:, : 2 * blocks * size].reshape(len(values), blocks, 2, size)
    crossed = values[:, 2 * blocks * size :].reshape(len(values), blocks, -1)
    covariances = plain[:, :, 1, :, None] * np.eye(size)
    rows, columns = np.triu_indices(size, 1)
    covariances[..., rows, columns] = covariances[..., columns, rows] = crossed
    return plain[:, :, 0], covariances


def _along(axes: Floats, means: Floats, covariances: Floats) -> Floats:
    variances = ((covariances @ axes) * axes).sum(2)
    return np.concatenate([means @ axes, variances], axis=2).reshape(len(means), -1)


class LibraryKltSpace(Space):
    """Standardised means and variances along the axes of the classes' mean frame covariance.

    Every sound weighs the same within its class, and the unlabelled sounds count as one class.
    """

    supervised: ClassVar[bool] = True

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        means, covariances = _moments(features, descriptions)
        of_classes = [
            covariances[members, 0].mean(0) + covariance(means[members, 0])
            for members in (labels == label for label in np.unique(labels))
        ]
        axes = klt_basis(np.mean(of_classes, axis=0))
        values = _along(axes, means, covariances)
        return cls(features, {"axes": axes, "mean": values.mean(0), "scale": spread(values)})

    def rotated(self, descriptions: Sequence[Floats]) -> Floats:
        """The means and variances along the axes, in their own units."""
        return _along(self.state["axes"], *_moments(self.features, descriptions))

    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        values = self.rotated(descriptions)
        return ((values - self.state["mean"]) / self.state["scale"]).astype(np.float32)
