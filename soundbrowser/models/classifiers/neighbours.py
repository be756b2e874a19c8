"""The nearest neighbour, and the vote of the k nearest."""

import numpy as np

from soundbrowser.models.classifiers.classifier import Answer, Classifier, Queries, Training


class Neighbours(Classifier):
    def __init__(self, training: Training, *, voters: int) -> None:
        super().__init__(training)
        self._voters = voters

    def answer(self, queries: Queries) -> Answer:
        rows = queries.nearest[:, : self._voters]
        votes = self.training.labels[rows]
        counted = np.isfinite(np.take_along_axis(queries.distances, rows, axis=1))
        support = ((votes[:, :, None] == votes[:, None, :]) & counted[:, None, :]).sum(2)
        # argmax takes the first of equals, which is the nearest.
        return Answer(votes[np.arange(len(votes)), support.argmax(1)])
