"""Nearest feature line (Li 2000).

With a = |x−xi|², b = |x−xj|² and L = |xi−xj|², the query x projects onto the line from xi to
xj at μ = (a − b + L) / 2L, at the squared distance a − μ²L.

On Li's lines the far end ranks with the near one, however unlike the query it is. *Short* lines
credit a sound only with the stretch of a line next to it, and so with a bounded gain.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.models.maths.grouping import rows_by_label
from soundbrowser.models.spaces.space import UNLABELLED

NO_PARTNER = -1

SHORTLIST = 400
"""Lines are drawn among this many sounds, the nearest to the query, and their far partners."""

UNLABELLED_PARTNERS = 8
"""An unlabelled sound has lines to this many of its nearest unlabelled neighbours."""

SHORT_REACH = 0.5
"""The largest μ on a short line."""
SHORT_GAIN = 0.7
"""A short line stops where its distance is this share of the sound's own."""

_ANCHORS = 16
_MOST_CLASSMATES = 3000
_FAR_PARTNERS = 40

_COPY = 4e-4
"""A sound within 2% of its class's median distance from the query counts as a copy of it."""

_SAME_POINT = {np.float64: 1e-10, np.float32: 2e-6}
"""Squared distances below this share of the pair's own scale are rounding."""


@dataclass(frozen=True)
class Ranking:
    """Rows of a matrix of points, best first."""

    rows: Ints
    distances: Floats
    partners: Ints
    """The other end of each row's best line, or `NO_PARTNER`."""
    mu: Floats
    """The query's place on that line: 0 at the row, 1 at its partner."""

    def take(self, chosen: Ints | slice) -> "Ranking":
        return Ranking(
            self.rows[chosen], self.distances[chosen], self.partners[chosen], self.mu[chosen]
        )

    def renumbered(self, rows: Ints) -> "Ranking":
        """The ranking of a selection of points, in the row numbers of the whole."""
        partners = np.where(self.partners == NO_PARTNER, NO_PARTNER, rows[self.partners])
        return Ranking(rows[self.rows], self.distances, partners, self.mu)

    def followed_by(self, other: "Ranking") -> "Ranking":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Ranking(*map(np.concatenate, pairs))


def nearest_rows(distances: Floats, count: int) -> Ints:
    """The rows of the `count` smallest finite distances, nearest first."""
    rows = np.flatnonzero(distances < np.inf)
    left = distances if len(rows) == len(distances) else distances[rows]
    if count < len(rows):
        # Sorting values is far quicker than sorting their rows.
        rows = rows[left <= np.partition(left, count)[count]]
    return rows[np.argsort(distances[rows], kind="stable")[:count]]


def rank_by_points(distances: Floats, count: int) -> Ranking:
    """Nearest neighbours, in the same shape as a ranking by lines."""
    rows = nearest_rows(distances, count)
    return Ranking(rows, distances[rows], np.full(len(rows), NO_PARTNER), np.zeros(len(rows)))


def rank_by_lines(query: Floats, points: Floats, labels: Ints, *, short: bool = False) -> Ranking:
    """Ranks every point by its best line. The cost grows with the square of the largest class.

    Lines join all sounds of one class, and each unlabelled sound to its near unlabelled
    neighbours. The two ends of a line tie, so the nearer comes first; so does a copy of the query.
    """
    # Measuring from the query, in double precision, keeps cancellation out of near matches.
    offsets = points.astype(np.float64) - query
    to_query = np.einsum("ij,ij->i", offsets, offsets)
    best = to_query.copy()
    partners = np.full(len(points), NO_PARTNER)
    mu = np.zeros(len(points))
    for members in rows_by_label(labels):
        if len(members) > 1:
            squared, partner, position = (_best_short_lines if short else _best_lines)(
                offsets[members],
                to_query[members],
                neighbours_only=labels[members[0]] == UNLABELLED,
            )
            best[members], mu[members] = squared, position
            partners[members] = np.where(partner == NO_PARTNER, NO_PARTNER, members[partner])
    order = np.lexsort((to_query, best))
    return Ranking(order, np.sqrt(best[order]), partners[order], mu[order])


def _usable_pairs(to_query: Floats, length: Floats, scale: Floats, neighbours_only: bool) -> Bools:
    usable = length > _SAME_POINT[length.dtype.type] * scale
    # A copy of the query would drag every classmate to distance 0, so it lends no lines.
    is_copy = to_query <= _COPY * np.sort(to_query)[len(to_query) // 2]
    usable[is_copy] = usable[:, is_copy] = False
    return usable & _near_pairs(np.where(usable, length, np.inf)) if neighbours_only else usable


def _best_lines(
    offsets: Floats, to_query: Floats, *, neighbours_only: bool
) -> tuple[Floats, Ints, Floats]:
    a = to_query[:, None]
    scale = a + to_query
    products = offsets @ offsets.T
    length = scale - 2 * products
    usable = _usable_pairs(to_query, length, scale, neighbours_only)
    # a − μ²L, written symmetrically so that both ends get exactly the same value.
    squared = np.full_like(length, np.inf)
    np.divide(a * to_query - products * products, length, out=squared, where=usable)
    rows = np.arange(len(offsets))
    partner = squared.argmin(1)
    has_line = usable[rows, partner]
    position = np.zeros(len(rows))
    np.divide(
        to_query - products[rows, partner], length[rows, partner], out=position, where=has_line
    )
    return (
        np.clip(np.where(has_line, squared[rows, partner], to_query), 0, to_query),
        np.where(has_line, partner, NO_PARTNER),
        position,
    )


def _best_short_lines(
    offsets: Floats, a: Floats, *, neighbours_only: bool
) -> tuple[Floats, Ints, Floats]:
    """`along` is μL for the whole line. At any μ the squared distance is a − 2μ·along + μ²L."""
    partner = _short_partners(offsets.astype(np.float32), a.astype(np.float32), neighbours_only)
    line = offsets - offsets[partner]
    along, length = np.vecdot(offsets, line), np.maximum(np.vecdot(line, line), 1e-300)
    mu = np.clip(along / length, 0, SHORT_REACH)
    gain = np.minimum(mu * (2 * along - mu * length), (1 - SHORT_GAIN**2) * a)
    position = (along - np.sqrt(np.maximum(along**2 - gain * length, 0))) / length
    return a - gain, np.where(gain > 0, partner, NO_PARTNER), np.where(gain > 0, position, 0)


def _short_partners(offsets: Floats, a: Floats, neighbours_only: bool) -> Ints:
    """Each row's best, or itself. Single precision is enough to choose, and twice as quick."""
    products = offsets @ offsets.T
    along, length = a[:, None] - products, np.subtract(a, products, out=products)
    length += along
    along *= _usable_pairs(a, length, a[:, None] + a, neighbours_only)
    mu = np.clip(along / np.maximum(length, 1e-30, out=length), 0, SHORT_REACH)
    length *= mu
    along *= 2
    along -= length
    along *= mu
    rows, partner = np.arange(len(a)), along.argmax(1)
    return np.where(along[rows, partner] > 0, partner, rows)


def _near_pairs(lengths: Floats) -> Bools:
    count = min(UNLABELLED_PARTNERS, len(lengths) - 1)
    reach = np.partition(lengths, count - 1, axis=1)[:, count - 1]
    near = lengths <= reach[:, None]
    return near | near.T


def far_partners(
    nearest: Ints, labels: Ints, distances: Floats, offsets: Callable[[Ints], Floats]
) -> Ints:
    """The rows beyond `nearest` that make the best lines with its first few.

    A good line needs one near end, but the other may be far. `offsets(rows)` gives points with the
    query at the origin.
    """
    anchors = nearest[:_ANCHORS]
    anchors = anchors[labels[anchors] != UNLABELLED]
    if not len(anchors) or len(nearest) == len(labels):
        return nearest[:0]
    is_wanted = np.zeros(labels.max() + 2, bool)  # the last stands for UNLABELLED
    is_wanted[labels[anchors]] = True
    candidates = is_wanted[labels]
    candidates[nearest] = False
    others = np.flatnonzero(candidates)
    others = others[nearest_rows(distances[others], _MOST_CLASSMATES)]
    near, far = offsets(anchors), offsets(others)
    a, b = np.einsum("ij,ij->i", near, near)[:, None], np.einsum("ij,ij->i", far, far)
    products = near @ far.T
    squared = (a * b - products**2) / np.maximum(a + b - 2 * products, 1e-30)
    squared[labels[anchors][:, None] != labels[others]] = np.inf
    return others[nearest_rows(squared.min(0), _FAR_PARTNERS)]


def rank_shortlist(
    query: Floats, points: Floats, labels: Ints, distances: Floats, *, short: bool = False
) -> Ranking:
    """Ranks by lines the nearest points and their far partners. Infinite distances are out."""
    rows = nearest_rows(distances, SHORTLIST)
    if not short:
        rows = np.r_[rows, far_partners(rows, labels, distances, lambda some: points[some] - query)]
    return rank_by_lines(query, points[rows], labels[rows], short=short).renumbered(rows)
