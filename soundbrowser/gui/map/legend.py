"""What the colours mean: a list of classes, or a ramp."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPaintEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from soundbrowser.gui import theme
from soundbrowser.gui.icons import dot
from soundbrowser.gui.map.colouring import Shades, ramp
from soundbrowser.gui.widgets.painting import draw_dot, draw_text
from soundbrowser.library.summary import ClassCount
from soundbrowser.library.text import one_line

_MOST_CLASSES = 200


class Ramp(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.labels: list[str] = []
        """Bottom to top."""
        self.unknown = 0

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        bar = QRect(14, 16, 14, min(200, self.height() - 70) if self.labels else -16)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.panel))
            if self.labels:
                gradient = QLinearGradient(QPointF(bar.bottomLeft()), QPointF(bar.topLeft()))
                for place, colour in enumerate(stops := ramp()):
                    gradient.setColorAt(place / (len(stops) - 1), colour)
                painter.fillRect(bar, gradient)
            for place, text in enumerate(self.labels):
                self._write(painter, bar.bottom() - place * bar.height() // 2, text)
            if self.unknown:
                draw_dot(painter, 21, bar.bottom() + 30, QColor(colours.muted))
                self._write(painter, bar.bottom() + 30, f"Not known ({self.unknown:,})")

    def _write(self, painter: QPainter, middle: int, text: str) -> None:
        area = QRect(36, middle - 10, self.width() - 40, 20)
        draw_text(painter, area, text, theme.colours().text)


class Legend(QStackedWidget):
    class_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.classes = QListWidget()
        self.classes.setAccessibleName("Classes on the map")
        self.classes.setUniformItemSizes(True)
        self.classes.setIconSize(QSize(12, 12))
        self.classes.setStyleSheet("QListView::item { padding: 2px 4px; }")
        self.classes.setToolTip("Click a class to select its sounds.")
        self.classes.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.classes.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.classes.itemClicked.connect(self._choose)
        self.classes.itemActivated.connect(self._choose)
        self.ramp = Ramp()
        self.addWidget(self.classes)
        self.addWidget(self.ramp)
        self._listed: object = None

    def show_classes(self, classes: Sequence[ClassCount]) -> None:
        self.setCurrentWidget(self.classes)
        if self._listed == (classes, theme.colours()):
            return
        self._listed = classes, theme.colours()
        self.classes.clear()
        largest = set(sorted(classes, key=lambda each: -each.count)[:_MOST_CLASSES])
        for each in filter(largest.__contains__, classes):
            text = f"{one_line(each.name)}  ({each.count:,})"
            item = QListWidgetItem(dot(theme.class_colour(each.id)), text, self.classes)
            item.setData(Qt.ItemDataRole.UserRole, each.id)
        if smaller := len(classes) - len(largest):
            rest = QListWidgetItem(f"and {smaller:,} smaller", self.classes)
            rest.setFlags(Qt.ItemFlag.NoItemFlags)

    def show_ramp(self, shades: Shades, worded: Callable[[float], str]) -> None:
        self.ramp.labels, self.ramp.unknown = [worded(t) for t in shades.ticks], shades.unknown
        self.setCurrentWidget(self.ramp)
        self.ramp.update()

    def _choose(self, item: QListWidgetItem) -> None:
        if (class_id := item.data(Qt.ItemDataRole.UserRole)) is not None:
            self.class_chosen.emit(class_id)
