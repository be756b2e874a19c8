"""Rows that share a label."""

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
