"""A sample of a large library that keeps its small classes."""

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.models.maths.grouping import places_in_class


def sample_by_class(labels: Ints, size: int, *, at_least: int = 2) -> Ints:
    """Up to `size` ascending rows: `at_least` from each class, the rest in proportion. Seeded."""
    if len(labels) <= size:
        return np.arange(len(labels))
    shuffled = np.random.default_rng(0).permutation(len(labels))
    rows = shuffled[np.argsort(labels[shuffled], kind="stable")]
    places, sizes = places_in_class(labels[rows])
    turn = np.where(places < at_least, places - at_least, places / sizes)
    return np.sort(rows[np.argsort(turn, kind="stable")[:size]])
