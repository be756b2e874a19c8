"""Distances from a probe to everything in an index, under the user's aspect weights."""

from collections.abc import Mapping

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.library.searching.patched import Matrix, gathered_products, products
from soundbrowser.library.searching.probes import Probe
from soundbrowser.library.searching.search_index import SearchIndex
from soundbrowser.models.ranking.sketches import lowest_rows
from soundbrowser.models.spaces.space import UNLABELLED

_CHUNK = 4096
_READ_SHARE, _LEAST_READ = 0.06, 25_000
"""Of the sketches."""
_MEASURED_SHARE, _LEAST_MEASURED = 0.005, 4000


class Measure:
    """Equal weights leave the space as it is. The further they part, the more it gives way to
    the aspects' own coordinates. The blend stays Euclidean, so feature lines still hold.
    """

    def __init__(self, index: SearchIndex, probe: Probe, weights: Mapping[str, float]) -> None:
        self._index, self._probe = index, probe
        slices = index.space.aspect_slices
        given = np.array([weights.get(aspect, 1.0) for aspect in slices], np.float64)
        self._tilt = float(np.ptp(given) / given.max()) if given.any() else 0.0
        self._column_weights = np.zeros(len(probe.aspects), np.float32)
        if self._tilt:
            sample = index.points[:: 1 + len(index.points) // 500]
            mean_square = 2 * sample.var(0).sum()
            for columns, weight in zip(slices.values(), given**2 / (given**2).sum(), strict=True):
                self._column_weights[columns] = self._tilt * weight * mean_square

    def scan(self) -> Floats:
        """The distance to each row, quickly. `exact` is free of this rounding."""
        index, point = self._index, self._probe.point
        if not index.space.euclidean:
            parts = (index.points[n : n + _CHUNK] for n in range(0, len(index.points), _CHUNK))
            return np.concatenate([index.space.distances(point[None], part)[0] for part in parts])
        squared = index.squared_distances(point)
        if self._tilt and index.aspects is not None:
            squared *= 1 - self._tilt
            for first in range(0, len(squared), _CHUNK):
                offsets = index.aspects[first : first + _CHUNK] - self._probe.aspects
                squared[first : first + _CHUNK] += (
                    np.square(offsets, out=offsets) @ self._column_weights
                )
        return np.sqrt(np.maximum(squared, 0, out=squared), out=squared)

    def scan_near(self, allowed: Bools | None, count: int) -> Floats:
        """`scan`, with infinity for most of the sounds that are far, or not `allowed`.

        It measures every window, the `typical_rows`, and the nearest sounds that have a class.
        """
        index, point = self._index, self._probe.point
        if self._tilt or not index.sketcher or index.sketches is None:
            return self.scan()
        weights, sounds = index.sketcher.weights(point), len(index.ids)
        wanted = max(int(_MEASURED_SHARE * sounds), _LEAST_MEASURED, 8 * count)
        read = max(int(_READ_SHARE * sounds), _LEAST_READ, 4 * wanted)

        def nearest(among: Bools | None) -> Ints:
            assert index.sketches is not None
            if among is not None:  # a filter may leave only sounds of the far cells
                rough = products(index.sketches, weights, np.matmul)[:sounds]
                return lowest_rows(np.where(among, rough, np.inf), wanted)
            rows = index.sounds_by_cell.nearest(weights, read)
            return rows[lowest_rows(gathered_products(index.sketches, weights, rows), wanted)]

        rows = nearest(allowed)
        if np.count_nonzero(index.labels[rows] != UNLABELLED) <= len(self._probe.own_ids):
            has_class = index.labels != UNLABELLED
            rows = np.r_[rows, nearest(has_class if allowed is None else has_class & allowed)]
        rows = np.concatenate([rows, index.typical_rows])
        along = gathered_products(index.points, point, rows)
        found = np.full(len(index.points), np.inf, np.float32)
        found[rows] = np.sqrt(np.maximum(index.norms[rows] - 2 * along + point @ point, 0))
        found[sounds:] = np.sqrt(np.maximum(index.squared_distances(point, sounds), 0))
        return found

    def offsets(self, rows: Ints) -> Floats:
        """The rows' coordinates with the probe at the origin. For Euclidean spaces.

        Rows past the index's last stand for the probe's copies, here and below.
        """
        offsets = self._points(rows) - self._probe.point
        if not self._tilt:
            return offsets
        by_aspect = self._aspect_offsets(rows) * np.sqrt(self._column_weights)
        return np.hstack([offsets * np.float32(np.sqrt(1 - self._tilt)), by_aspect])

    def exact(self, rows: Ints) -> Floats:
        if self._index.space.euclidean:
            return np.linalg.norm(self.offsets(rows).astype(np.float64), axis=1)
        return self._index.space.distances(self._probe.point[None], self._points(rows))[0]

    def closeness(self, rows: Ints) -> list[dict[str, float]]:
        """Per aspect: 1 for the same, 0 for as far apart as two sounds are on average."""
        slices = self._index.space.aspect_slices
        if not slices:
            return [{} for _ in rows]
        offsets = self._aspect_offsets(rows)
        apart = np.array([np.linalg.norm(offsets[:, part], axis=1) for part in slices.values()])
        return [dict(zip(slices, each, strict=True)) for each in (1 - apart.T).clip(0).tolist()]

    def likeness(self, rows: Ints) -> list[float | None]:
        """For ranked rows. Lines shuffle near ties, so the figures are put in falling order."""
        found = self._index.space.likeness(np.sort(self.exact(rows))) if len(rows) else None
        return [None] * len(rows) if found is None else found.tolist()

    def _points(self, rows: Ints) -> Floats:
        return _take(self._index.points, [copy.place.point for copy in self._probe.copies], rows)

    def _aspect_offsets(self, rows: Ints) -> Floats:
        assert self._index.aspects is not None
        further = [copy.place.aspects for copy in self._probe.copies]
        return _take(self._index.aspects, further, rows) - self._probe.aspects


def _take(matrix: Matrix, further: list[Floats], rows: Ints) -> Floats:
    taken = matrix[np.minimum(rows, len(matrix) - 1)]
    for place in np.flatnonzero(rows >= len(matrix)):
        taken[place] = further[rows[place] - len(matrix)]
    return taken
