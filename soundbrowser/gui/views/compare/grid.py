"""The grid of scores: a row per feature set, a column per method."""

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QKeyEvent, QMouseEvent, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from soundbrowser.evaluation.comparing.measures import MEASURES, Measure
from soundbrowser.evaluation.comparing.result import Result, Skipped
from soundbrowser.features.registry import feature_set
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.series import series_colour
from soundbrowser.gui.kit.plotting.stepping import ARROWS
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.painting import LEFT, RIGHT
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.sound_model import Index
from soundbrowser.gui.views.compare.state import SIDES, Board, Cell, title_of
from soundbrowser.models.methods import method

_CENTRE = Qt.AlignmentFlag.AlignCenter
_SECOND = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.ShiftModifier
    | Qt.KeyboardModifier.MetaModifier
)


def _score_text(measure: Measure, result: Result) -> str:
    value = measure.of(result)
    return f"{100 * value:.1f}%" if measure.is_share else f"{value:.2f}"


class ScoreGrid(QTableWidget):
    """A click or an arrow key opens a cell; with Ctrl or Shift, it opens beside the first."""

    def __init__(self, board: Board) -> None:
        super().__init__()
        configured(self, accessibleName="Scores", showGrid=False, tabKeyNavigation=False)
        self.board = board
        self.measure = MEASURES["accuracy"]
        self.merits: dict[Cell, float] = {}
        """From 0 for the worst result to 1 for the best."""
        self.features: tuple[str, ...] = ()
        self.methods: tuple[str, ...] = ()
        self.setItemDelegate(_Tiles(self))
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setStyleSheet("QHeaderView::section { border: none; padding: 2px 4px; }")
        self.verticalHeader().setDefaultAlignment(LEFT)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 11)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setSectionsClickable(False)
        board.changed.connect(self.refresh)
        board.opened_changed.connect(self.viewport().update)

    def show_measure(self, measure: Measure) -> None:
        self.measure = measure
        self.refresh()

    @property
    def shows_spread(self) -> bool:
        has_spread = any(result.predictions.spread is not None for result in self.board.opened)
        return has_spread and self.measure is MEASURES["accuracy"]

    def refresh(self) -> None:
        request = self.board.request
        if request and (request.features, request.methods) != (self.features, self.methods):
            self.features, self.methods = request.features, request.methods
            self._lay_out()
        sign = 1 if self.measure.is_share else -1
        values = {
            cell: sign * self.measure.of(outcome)
            for cell, outcome in self.board.cells.items()
            if isinstance(outcome, Result)
        }
        # The random floor would squeeze all real methods into one shade.
        real = [value for cell, value in values.items() if cell[1] != "random"]
        low, high = min(real, default=0), max(real, default=0)
        self.merits = {
            cell: 0 if cell[1] == "random" else (value - low) / (high - low) if high > low else 1
            for cell, value in values.items()
        }
        for row, features in enumerate(self.features):
            for place, name in enumerate(self.methods):
                self.setItem(row, place, self._item(self.board.cells.get((features, name))))

    def _lay_out(self) -> None:
        self.setRowCount(len(self.features))
        self.setColumnCount(len(self.methods))
        for row, features in enumerate(map(feature_set, self.features)):
            self.setVerticalHeaderItem(row, _titled(f" {features.title} ", features.summary))
        for place, how in enumerate(map(method, self.methods)):
            self.setHorizontalHeaderItem(place, _titled(_on_two_lines(how.title), how.summary))
        self._fit_columns()

    def _item(self, outcome: Result | Skipped | None) -> QTableWidgetItem:
        if isinstance(outcome, Result):
            lines = [f"{each.title}: {_score_text(each, outcome)}" for each in MEASURES.values()]
            return _titled(
                _score_text(self.measure, outcome), "\n".join([title_of(outcome), *lines])
            )
        if outcome:
            return _titled("n/a", outcome.reason)
        return _titled("…", "Waiting") if self.board.job.running else _titled("", "Not run")

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def _fit_columns(self) -> None:
        share = min((self.viewport().width() - 6) // max(self.columnCount(), 1), 150)
        narrowest = self.fontMetrics().horizontalAdvance("A 100.0% ") + 12
        for place in range(self.columnCount()):
            header = self.horizontalHeader().sectionSizeHint(place)
            self.setColumnWidth(place, max(share, narrowest, header))

    def full_size(self) -> QSize:
        rows, columns = self.verticalHeader(), self.horizontalHeader()
        return QSize(
            rows.sizeHint().width() + 125 * self.columnCount() + 8,
            columns.sizeHint().height() + rows.length() + 8,
        )

    def result_at(self, row: int, place: int) -> Result | None:
        if not (0 <= row < self.rowCount() and 0 <= place < self.columnCount()):
            return None
        outcome = self.board.cells.get((self.features[row], self.methods[place]))
        return outcome if isinstance(outcome, Result) else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        beside = bool(event.modifiers() & _SECOND) or event.button() == Qt.MouseButton.RightButton
        self._open(index.row(), index.column(), beside)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in ARROWS or not self.board.opened:
            event.ignore()
            return
        beside = bool(event.modifiers() & _SECOND)
        start = self.board.opened[-1 if beside else 0]
        row, place = self.features.index(start.features), self.methods.index(start.method)
        right, down = ARROWS[event.key()]
        for step in range(1, max(self.rowCount(), self.columnCount())):
            if self._open(row + step * down, place + step * right, beside):
                break

    def _open(self, row: int, place: int, beside: bool) -> bool:
        if result := self.result_at(row, place):
            (self.board.open_beside if beside else self.board.open)(result)
            self.setCurrentCell(row, place)
        return result is not None


class _Tiles(QStyledItemDelegate):
    def __init__(self, grid: ScoreGrid) -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: Index,
    ) -> None:
        grid, colours = self._grid, theme.colours()
        result = grid.result_at(index.row(), index.column())
        merit = grid.merits.get((result.features, result.method), 0) if result else 0
        tile = option.rect.adjusted(1, 1, -1, -1)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        fill = QColor(colours.accent if result else colours.window)
        fill.setAlphaF(0.05 + 0.4 * merit**2 if result else 0.6)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawRoundedRect(tile, 4, 4)
        font = QFont(option.font)
        font.setBold(merit == 1)
        painter.setFont(font)
        painter.setPen(QColor(colours.text if result else colours.muted))
        spread = result.predictions.spread if result else None
        metrics = painter.fontMetrics()
        if (
            spread is not None
            and grid.measure is MEASURES["accuracy"]
            and tile.width() > option.fontMetrics.horizontalAdvance("A 100.0% ±10.0") + 14
        ):
            edge = tile.center().x() + metrics.horizontalAdvance("00")
            before = QRect(tile.left(), tile.top(), edge - tile.left(), tile.height())
            painter.drawText(before, RIGHT, index.data())
            font.setBold(False)
            font.setPointSizeF(font.pointSizeF() - 1)
            painter.setFont(font)
            painter.setOpacity(0.7)
            painter.drawText(
                tile.adjusted(before.width() + 4, 0, 0, 0), LEFT, f"±{100 * spread:.1f}"
            )
            painter.setOpacity(1)
        else:
            painter.drawText(tile.adjusted(8, 0, 0, 0), _CENTRE, index.data())
        for side, opened in enumerate(grid.board.opened):
            if opened is result:
                _mark(painter, tile, side, lettered=len(grid.board.opened) > 1)
        painter.restore()


def _mark(painter: QPainter, tile: QRect, side: int, *, lettered: bool) -> None:
    colour = QColor(series_colour(side))
    painter.setPen(QPen(colour, 2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(QRectF(tile).adjusted(1, 1, -1, -1), 4, 4)
    if lettered:
        tab = QRect(tile.left() + 1, tile.top() + 1, 12, tile.height() - 2)
        painter.fillRect(tab, colour)
        painter.setPen(QColor(theme.colours().on_accent))
        painter.drawText(tab, _CENTRE, SIDES[side])


def _titled(text: str, tip: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setToolTip(tooltip(tip))
    item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, tip)
    return item


def _on_two_lines(title: str) -> str:
    spaces = [place for place, letter in enumerate(title) if letter == " "]
    if not spaces:
        return title
    middle = min(spaces, key=lambda place: abs(2 * place - len(title)))
    return f"{title[:middle]}\n{title[middle + 1 :]}"
