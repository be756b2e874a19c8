"""What the colours mean: a list of classes, or a ramp."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, QRect, Signal
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import RIGHT, draw_dot, draw_text
from soundbrowser.gui.parts.rows import PADDING, Column, Rows, class_column
from soundbrowser.gui.views.map.colouring import Shades, ramp
from soundbrowser.library.contents.summary import ClassCount

_TALLEST_RAMP = 200


class Ramp(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title = ""
        self.labels: list[str] = []
        """Bottom to top."""
        self.unknown = 0

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, line = theme.colours(), self.fontMetrics().height() + 8
        bar = QRect(PADDING, 2 * line - 4, 14, min(_TALLEST_RAMP, self.height() - 4 * line))
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.panel))
            heading = QRect(PADDING, 0, self.width() - 2 * PADDING, line)
            draw_text(painter, heading, self.title, colours.muted)
            if self.labels:
                gradient = QLinearGradient(QPointF(bar.bottomLeft()), QPointF(bar.topLeft()))
                for place, colour in enumerate(stops := ramp()):
                    gradient.setColorAt(place / (len(stops) - 1), colour)
                painter.fillRect(bar, gradient)
            for place, text in enumerate(self.labels):
                self._write(painter, bar.bottom() - place * bar.height() // 2, text)
            if self.unknown:
                middle = bar.bottom() + line if self.labels else bar.top()
                draw_dot(painter, bar.center().x() + 1, middle, QColor(colours.muted))
                self._write(painter, middle, f"Not known ({self.unknown:,})")

    def _write(self, painter: QPainter, middle: int, text: str) -> None:
        area = QRect(PADDING + 22, middle - 10, self.width() - 34, 20)
        draw_text(painter, area, text, theme.colours().text)


class Legend(QStackedWidget):
    class_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.classes, self.ramp = Rows("Classes on the map"), Ramp()
        self.classes.row_chosen.connect(lambda row: self.class_chosen.emit(self._listed[row].id))
        self.addWidget(self.classes)
        self.addWidget(self.ramp)
        self._listed: Sequence[ClassCount] = ()

    def show_classes(self, title: str, classes: Sequence[ClassCount]) -> None:
        self.setCurrentWidget(self.classes)
        if classes != self._listed:
            self._listed = classes
            names = class_column(
                lambda row: classes[row].name,
                lambda row: classes[row].id,
                tip="Choose one to ring and list its sounds.",
            )
            counts = Column("Sounds", lambda row: f"{classes[row].count:,}", 7, RIGHT)
            self.classes.fill([replace(names, title=title), counts], len(classes))

    def show_ramp(self, title: str, shades: Shades, worded: Callable[[float], str]) -> None:
        self.ramp.title, self.ramp.unknown = title, shades.unknown
        self.ramp.labels = [worded(tick) for tick in shades.ticks]
        self.ramp.setAccessibleName(f"Colour scale: {title}")
        self.ramp.setAccessibleDescription(" to ".join(self.ramp.labels[::2]))
        self.setCurrentWidget(self.ramp)
        self.ramp.update()
