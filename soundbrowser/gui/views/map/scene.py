"""What the map shows, as arrays that are prepared off the GUI thread."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.library.map.positions import SoundMap

_MOST_NAMED = 40
_SMALLEST_ISLAND = 0.002
"""As a share of the sounds."""
_WIDEST_ISLAND = 0.08
"""As a share of the map: a name stays near the core of a scattered class."""


@dataclass(frozen=True, eq=False)
class Points:
    """The sounds that pass the filter. Only they can be picked."""

    ids: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    positions: Floats = field(default_factory=lambda: np.empty((0, 2), np.float32))
    rows: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    """Their rows on the whole map."""
    others: Floats = field(default_factory=lambda: np.empty((0, 2), np.float32))
    """Where the rest lie."""
    tree: Any = None

    def row_of(self, sound_id: int | None) -> int | None:
        row = int(np.searchsorted(self.ids, sound_id or 0))
        return row if row < len(self.ids) and self.ids[row] == sound_id else None

    def nearest(self, position: Floats, reach: float = np.inf) -> int | None:
        if not len(self.ids):
            return None
        distance, row = self.tree.query(position, distance_upper_bound=reach)
        return int(row) if np.isfinite(distance) else None


def filtered(sound_map: SoundMap, ids: Ints) -> Points:
    from scipy.spatial import cKDTree

    passes = np.zeros(len(sound_map.ids), bool)
    passes[sound_map.rows_of(ids)] = True
    positions = sound_map.positions[passes]
    return Points(
        sound_map.ids[passes],
        np.asfortranarray(positions),
        np.flatnonzero(passes),
        np.asfortranarray(sound_map.positions[~passes]),
        cKDTree(positions, balanced_tree=False),
    )


def class_tops(points: Points, classes: Ints) -> dict[int, Floats]:
    """The top of the densest part of each of the largest classes. `classes` has one per point."""
    present, counts = np.unique(classes, return_counts=True)
    tops, span = {}, np.ptp(points.positions) if len(classes) else 0
    largest = np.argsort(-counts, kind="stable")[:_MOST_NAMED]
    for place in largest[counts[largest] >= _SMALLEST_ISLAND * len(classes)]:
        rows = np.flatnonzero(classes == present[place])
        some = points.positions[rows[:: 1 + len(rows) // 200]]
        apart = np.linalg.norm(some[:, None] - some, axis=2)
        core = np.sort(apart, axis=1)[:, len(some) // 3].argmin()
        half = np.sort(apart[core])[len(some) // 2]
        island = some[apart[core] <= min(2.3 * half, _WIDEST_ISLAND * span)]
        tops[int(present[place])] = np.array([island[:, 0].mean(), island[:, 1].min()])
    return tops


@dataclass(frozen=True)
class Line:
    """A match's feature line, and where the query falls on it."""

    match: Floats
    partner: Floats
    mu: float


@dataclass(frozen=True)
class QueryMarks:
    places: list[Floats] = field(default_factory=list)
    """Of those of the query's sounds that are on the map."""
    matches: list[Floats] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
