"""Rows that share a label, and samples that keep the small classes."""

import numpy as np

from soundbrowser.arrays import Ints


def rows_by_label(labels: Ints) -> list[Ints]:
    """For each label, lowest first, its ascending rows."""
    rows = np.argsort(labels, kind="stable")
    return np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1)


def places_in_class(labels: Ints) -> tuple[Ints, Ints]:
    """For each row: how many rows before it have its label, and how many have it in all."""
    rows = np.argsort(labels, kind="stable")
    bounds = np.r_[0, np.flatnonzero(np.diff(labels[rows])) + 1, len(rows)]
    counts = np.diff(bounds)
    places, sizes = np.empty((2, len(rows)), np.intp)
    places[rows] = np.arange(len(rows)) - np.repeat(bounds[:-1], counts)
    sizes[rows] = np.repeat(counts, counts)
    return places, sizes


def sample_by_class(labels: Ints, size: int, *, at_least: int = 2) -> Ints:
    """Up to `size` ascending rows: `at_least` from each class, the rest in proportion. Seeded."""
    if len(labels) <= size:
        return np.arange(len(labels))
    shuffled = np.random.default_rng(0).permutation(len(labels))
    rows = shuffled[np.argsort(labels[shuffled], kind="stable")]
    places, sizes = places_in_class(labels[rows])
    turn = np.where(places < at_least, places - at_least, places / sizes)
    return np.sort(rows[np.argsort(turn, kind="stable")[:size]])
