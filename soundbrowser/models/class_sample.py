"""A sample of a large library that keeps its small classes."""

import numpy as np

from soundbrowser.arrays import Ints


def sample_by_class(labels: Ints, size: int, *, at_least: int = 2) -> Ints:
    """Up to `size` ascending rows: `at_least` from each class, the rest in proportion. Seeded."""
    if len(labels) <= size:
        return np.arange(len(labels))
    shuffled = np.random.default_rng(0).permutation(len(labels))
    rows = shuffled[np.argsort(labels[shuffled], kind="stable")]
    counts = np.unique(labels, return_counts=True)[1]
    place = np.arange(len(rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    turn = np.where(place < at_least, place - at_least, place / np.repeat(counts, counts))
    return np.sort(rows[np.argsort(turn, kind="stable")[:size]])
