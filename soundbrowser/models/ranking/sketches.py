"""A point's sketch is its place on the leading principal axes: a sixth as much to read.

The nearest points nearly always have some of the nearest sketches, so a search of many points
measures only those exactly.
"""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.maths.principal_axes import principal_axes

WIDTH = 32
"""Of a sketch: its coordinates, and then their squared length."""

_STRIDE = 17


@dataclass(frozen=True, eq=False)
class Sketcher:
    centre: Floats
    axes: Floats

    @classmethod
    def fit(cls, points: Floats) -> "Sketcher":
        centre = points.mean(0)
        return cls(centre, principal_axes(points - centre, WIDTH - 1)[1])

    def sketches(self, points: Floats) -> Floats:
        places = (points - self.centre) @ self.axes
        return np.c_[places, np.einsum("ij,ij->i", places, places)]

    def weights(self, point: Floats) -> Floats:
        """A sketch times these is its squared distance from the point's, less a constant."""
        return np.r_[-2 * (point - self.centre) @ self.axes, 1].astype(np.float32)


def lowest_rows(scores: Floats, about: int) -> Ints:
    """Ascending rows of the lowest finite scores. A sample sets the limit, and so the count."""
    sample, place = scores[::_STRIDE], about // _STRIDE
    limit = np.partition(sample, place)[place] if place < len(sample) else np.inf
    return np.flatnonzero(scores <= min(limit, np.finfo(scores.dtype).max))
