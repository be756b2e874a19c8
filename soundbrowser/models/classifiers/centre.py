"""The nearest class centre (Li 2000, section IV)."""

import numpy as np

from soundbrowser.models.classifiers.classifier import Answer, Classifier, Queries, Training


class NearestCentre(Classifier):
    """Retrieves class after class by their centres, and within a class by distance."""

    def __init__(self, training: Training) -> None:
        super().__init__(training)
        self._classes, self._class_of_row = np.unique(training.labels, return_inverse=True)
        self._centres = np.array(
            [training.points[training.labels == label].mean(0) for label in self._classes]
        )

    def answer(self, queries: Queries) -> Answer:
        to_centres = self.training.space.distances(queries.points, self._centres)
        keys = np.take_along_axis(to_centres, self._class_of_row[queries.nearest], axis=1)
        order = np.take_along_axis(queries.nearest, np.argsort(keys, axis=1, kind="stable"), axis=1)
        return Answer(self._classes[to_centres.argmin(1)], order)
