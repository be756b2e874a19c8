"""Hubs: sounds that turn up among the matches of far too many others (Seyerlehner, section 5)."""

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.evaluation.comparing.scores import shares

LIST_LENGTH, PAPERS_LIST_LENGTH = 10, 100
"""The n of n-occurrence. The paper's is 3% of its songs, as 10 is of a few hundred sounds."""
LIST_LENGTHS = (5, LIST_LENGTH, 20, 50, PAPERS_LIST_LENGTH)
"""Those that every result has, so that the window can change between them at once."""


class Hubness:
    """A sound's n-occurrence is the number of queries that have it among their first n matches.

    Protocols offer a sound to different numbers of queries, so each count is scaled to make n the
    fair share. Under leave-one-out that changes nothing.
    """

    def __init__(self, sound_count: int, length: int = LIST_LENGTH) -> None:
        self.length = length
        self.is_crowded = False
        """Whether n matches are most of the sounds on offer, so that no hub can stand out."""
        self._listed = np.zeros(sound_count)
        self._misplaced = np.zeros(sound_count)
        self._fair_share = np.zeros(sound_count)

    def add(self, matches: Ints, hits: Bools) -> None:
        """Both are (queries, sounds on offer, best first); every query is offered the same ones."""
        top, count = matches[:, : self.length], len(self._listed)
        self.is_crowded |= 2 * self.length > matches.shape[1]
        self._listed += np.bincount(top.ravel(), minlength=count)
        self._misplaced += np.bincount(top[~hits[:, : self.length]], minlength=count)
        self._fair_share[matches[0]] += top.size / matches.shape[1]

    @property
    def occurrences(self) -> Floats:
        """Per sound; NaN for one that was never on offer."""
        return self.length * shares(self._listed, self._fair_share)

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
