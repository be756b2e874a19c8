"""A ranked list of matches: a click plays one, a double click makes it the query."""

from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QItemSelection,
    QItemSelectionModel,
    QRect,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.lanes import right_of_way
from soundbrowser.gui.kit.panes import follow_switch
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.picking import ENTER, SecondClick, pick_current_first
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.drag_out import drag_sounds
from soundbrowser.gui.parts.sound_model import DRAGGABLE, ROOT, Index
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.browse.matches.match_rows import MatchRows, draw_detailed_match
from soundbrowser.gui.views.browse.matches.plain_rows import (
    PlainColumns,
    draw_divide,
    draw_plain_match,
    plain_columns,
)
from soundbrowser.library.searching.search import Match


class _Model(QAbstractListModel):
    rows = MatchRows()
    details = False

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows.matches)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return DRAGGABLE

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows.matches[index.row()].sound.name
        if role == Qt.ItemDataRole.AccessibleDescriptionRole:
            return self.rows.description(index.row(), details=self.details)
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self.rows.description(index.row(), details=self.details))
        return None


class _Rows(QStyledItemDelegate):
    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self._model = model
        self._columns: dict[int, PlainColumns] = {}
        """For the list's present width."""
        model.modelReset.connect(self._columns.clear)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        line = option.fontMetrics.height()
        height = 2 * line + 9 if self._model.details else line + 11
        return QSize(100, height + self._heading(option, index))

    def _heading(self, option: QStyleOptionViewItem, index: Index) -> int:
        return (option.fontMetrics.height() + 9) * self._model.rows.starts_the_poor(index.row())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        area = QRect(option.rect)
        if heading := self._heading(option, index):
            draw_divide(painter, QRect(0, area.top(), area.width(), heading), index.row())
            area.setTop(area.top() + heading)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(area, QColor(theme.colours().selection))
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.fillRect(0, area.top(), 2, area.height(), QColor(theme.colours().accent))
        painter.save()
        rows, width = self._model.rows, area.width()
        if self._model.details:
            draw_detailed_match(painter, area, rows, index.row())
        else:
            if width not in self._columns:
                self._columns.clear()
                self._columns[width] = plain_columns(rows, option.fontMetrics, width)
            draw_plain_match(painter, area, rows, index.row(), self._columns[width])
        painter.restore()


class MatchList(QListView):
    explained = Signal(str)

    def __init__(self, session: Session, name: str) -> None:
        super().__init__()
        configured(self, accessibleName=name, dragEnabled=True)
        self._session = session
        self._model = _Model(self)
        self._restoring = False
        self._second_click = SecondClick(self, self._pick)
        self.setModel(self._model)
        self.setItemDelegate(_Rows(self._model))
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.doubleClicked.connect(self._make_query)
        follow_switch(session.actions["details"], self._show_details)

    def _show_details(self, on: bool) -> None:
        self._model.details = on
        self.scheduleDelayedItemsLayout()

    @property
    def rows(self) -> MatchRows:
        return self._model.rows

    def show_rows(self, rows: MatchRows, *, keep_place: bool) -> None:
        selected = {match.sound.id for match in self._selected()} if keep_place else set()
        top = self.verticalScrollBar().value() if keep_place else 0
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        # Asking for each row's height takes as long as painting a few.
        self.setUniformItemSizes(not any(map(rows.is_poor, range(len(rows.matches)))))
        self._restoring = True
        for row, match in enumerate(rows.matches):
            if match.sound.id in selected:
                self.selectionModel().setCurrentIndex(
                    self._model.index(row), QItemSelectionModel.SelectionFlag.Select
                )
        self._restoring = False
        self.doItemsLayout()
        self.verticalScrollBar().setValue(top)

    def paintEvent(self, event: QPaintEvent) -> None:
        with right_of_way():
            super().paintEvent(event)

    def _selected(self) -> list[Match]:
        return [self.rows.matches[index.row()] for index in self.selectedIndexes()]

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        if not self._restoring:
            self._pick()

    def _pick(self) -> None:
        self._second_click.spend()
        chosen = self._selected()
        if len(chosen) == 1:
            self._session.audition(chosen[0].sound.path, chosen[0].span)
            self.explained.emit(self.rows.summary(self.selectedIndexes()[0].row()))
        if chosen:
            self._session.select([match.sound.id for match in chosen])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._second_click.pressed()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._second_click.released(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self._make_query()
        elif not pick_current_first(self, event):
            super().keyPressEvent(event)

    def _make_query(self) -> None:
        self._second_click.spend()
        if self.currentIndex().isValid():
            match = self.rows.matches[self.currentIndex().row()]
            self._session.select([match.sound.id])
            self._session.ask(match.sound.path, match.span, play=False)

    def startDrag(self, supportedActions: Qt.DropAction) -> None:
        self._second_click.spend()
        drag_sounds(self, self._session, [match.sound.path for match in self._selected()])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if chosen := self._selected():
            self._session.select([match.sound.id for match in chosen])
            self._session.actions.context_menu(self).popup(event.globalPos())
