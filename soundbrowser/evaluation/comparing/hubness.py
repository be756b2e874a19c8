"""Hubs: sounds that turn up among the matches of far too many others (Seyerlehner, section 5)."""

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.evaluation.comparing.scores import shares

LIST_LENGTH = 10
"""The n of n-occurrence."""


class Hubness:
    """A sound's n-occurrence is the number of queries that have it among their first n matches.

    Protocols offer a sound to different numbers of queries, so each count is scaled to make n the
    fair share. Under leave-one-out that changes nothing.
    """

    def __init__(self, sound_count: int) -> None:
        self._listed = np.zeros(sound_count)
        self._misplaced = np.zeros(sound_count)
        self._fair_share = np.zeros(sound_count)

    def add(self, matches: Ints, hits: Bools) -> None:
        """Both are (queries, sounds on offer, best first); every query is offered the same ones."""
        top = matches[:, :LIST_LENGTH]
        np.add.at(self._listed, top, 1)
        np.add.at(self._misplaced, top, ~hits[:, :LIST_LENGTH])
        self._fair_share[matches[0]] += top.size / matches.shape[1]

    @property
    def occurrences(self) -> Floats:
        """Per sound; NaN for one that was never on offer."""
        return LIST_LENGTH * shares(self._listed, self._fair_share)

    @property
    def misplaced(self) -> Floats:
        """Per sound, the share of its occurrences that were for a query of another class."""
        return shares(self._misplaced, self._listed)

    @property
    def skewness(self) -> float:
        """Of the occurrences: near 0 without hubs, above 1 with strong ones."""
        values = self._offered()
        deviation = values.std()
        if deviation < 1e-9:
            return 0.0
        return float(((values - values.mean()) ** 3).mean() / deviation**3)

    def histogram(self, bins: int = 30) -> tuple[Ints, Floats]:
        """The number of sounds in each bin of occurrence, and the bins' edges."""
        values = self._offered()
        width = max(2, int(np.ceil(values.max() / bins)))
        return np.histogram(values, np.arange(0, values.max() + width + 1e-9, width))

    def worst(self, count: int) -> Ints:
        """The sounds that occur most, first to last."""
        order = np.argsort(-self.occurrences, kind="stable")[:count]
        return order[self._listed[order] > 0]

    def _offered(self) -> Floats:
        return self.occurrences[self._fair_share > 0]
