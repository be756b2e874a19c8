"""Quadratic discriminant analysis (Breebaart and McKinney, section 2)."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solve_triangular

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.classifiers.class_gaussians import ClassGaussians
from soundbrowser.models.classifiers.classifier import Answer, Classifier, Queries, Training
from soundbrowser.models.classifiers.selection import forward_selection


class QuadraticDiscriminant(Classifier):
    """One Gaussian per class, on all features or on the `best` few of the training set.

    A feature set with frames is learnt frame by frame. A file gets the class with the highest
    posterior, taking its frames as independent: ln P(class) + Σ ln p(frame | class).
    """

    def __init__(self, training: Training, *, best: int | None = None) -> None:
        super().__init__(training)
        self._by_frames = training.space.features.per_frame and training.descriptions is not None
        values, counts = self._rows(training.points, training.descriptions)
        labels = np.repeat(training.labels, counts)
        self.columns = (
            forward_selection(values, labels, best).order if best else np.arange(values.shape[1])
        )
        # A class needs about as many rows as features before its own covariance says much.
        self._model = ClassGaussians.fit(
            values[:, self.columns], labels, borrowed=len(self.columns)
        )
        sounds = np.unique(training.labels, return_counts=True)[1]
        self._log_priors = np.log(sounds / sounds.sum())

    def answer(self, queries: Queries) -> Answer:
        values, counts = self._rows(queries.points, queries.descriptions)
        values = self._model.standardise(values[:, self.columns])
        per_row = np.stack(
            [self._log_density(values, index) for index in range(len(self._log_priors))], axis=1
        )
        scores = self._log_priors + np.add.reduceat(per_row, np.cumsum(counts) - counts)
        return Answer(self._model.classes[scores.argmax(1)])

    def _log_density(self, values: Floats, index: int) -> Floats:
        # Factored on demand: hundreds of classes' factors would not fit in memory together.
        factor = np.linalg.cholesky(self._model.covariance(index))
        whitened = solve_triangular(factor, (values - self._model.means[index]).T, lower=True)
        return -0.5 * (whitened**2).sum(0) - np.log(factor.diagonal()).sum()

    def _rows(self, points: Floats, descriptions: Sequence[Floats] | None) -> tuple[Floats, Ints]:
        """The rows to model, and how many belong to each sound."""
        if not self._by_frames:
            return points, np.ones(len(points), dtype=int)
        if descriptions is None:
            raise ValueError("a classifier trained on frames needs the queries' descriptions")
        return np.concatenate(descriptions), np.array([len(rows) for rows in descriptions])
