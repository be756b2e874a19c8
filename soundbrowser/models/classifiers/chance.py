"""The floor: sounds in a random order."""

import zlib

import numpy as np

from soundbrowser.models.classifiers.classifier import Answer, Classifier, Queries


class RandomGuess(Classifier):
    def answer(self, queries: Queries) -> Answer:
        # Seeded by the queries: repeatable, yet not the same draw for every lone query.
        random = np.random.default_rng(zlib.crc32(queries.points.tobytes()))
        draws = random.random(queries.distances.shape)
        order = np.argsort(np.where(np.isfinite(queries.distances), draws, np.inf), axis=1)
        return Answer(self.training.labels[order[:, 0]], order)
