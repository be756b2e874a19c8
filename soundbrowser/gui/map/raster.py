"""Draws points straight into an image: a painter call for each would take seconds."""

from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage, QPainter, QPolygonF

from soundbrowser.arrays import Bools, Floats, Ints

_MARGIN = 24
"""Pixels beyond each edge, so that a dot may hang over it without a test for each pixel."""
_MOST_PIXELS = 700_000
"""Bounds the work of one layer: more dots are drawn smaller."""


class Raster:
    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self._pixels = np.zeros((height + 2 * _MARGIN, width + 2 * _MARGIN), np.uint32)

    def stamp(self, x: Floats, y: Floats, colours: Ints | int, radius: float) -> None:
        """Dots at pixel positions, in 0xRRGGBB colours. Later ones cover earlier ones."""
        inside = self.contains(x, y)
        stride = self._pixels.shape[1]
        centres = (y[inside].astype(np.intp) + _MARGIN) * stride + x[inside].astype(np.intp)
        centres += _MARGIN
        if not len(centres):
            return
        paint = np.broadcast_to(np.asarray(colours, np.uint32), x.shape)[inside, None]
        radius = min(radius, _MARGIN - 1, np.sqrt(_MOST_PIXELS / len(centres) / np.pi) - 0.5)
        flat = self._pixels.ravel()
        (rim, rim_alpha), (core, core_alpha) = _disc(max(round(radius * 4) / 4, 0.5))
        # A soft rim goes only on bare ground; over another dot it would cut a hole.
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
def _disc(radius: float) -> tuple[tuple[Ints, Ints], ...]:
    """(offsets, alpha in the top byte) of a dot's rim, and of its core."""
    reach = int(radius) + 1
    offsets = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
    cover = np.clip(radius + 0.5 - np.hypot(*offsets.T), 0, 1)
    alpha = (cover * 255).astype(np.uint32) << 24
    parts = (cover > 0.1) & (cover < 1), cover == 1
    return tuple((offsets[part], alpha[part]) for part in parts)


def inside_outline(x: Floats, y: Floats, outline: list[QPointF]) -> Bools:
    """Which pixel positions lie in a closed outline. It is painted once, then looked up."""
    polygon = QPolygonF(outline)
    box = polygon.boundingRect().toAlignedRect()
    if box.isEmpty():
        return np.zeros(len(x), bool)
    mask = QImage(box.size(), QImage.Format.Format_Alpha8)
    mask.fill(0)
    with QPainter(mask) as painter:
        painter.translate(-box.topLeft())
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(Qt.GlobalColor.black)
        painter.drawPolygon(polygon, Qt.FillRule.WindingFill)
    covered = np.frombuffer(mask.constBits(), np.uint8).reshape(box.height(), -1)
    x, y = x - box.left(), y - box.top()
    found = (x >= 0) & (x < box.width()) & (y >= 0) & (y < box.height())
    found[found] = covered[y[found].astype(np.intp), x[found].astype(np.intp)] > 0
    return found
