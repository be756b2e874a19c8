"""The outline that is dragged around sounds, and what it catches."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from soundbrowser.arrays import Bools, Floats
from soundbrowser.gui.kit import theme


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


def draw_lasso(painter: QPainter, outline: list[QPointF]) -> None:
    colour = QColor(theme.colours().accent)
    painter.setPen(QPen(colour, 1))
    colour.setAlphaF(0.15)
    painter.setBrush(colour)
    painter.drawPolygon(QPolygonF(outline), Qt.FillRule.WindingFill)
