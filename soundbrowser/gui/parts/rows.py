"""A read-only table whose cells are text, bars, or anything that can paint itself."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.series import series_colour
from soundbrowser.gui.kit.plotting.shapes import draw_class_mark
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.painting import LEFT, RIGHT, draw_text
from soundbrowser.gui.kit.widgets.picking import pick_current_first
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.sound_model import ROOT, Index
from soundbrowser.library.basics.text import one_line

PADDING = 6


@dataclass(frozen=True)
class Column:
    title: str
    text: Callable[[int], str]
    """A row's text, which is also what a screen reader says."""
    width: int = 0
    """In digits; 0 shares the room that is left."""
    align: Qt.AlignmentFlag = LEFT
    paint: Callable[[QPainter, QRect, int], None] | None = None
    tip: str = ""


def class_column(
    name: Callable[[int], str], class_id: Callable[[int], int | None], *, tip: str = ""
) -> Column:
    def text(place: int) -> str:
        return one_line(name(place))

    def paint(painter: QPainter, area: QRect, place: int) -> None:
        draw_class_mark(painter, QPointF(area.left() + 5, area.center().y() + 1), class_id(place))
        draw_text(painter, area.adjusted(16, 0, 0, 0), text(place), theme.colours().text)

    return Column("Class", text, paint=paint, tip=tip)


def bar_column(
    title: str,
    share: Callable[[int], float],
    text: Callable[[int], str],
    *,
    width: int = 0,
    series: int = 0,
    tip: str = "",
) -> Column:
    """Bars of length `share`, from 0 to 1, with their numbers."""

    def paint(painter: QPainter, area: QRect, place: int) -> None:
        colours = theme.colours()
        figure = QRect(area)
        figure.setWidth(painter.fontMetrics().horizontalAdvance("000.0%") + 2)
        draw_text(painter, figure, text(place), colours.text, RIGHT)
        start = figure.right() + PADDING
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for fill, length in ((colours.border, 1), (series_colour(series), share(place))):
            painter.setBrush(QColor(fill))
            bar = QRectF(start, area.center().y() - 2, max(area.right() - start, 0) * length, 7)
            painter.drawRoundedRect(bar, 2, 2)

    return Column(title, text, width, paint=paint, tip=tip)


class _Model(QAbstractTableModel):
    columns: Sequence[Column] = ()
    count = 0

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        column = self.columns[index.column()]
        if role == Qt.ItemDataRole.ToolTipRole and column.align == LEFT:
            return tooltip(column.text(index.row()))
        return column.text(index.row()) if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        column = self.columns[section]
        answers: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: column.title,
            Qt.ItemDataRole.ToolTipRole: tooltip(column.tip),
            Qt.ItemDataRole.TextAlignmentRole: column.align,
        }
        return answers.get(role)


class _Cells(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        model = index.model()
        assert isinstance(model, _Model)
        column, area = model.columns[index.column()], option.rect.adjusted(PADDING, 0, -PADDING, 0)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(theme.colours().selection))
        if column.paint:
            column.paint(painter, area, index.row())
        else:
            draw_text(painter, area, column.text(index.row()), theme.colours().text, column.align)
        painter.restore()


class Rows(QTableView):
    row_chosen = Signal(int)

    def __init__(self, name: str, header: QHeaderView | None = None) -> None:
        super().__init__()
        configured(self, accessibleName=name, showGrid=False, tabKeyNavigation=False)
        self._model = _Model(self)
        if header:
            self.setHorizontalHeader(header)
        self.setModel(self._model)
        self.setItemDelegate(_Cells(self))
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setMinimumSectionSize(24)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.selectionModel().selectionChanged.connect(self._announce)

    def fill(self, columns: Sequence[Column], count: int) -> None:
        self._model.beginResetModel()
        self._model.columns, self._model.count = columns, count
        self._model.endResetModel()
        header, digit = self.horizontalHeader(), self.fontMetrics().horizontalAdvance("0")
        modes = QHeaderView.ResizeMode
        for place, column in enumerate(columns):
            header.setSectionResizeMode(place, modes.Fixed if column.width else modes.Stretch)
            if column.width:
                header.resizeSection(place, column.width * digit + 2 * PADDING)

    def fit_height(self) -> None:
        """Shows every row, and takes no more room."""
        header = self.horizontalHeader().sizeHint().height()
        self.setFixedHeight(header + self.verticalHeader().length() + PADDING)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not pick_current_first(self, event):
            super().keyPressEvent(event)

    def _announce(self, selected: QItemSelection) -> None:
        if selected.size():
            self.row_chosen.emit(selected.at(0).top())
