"""The look of a plot's first, second and third curve. They differ in more than colour."""

from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from soundbrowser.gui.kit import theme

_DASHES: tuple[Sequence[float], ...] = ((), (3, 3), (0.3, 2.2))


def series_colour(number: int) -> str:
    colours = theme.colours()
    return (colours.accent, colours.second, colours.text)[number]


def plot_pen(colour: str, width: float = 1, dashes: Sequence[float] = ()) -> QPen:
    """pyqtgraph's pens count the screen's own pixels, and so are half as wide at 200%."""
    ratio = max(screen.devicePixelRatio() for screen in QGuiApplication.screens())
    pen: QPen = pg.mkPen(colour, width=width * ratio, dash=list(dashes) or None)
    return pen


def series_pen(number: int) -> QPen:
    return plot_pen(series_colour(number), 2, _DASHES[number])


class Swatch(QWidget):
    """A stretch of one curve, to stand before its name."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self._number = number
        self.setAccessibleName(("Solid line", "Dashed line", "Dotted line")[number])
        self.setFixedSize(QSize(26, self.fontMetrics().height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        pen, middle = series_pen(self._number), self.height() // 2 + 1
        with QPainter(self) as painter:
            painter.setPen(pen)
            painter.drawLine(QPointF(1, middle), QPointF(self.width() - 1, middle))
