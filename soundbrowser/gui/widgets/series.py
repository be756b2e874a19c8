"""The look of a plot's first, second and third curve. They differ in more than colour."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from soundbrowser.gui import theme

_STYLES = (Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine, Qt.PenStyle.DotLine)
SYMBOLS = ("o", "t1", "s", "d", "x")
"""pyqtgraph's names for marks that can be told apart at a few pixels."""


def series_colour(number: int) -> str:
    colours = theme.colours()
    return (colours.accent, colours.second, colours.text)[number]


def series_pen(number: int) -> QPen:
    pen: QPen = pg.mkPen(series_colour(number), width=2, style=_STYLES[number])
    return pen


class Swatch(QWidget):
    """A stretch of one curve, to stand before its name."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self._number = number
        self.setAccessibleName(("Solid line", "Dashed line", "Dotted line")[number])
        self.setFixedSize(QSize(24, self.fontMetrics().height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        pen, middle = series_pen(self._number), self.height() // 2 + 1
        pen.setCosmetic(False)
        with QPainter(self) as painter:
            painter.setPen(pen)
            painter.drawLine(QPointF(1, middle), QPointF(self.width() - 1, middle))
