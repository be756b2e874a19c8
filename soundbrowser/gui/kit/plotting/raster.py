"""Draws points straight into an image: a painter call for each would take seconds."""

from functools import cache

import numpy as np
from PySide6.QtGui import QColor, QImage

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.gui.kit.plotting.shapes import COUNT, ROUND, WIDEST, depth_inside

_SMALLEST_SHAPED = 2.25
_MARGIN = 24
"""Pixels beyond each edge, so that a dot may hang over it without a test for each pixel."""
_MOST_PIXELS = 700_000
"""Bounds the work of one layer: more dots are drawn smaller."""


def rgb(colour: QColor | str) -> int:
    return QColor(colour).rgb() & 0xFFFFFF


class Raster:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._pixels = np.zeros((height + 2 * _MARGIN, width + 2 * _MARGIN), np.uint32)

    def stamp(
        self, x: Floats, y: Floats, colours: Ints | int, radius: float, shapes: Ints | None = None
    ) -> None:
        """Points at pixel positions, in 0xRRGGBB colours; round if too small to show `shapes`."""
        inside = self.contains(x, y)
        stride = self._pixels.shape[1]
        centres = (y[inside].astype(np.intp) + _MARGIN) * stride + x[inside].astype(np.intp)
        centres += _MARGIN
        if not len(centres):
            return
        paint = np.broadcast_to(np.asarray(colours, np.uint32), x.shape)[inside, None]
        largest = min((_MARGIN - 2) / WIDEST, np.sqrt(_MOST_PIXELS / len(centres) / np.pi) - 0.5)
        radius = max(round(min(radius, largest) * 4) / 4, 0.5)
        if shapes is None or radius < _SMALLEST_SHAPED:
            self._stamp(centres, paint, ROUND, radius)
            return
        shapes = shapes[inside]
        for shape in range(COUNT):
            alike = shapes == shape
            self._stamp(centres[alike], paint[alike], shape, radius)

    def _stamp(self, centres: Ints, paint: Ints, shape: int, radius: float) -> None:
        flat, stride = self._pixels.ravel(), self._pixels.shape[1]
        (rim, rim_alpha), (core, core_alpha) = _pattern(shape, radius)
        # A soft rim goes only on bare ground; over another point it would cut a hole.
        at = centres[:, None] + rim[:, 0] * stride + rim[:, 1]
        under = flat[at]
        flat[at] = np.where(under >> 24 == 255, under, paint | rim_alpha)
        flat[centres[:, None] + core[:, 0] * stride + core[:, 1]] = paint | core_alpha

    def contains(self, x: Floats, y: Floats) -> Bools:
        return (x >= 0) & (x < self.width) & (y >= 0) & (y < self.height)

    def image(self) -> QImage:
        rows, columns = self._pixels.shape
        whole = QImage(self._pixels.data, columns, rows, QImage.Format.Format_ARGB32)
        return whole.copy(_MARGIN, _MARGIN, self.width, self.height)


@cache
def _pattern(shape: int, radius: float) -> tuple[tuple[Ints, Ints], ...]:
    """(offsets, alpha in the top byte) of a point's rim, and of its core."""
    reach = int(radius * WIDEST) + 1
    offsets = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
    cover = np.clip(depth_inside(shape, radius, offsets[:, 1], offsets[:, 0]) + 0.5, 0, 1)
    alpha = (cover * 255).astype(np.uint32) << 24
    parts = (cover > 0.1) & (cover < 1), cover == 1
    return tuple((offsets[part], alpha[part]) for part in parts)
