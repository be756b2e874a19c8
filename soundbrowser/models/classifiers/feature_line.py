"""Classification by the nearest feature line (Li 2000), ranked exactly as the search ranks."""

from soundbrowser.models.classifier import Answer, Classifier, Queries
from soundbrowser.models.lines import rank_shortlist


class NearestFeatureLine(Classifier):
    def answer(self, queries: Queries) -> Answer:
        points, labels = self.training.points, self.training.labels
        # Sounds beyond the shortlist follow it in order of distance.
        order = queries.nearest.copy()
        for rows, query, distances in zip(order, queries.points, queries.distances, strict=True):
            by_lines = rank_shortlist(query, points, labels, distances).rows
            rows[: len(by_lines)] = by_lines
        return Answer(labels[order[:, 0]], order)
