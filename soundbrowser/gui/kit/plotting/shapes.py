"""The shape of a class's points, so that colour is not the only thing that tells classes apart."""

import math

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter, QPolygonF

from soundbrowser.arrays import Floats, Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import draw_dot

ROUND = 0
_POLYGONS = {1: (3, 90), 2: (4, 0), 3: (3, 270), 4: (4, 45)}
"""The number of sides, and the direction that one of them faces, in degrees clockwise."""
COUNT = 1 + len(_POLYGONS)
WIDEST = 1.6
"""How far a corner reaches, in radii of the disc with the same area."""


def class_shapes(class_ids: Ints) -> Ints:
    return class_ids % COUNT


def _sides(shape: int, radius: float) -> tuple[Floats, float]:
    """The angles that they face, and their distance from the centre."""
    count, first = _POLYGONS[shape]
    angles = math.radians(first) + np.arange(count) * 2 * math.pi / count
    return angles, radius * math.sqrt(math.pi / count / math.tan(math.pi / count))


def depth_inside(shape: int, radius: float, x: Floats, y: Floats) -> Floats:
    """How far places lie within a shape around the origin; negative outside it."""
    if shape == ROUND:
        return radius - np.hypot(x, y)
    angles, distance = _sides(shape, radius)
    return distance - (np.outer(x, np.cos(angles)) + np.outer(y, np.sin(angles))).max(1)


def draw_class_mark(painter: QPainter, centre: QPointF, class_id: int | None) -> None:
    colour, shape, radius = theme.class_colour(class_id), (class_id or 0) % COUNT, 3.8
    if shape == ROUND:
        draw_dot(painter, centre.x(), centre.y(), colour, radius)
        return
    angles, distance = _sides(shape, radius)
    half = math.pi / len(angles)
    corners = [QPointF(math.cos(each + half), math.sin(each + half)) for each in angles.tolist()]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawPolygon(
        QPolygonF([centre + each * (distance / math.cos(half)) for each in corners])
    )
