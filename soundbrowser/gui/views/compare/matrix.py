"""A confusion matrix whose class names stay in view while it scrolls."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.stepping import ARROWS
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.painting import RIGHT, draw_dot, draw_text
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.library.basics.text import one_line

Place = tuple[int, int]
"""The true class and the predicted one."""

_CENTRE = Qt.AlignmentFlag.AlignCenter
_LARGEST_CELL = QSize(64, 44)
_SMALLEST_SPECK = QSizeF(2, 2)
_MARGIN = 8


@dataclass(frozen=True)
class _Layout:
    left: int
    top: int
    width: float
    height: float
    """Of one cell."""
    names_on_top: bool


class ConfusionMatrix(QAbstractScrollArea):
    """Rows are true classes. Cells never shrink below their numbers, unless `fitted`."""

    chosen = Signal(object)
    """A `Place`, or None when the marked one is chosen again."""

    def __init__(self) -> None:
        super().__init__()
        configured(self, accessibleName="Confusion matrix", frameShape=QFrame.Shape.NoFrame)
        self.counts: Ints = np.zeros((0, 0), int)
        self.names: list[str] = []
        self._given_names: Sequence[str] = ()
        self.class_ids: Sequence[int | None] = []
        self.in_percent = self.fitted = False
        self.place: Place | None = None
        self._hover: Place | None = None
        self._longest_name = 0
        self._small = self.font()
        self._small.setPointSizeF(self._small.pointSizeF() - 1)
        self._least = QSize(1, 1)
        """The smallest cell that holds the widest number."""
        self._layout = _Layout(0, 0, 1, 1, False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.viewport().setMouseTracking(True)

    def show_counts(
        self, counts: Ints, names: Sequence[str], class_ids: Sequence[int | None]
    ) -> None:
        if names != self._given_names:
            self._given_names, self.names = names, [one_line(name) for name in names]
            self._longest_name = max(map(QFontMetrics(self._small).horizontalAdvance, self.names))
        self.counts, self.class_ids = counts, class_ids
        self._hover = None
        self.mark(None)
        self._lay_out()

    def set_style(self, *, in_percent: bool, fitted: bool) -> None:
        self.in_percent, self.fitted = in_percent, fitted
        self._lay_out()

    def mark(self, place: Place | None) -> None:
        self.place = place
        self.setAccessibleDescription(self._describe(place) if place else "")
        self.viewport().update()

    def full_size(self) -> QSize:
        """Room for every cell and every name."""
        count, names = len(self.names), min(self._longest_name, 200) + 70
        cell = max(self._least.width() + 4, self._least.height() + 4, min(44, 500 // count))
        side = max(names + count * cell, 3 * names)
        return QSize(side, side)

    def cell_rect(self, place: Place) -> QRectF:
        layout = self._layout
        return QRectF(
            layout.left + place[1] * layout.width - self.horizontalScrollBar().value(),
            layout.top + place[0] * layout.height - self.verticalScrollBar().value(),
            layout.width,
            layout.height,
        )

    def text(self, place: Place) -> str:
        count = self.counts[place]
        if not self.in_percent:
            return str(count)
        percent = 100 * count / self.counts[place[0]].sum()
        return "<1" if percent < 1 else f"{percent:.0f}"

    def _lay_out(self) -> None:
        count, room = max(len(self.names), 1), self.viewport().size()
        metrics, names = QFontMetrics(self._small), min(self._longest_name, 200)
        widest = "100" if self.in_percent else str(max(self.counts.max(initial=10), count))
        least = self._least = QSize(metrics.horizontalAdvance(widest) + 5, metrics.height() + 2)
        left = min(names + metrics.horizontalAdvance(str(count)) + 30, int(0.4 * room.width()))
        if 0.28 * room.width() <= (spare := room.width() - count * least.width() - _MARGIN) < left:
            left = spare  # shorter names are better than scrolling for a column or two
        short_top, upright = 2 * least.height() + 10, min(names, int(0.3 * room.height()))
        names_on_top = room.height() - count * (least.height() + 2) > short_top + upright + _MARGIN
        top = short_top + (upright + 6) * names_on_top
        across, down = room.width() - left - _MARGIN, room.height() - top - _MARGIN
        width, height = across / count, down / count
        if not self.fitted:
            width, height = max(width, least.width()), max(height, least.height())
        height = max(min(height, _LARGEST_CELL.height(), 1.3 * width), 0.1)
        width = max(min(width, _LARGEST_CELL.width()), 0.1)
        self._layout = _Layout(left, top, width, height, names_on_top)
        for bar, cell, shown in (
            (self.horizontalScrollBar(), width, across),
            (self.verticalScrollBar(), height, down),
        ):
            bar.setRange(0, max(0, round(count * cell - shown)))
            bar.setPageStep(shown)
            bar.setSingleStep(max(1, round(cell)))
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, layout = self.viewport().rect(), self._layout
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, QColor(theme.colours().panel))
            if not self.names:
                return
            painter.setFont(self._small)
            corner = self.cell_rect((0, 0))
            rows = self._visible(corner.top(), layout.top, area.height(), layout.height)
            columns = self._visible(corner.left(), layout.left, area.width(), layout.width)
            self._paint_titles(painter)
            painter.setClipRect(area.adjusted(layout.left, layout.top, 0, 0))
            self._paint_cells(painter, rows, columns)
            painter.setClipRect(area.adjusted(0, layout.top, 0, 0))
            for row in self._labelled(rows, layout.height, self._least.height() - 2, 0):
                self._paint_row_name(painter, row)
            painter.setClipRect(area.adjusted(layout.left, 0, 0, 0))
            widest = painter.fontMetrics().horizontalAdvance(str(len(self.names))) + 4
            for place in self._labelled(columns, layout.width, widest, 1):
                self._paint_column_name(painter, place)

    def _visible(self, origin: float, start: int, end: int, step: float) -> range:
        return range(
            int((start - origin) / step), min(int((end - origin) / step) + 1, len(self.names))
        )

    def _labelled(self, places: range, step: float, needed: int, axis: int) -> list[int]:
        """Where not all names fit, every few; the marked one displaces its neighbours."""
        every = int(np.ceil(needed / step))
        spaced = [place for place in places if place % every == every // 2]
        if not (marked := self._hover or self.place):
            return spaced
        return [place for place in spaced if abs(place - marked[axis]) >= every] + [marked[axis]]

    def _paint_titles(self, painter: QPainter) -> None:
        layout, line = self._layout, self._least.height()
        across = min(len(self.names) * layout.width, self.viewport().width() - layout.left)
        painter.setPen(QColor(theme.colours().muted))
        title = f"Taken for ({'% of the row' if self.in_percent else 'times'})"
        across = max(across, painter.fontMetrics().horizontalAdvance(title) + 2)
        painter.drawText(QRectF(layout.left, 0, across, line), _CENTRE, title)
        painter.drawText(
            QRect(0, layout.top - line - 4, layout.left - 6, line), RIGHT, "True class"
        )

    def _paint_cells(self, painter: QPainter, rows: range, columns: range) -> None:
        colours, layout, last = theme.colours(), self._layout, len(self.names) - 1
        whole = self.cell_rect((0, 0)).united(self.cell_rect((last, last)))
        painter.fillRect(whole, QColor(colours.window))
        if marked := self._hover or self.place:
            cell = self.cell_rect(marked)
            for band in (
                QRectF(whole.left(), cell.top(), whole.width(), cell.height()),
                QRectF(cell.left(), whole.top(), cell.width(), whole.height()),
            ):
                painter.fillRect(band, QColor(colours.raised))
        has_numbers = layout.width >= self._least.width() and layout.height >= self._least.height()
        totals = self.counts.sum(1)
        shown = self.counts[rows.start : rows.stop, columns.start : columns.stop]
        for row, place in (np.argwhere(shown) + np.array([rows.start, columns.start])).tolist():
            strength = 0.2 + 0.8 * (self.counts[row, place] / totals[row]) ** 0.7
            fill = QColor(colours.accent if row == place else colours.danger)
            fill.setAlphaF(strength if has_numbers else max(strength, 0.45))
            cell = self.cell_rect((row, place))
            cell.setSize(cell.size().expandedTo(_SMALLEST_SPECK))
            painter.fillRect(cell, fill)
            if has_numbers:
                painter.setPen(QColor(colours.on_accent if strength > 0.7 else colours.text))
                painter.drawText(cell, _CENTRE, self.text((row, place)))
        if has_numbers:
            painter.setPen(QColor(colours.panel))
            for row in rows:
                y = round(self.cell_rect((row, 0)).top())
                painter.drawLine(int(whole.left()), y, int(whole.right()), y)
            for place in columns:
                x = round(self.cell_rect((0, place)).left())
                painter.drawLine(x, int(whole.top()), x, int(whole.bottom()))
        if self.place:
            painter.setPen(QPen(QColor(colours.text), 2))
            painter.drawRect(self.cell_rect(self.place).adjusted(1, 1, 0, 0))

    def _ink(self, number: int, axis: int) -> str:
        marked, colours = self._hover or self.place, theme.colours()
        return colours.text if marked and marked[axis] == number else colours.muted

    def _paint_row_name(self, painter: QPainter, row: int) -> None:
        middle, line = round(self.cell_rect((row, 0)).center().y()), self._least.height()
        left, digits = (
            self._layout.left,
            painter.fontMetrics().horizontalAdvance(str(len(self.names))),
        )
        band = QRect(_MARGIN, middle - line // 2, left - _MARGIN - 14, line)
        draw_text(
            painter, band.adjusted(0, 0, -digits - 6, 0), self.names[row], theme.colours().text
        )
        painter.setPen(QColor(self._ink(row, 0)))
        painter.drawText(band, RIGHT, str(row + 1))
        draw_dot(painter, left - 7, middle, theme.class_colour(self.class_ids[row]), 3)

    def _paint_column_name(self, painter: QPainter, place: int) -> None:
        middle, line = round(self.cell_rect((0, place)).center().x()), self._least.height()
        top = self._layout.top
        painter.setPen(QColor(self._ink(place, 1)))
        painter.drawText(QRect(middle - 20, top - line - 9, 40, line), _CENTRE, str(place + 1))
        draw_dot(painter, middle, top - 6, theme.class_colour(self.class_ids[place]), 3)
        if self._layout.names_on_top:
            painter.save()
            painter.translate(middle, top - line - 12)
            painter.rotate(-90)
            band = QRect(0, -line // 2, top - 2 * line - 12, line)
            draw_text(painter, band, self.names[place], theme.colours().text)
            painter.restore()

    def _place_at(self, point: QPoint) -> Place | None:
        corner, layout = self.cell_rect((0, 0)), self._layout
        row = int((point.y() - corner.top()) // layout.height)
        place = int((point.x() - corner.left()) // layout.width)
        inside = point.x() >= layout.left and point.y() >= layout.top
        return (row, place) if inside and max(row, place) < len(self.names) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = self._place_at(event.position().toPoint())
        if place != self._hover:
            self._hover = place
            self.viewport().update()
            text = tooltip(self._describe(place)) if place else ""
            QToolTip.showText(event.globalPosition().toPoint(), text, self)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover = None
        self.viewport().update()

    def _describe(self, place: Place) -> str:
        truth, predicted = (self.names[number] for number in place)
        verdict = "recognised" if place[0] == place[1] else f"taken for {predicted}"
        return (
            f"{truth}\n{verdict}\n{self.counts[place]:,} of {self.counts[place[0]].sum():,} times"
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if place := self._place_at(event.position().toPoint()):
            self.chosen.emit(None if place == self.place else place)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, last = event.key(), len(self.names) - 1
        if key in ENTER:
            self.chosen.emit(None)
        elif key in ARROWS and self.place:
            jumps = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self._go_to(self._stepped(self.place, ARROWS[key][::-1], jumps=bool(jumps)))
        elif key in (*ARROWS, Qt.Key.Key_Home, Qt.Key.Key_End):
            self._go_to((last, last) if key == Qt.Key.Key_End else (0, 0))
        else:
            super().keyPressEvent(event)

    def _stepped(self, place: Place, step: tuple[int, ...], *, jumps: bool) -> Place:
        """The next square, or with `jumps` the next that is not empty; else the same."""
        row, column = place[0] + step[0], place[1] + step[1]
        while 0 <= row < len(self.names) and 0 <= column < len(self.names):
            if not jumps or self.counts[row, column]:
                return row, column
            row, column = row + step[0], column + step[1]
        return place

    def _go_to(self, place: Place) -> None:
        cell, layout, room = self.cell_rect(place), self._layout, self.viewport().size()
        for bar, before, beyond in (
            (self.horizontalScrollBar(), cell.left() - layout.left, cell.right() - room.width()),
            (self.verticalScrollBar(), cell.top() - layout.top, cell.bottom() - room.height()),
        ):
            bar.setValue(bar.value() + round(min(before, 0) + max(beyond, 0)))
        self._hover = None  # a resting pointer would hide where the keys are
        self.chosen.emit(place)
