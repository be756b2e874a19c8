"""A point's sketch is its place on the leading principal axes: a sixth as much to read.

The nearest points nearly always have some of the nearest sketches, so a search of many points
measures only those exactly. Sketches fall into cells by k-means, and far cells are never read.
"""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.maths.clustering import k_means, nearest_centres
from soundbrowser.models.maths.principal_axes import principal_axes

WIDTH = 32
"""Of a sketch: its coordinates, and then their squared length."""

_CELLS = 500
_STRIDE = 17


@dataclass(frozen=True, eq=False)
class Sketcher:
    centre: Floats
    axes: Floats
    cell_centres: Floats

    @classmethod
    def fit(cls, points: Floats) -> "Sketcher":
        centre = points.mean(0)
        axes = principal_axes(points - centre, WIDTH - 1)[1]
        places = (points - centre) @ axes
        return cls(centre, axes, k_means(places, _CELLS, np.random.default_rng(0)))

    def sketches(self, points: Floats) -> Floats:
        places = (points - self.centre) @ self.axes
        return np.c_[places, np.einsum("ij,ij->i", places, places)]

    def weights(self, point: Floats) -> Floats:
        """A sketch times these is its squared distance from the point's, less a constant."""
        return np.r_[-2 * (point - self.centre) @ self.axes, 1].astype(np.float32)

    def cells(self, sketches: Floats) -> Ints:
        if not len(sketches):
            return np.empty(0, np.int16)
        return nearest_centres(sketches[:, :-1], self.cell_centres).astype(np.int16)


class Cells:
    """The rows of each cell."""

    def __init__(self, sketcher: Sketcher, cells: Ints) -> None:
        centres = sketcher.cell_centres
        self._centres = np.c_[centres, np.einsum("ij,ij->i", centres, centres)]
        self._sizes = np.bincount(cells, minlength=len(centres))
        self._rows = np.split(np.argsort(cells, kind="stable"), self._sizes.cumsum()[:-1])

    def nearest(self, weights: Floats, count: int) -> Ints:
        """At least `count` rows if there are as many, for a point's `Sketcher.weights`."""
        order = np.argsort(self._centres @ weights)
        enough = np.searchsorted(self._sizes[order].cumsum(), count) + 1
        return np.concatenate([self._rows[cell] for cell in order[:enough].tolist()])


def lowest_rows(scores: Floats, about: int) -> Ints:
    """Ascending rows of the lowest finite scores. A sample sets the limit, and so the count."""
    sample, place = scores[::_STRIDE], about // _STRIDE
    limit = np.partition(sample, place)[place] if place < len(sample) else np.inf
    return np.flatnonzero(scores <= min(limit, np.finfo(scores.dtype).max))
