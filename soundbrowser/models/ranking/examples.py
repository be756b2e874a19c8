"""Ranking sounds against a set of examples, some of which may not belong.

One best feature line would let a single stray example vouch for all its own kind. So examples
far from the rest are dropped, and a sound's distance is the mean over several of its best lines,
no two of which share an end.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.ranking.lines import NO_PARTNER
from soundbrowser.models.spaces.space import Space

MOST_EXAMPLES = 64
"""More examples than this add cost and little else: pass a sample."""

_VOUCHING_SHARE = 1 / 3
"""How many of the examples a sound is measured against. A word may so cover a few kinds."""
_SPARE_ENDS = 4
_STRAY_DEVIATIONS = 2.0
_SCOUTS = 24
_CHUNK = 8192


class Rows(Protocol):
    """A matrix that need not lie in one piece."""

    def __len__(self) -> int: ...

    def __getitem__(self, rows: slice, /) -> Floats: ...


@dataclass(frozen=True)
class Likeness:
    """One value per point."""

    distances: Floats
    partners: Ints
    """The nearer end of the point's best line, as a row of the examples."""
    mu: Floats
    """The point's place on that line: 0 at that end, 1 at the other."""


def typical_rows(examples: Floats, space: Space) -> Ints:
    """The examples that are not outliers by their mean distance to the nearer half of the others.

    An outlier is more than two deviations above the median, with the deviation estimated as
    1.48 times the median absolute one.
    """
    if len(examples) < 4:
        return np.arange(len(examples))
    between = np.sort(space.distances(examples, examples), axis=1)
    remoteness = between[:, 1 : 1 + len(examples) // 2].mean(1)
    usual = np.median(remoteness)
    # The floor keeps a family of near copies from making strays of each other.
    deviation = max(1.48 * np.median(np.abs(remoteness - usual)), 0.02 * usual)
    return np.flatnonzero(remoteness <= usual + _STRAY_DEVIATIONS * deviation)


def rough_distances(examples: Floats, points: Rows, norms: Floats, space: Space) -> Floats:
    """Each point's distance to the nearest third of a few examples: quick, for a shortlist.

    `norms` are the points' squared lengths.
    """
    scouts = examples[np.linspace(0, len(examples) - 1, min(len(examples), _SCOUTS), dtype=int)]
    count = _vouching(len(scouts))
    found = np.empty(len(points), np.float32)
    for first in range(0, len(points), _CHUNK):
        rows = slice(first, first + _CHUNK)
        if space.euclidean:
            apart = (scouts * scouts).sum(1) - 2 * (points[rows] @ scouts.T)
            squared = np.sort(apart, axis=1)[:, :count].mean(1) + norms[rows]
            found[rows] = np.sqrt(np.maximum(squared, 0))
        else:
            found[rows] = likeness(scouts, points[rows], space).distances
    return found


def likeness(examples: Floats, points: Floats, space: Space) -> Likeness:
    """By feature lines where the space has them, and otherwise by the nearest examples."""
    apart = space.distances(examples, points).T
    nearest = np.argsort(apart, axis=1, kind="stable")
    apart = np.take_along_axis(apart, nearest, axis=1)
    count = _vouching(len(examples))
    if not space.euclidean or len(examples) < 2:
        return Likeness(apart[:, :count].mean(1), nearest[:, 0], np.zeros(len(points)))

    lines = max(1, round(count / 2))
    ends = nearest[:, : 2 * lines + _SPARE_ENDS]
    to_ends = apart[:, : ends.shape[1]] ** 2
    lengths = (space.distances(examples, examples) ** 2)[ends[:, :, None], ends[:, None]]
    a, b = to_ends[:, :, None], to_ends[:, None]
    # Copies of one sound span no line; such a pair counts as the point that it is.
    is_line = lengths > 1e-6 * (a + b) + 1e-12
    mu = np.divide(a - b + lengths, 2 * lengths, out=np.zeros_like(lengths), where=is_line)
    squared = np.maximum(a - mu * mu * lengths, 0)
    squared[:, np.tri(ends.shape[1], dtype=bool)] = np.inf

    rows, total = np.arange(len(points)), np.zeros(len(points))
    partners, positions = np.full(len(points), NO_PARTNER), np.zeros(len(points))
    for line in range(lines):
        near, far = np.divmod(squared.reshape(len(points), -1).argmin(1), ends.shape[1])
        total += np.sqrt(squared[rows, near, far])
        if line == 0:
            partners, positions = ends[rows, near], mu[rows, near, far]
        for end in (near, far):
            squared[rows, end] = squared[rows, :, end] = np.inf
    return Likeness(total / lines, partners, positions)


def _vouching(examples: int) -> int:
    return max(1, round(examples * _VOUCHING_SHARE))
