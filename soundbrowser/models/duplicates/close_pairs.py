"""Finds very close points without comparing all pairs: a forest of random projection trees."""

from collections.abc import Iterator

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.progress import Progress, silent

_TREES = 6
_LEAF_SIZE = 400


def close_pairs(points: Floats, radius: float, *, most: int, progress: Progress = silent) -> Ints:
    """(pairs, 2) distinct rows, the lower first, in O(n log n) time.

    Each point is paired with its `most` nearest points within `radius` in each tree's leaf. A pair
    is missed only if every tree parts it, which is rare when it is much closer than most.
    """
    chance = np.random.default_rng(0)
    trees = _TREES if len(points) > _LEAF_SIZE else 1
    found, done = [np.empty((0, 2), np.intp)], 0
    for _ in range(trees):
        for rows in _leaves(points, chance):
            progress("Looking for similar sounds", done // trees, len(points))
            found.append(rows[_pairs_within(points[rows], radius, most)])
            done += len(rows)
    pairs = np.sort(np.concatenate(found), axis=1)
    return np.stack(np.divmod(np.unique(pairs[:, 0] * len(points) + pairs[:, 1]), len(points)), 1)


def _leaves(points: Floats, chance: np.random.Generator) -> Iterator[Ints]:
    waiting = [np.arange(len(points))]
    while waiting:
        rows = waiting.pop()
        if len(rows) <= _LEAF_SIZE:
            yield rows
            continue
        some = points[chance.choice(rows, 8)]
        direction = chance.standard_normal(8).astype(np.float32) @ (some - some.mean(0))
        # Cutting by rank ends even where all the points coincide.
        cut = int(len(rows) * chance.uniform(0.35, 0.65))
        waiting += np.split(rows[np.argpartition(points[rows] @ direction, cut)], [cut])


def _pairs_within(points: Floats, radius: float, most: int) -> Ints:
    if len(points) < 2:
        return np.empty((0, 2), np.intp)
    points = points - points.mean(0)
    products = points @ points.T
    squared = products.diagonal() + products.diagonal()[:, None] - 2 * products
    np.fill_diagonal(squared, np.inf)
    rows = np.flatnonzero(squared.min(1) <= radius**2)
    count = min(most, len(points) - 1)
    nearest = np.argpartition(squared[rows], count - 1, axis=1)[:, :count]
    first, second = np.repeat(rows, count), nearest.ravel()
    return np.stack([first, second], axis=1)[squared[first, second] <= radius**2]
