"""Classification by the nearest feature line (Li 2000), ranked exactly as the search ranks."""

import numpy as np

from soundbrowser.models.classifiers.classifier import Answer, Classifier, Queries
from soundbrowser.models.ranking.lines import rank_shortlist


class NearestFeatureLine(Classifier):
    def answer(self, queries: Queries) -> Answer:
        points, labels = self.training.points, self.training.labels
        short = self.training.space.short_lines
        order = queries.nearest.copy()
        for rows, query, distances in zip(order, queries.points, queries.distances, strict=True):
            by_lines = rank_shortlist(query, points, labels, distances, short=short).rows
            # The sounds that lines did not rank follow in order of distance.
            rows[:] = np.r_[by_lines, rows[~np.isin(rows, by_lines)]]
        return Answer(labels[order[:, 0]], order)
