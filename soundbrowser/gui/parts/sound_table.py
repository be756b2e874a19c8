"""A table of sounds that stays fluid at any length."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QTableView,
)

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.lanes import right_of_way
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.dragging import MOST_DRAGGED
from soundbrowser.gui.kit.widgets.painting import LEFT, RIGHT, draw_text
from soundbrowser.gui.kit.widgets.picking import ENTER, SecondClick, pick_current_first
from soundbrowser.gui.parts.drag_out import drag_sounds
from soundbrowser.gui.parts.sound_cells import draw_cell
from soundbrowser.gui.parts.sound_columns import COLUMNS
from soundbrowser.gui.parts.sound_model import Index, SoundModel
from soundbrowser.gui.state.session import Session
from soundbrowser.library.contents.sounds import Sound, get_sounds

_MOST_RANGES = 300
"""Qt's selections slow down with the number of separate runs of rows."""
_FEW_ROWS = 50
_SIDEWAYS = {Qt.Key.Key_Left: -120, Qt.Key.Key_Right: 120}
_Hint = QAbstractItemView.ScrollHint
_Move = QAbstractItemView.CursorAction


class SoundTable(QTableView):
    """Its selection is the session's. `picked` follows the user's clicks and keys alone."""

    picked = Signal(object)
    """The one `Sound` that is now selected."""
    picked_many = Signal()
    opened = Signal(object)
    """A double click or Enter."""

    def __init__(
        self, session: Session, name: str, keys: Sequence[str], numeric: Collection[str] = ()
    ) -> None:
        super().__init__()
        configured(
            self, accessibleName=name, showGrid=False, wordWrap=False, tabKeyNavigation=False
        )
        self.session = session
        self._by_user = False
        self._second_click = SecondClick(self, self._announce)
        self.sounds = SoundModel(session, keys, numeric, self)
        self.sounds.arrived.connect(self.viewport().update)
        self.setModel(self.sounds)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setDragEnabled(True)
        # So that scrolling moves the rows that are there, and paints only the new ones.
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 11)
        header = self.horizontalHeader()
        header.setMinimumSectionSize(24)
        # With the table's own selection, a header walks every selected row to paint itself.
        header.setSelectionModel(QItemSelectionModel(self.sounds, header))
        for place, key in enumerate(keys):
            header.resizeSection(place, COLUMNS[key].width if key in COLUMNS else 120)
        self._by_user = True
        session.catalogue.changed.connect(self._read_again)
        # Rebuilding a lost cache brings the thumbnails back, and leaves the library as it was.
        session.indexing.job.ended.connect(self._read_again)
        self.doubleClicked.connect(self._open)

    def set_ids(
        self, ids: Sequence[int] | Ints, extra: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        """Keeps the selection and the scroll position."""
        ids = np.asarray(ids, np.int64)
        self.sounds.extra = extra or {}
        if not np.array_equal(ids, self.sounds.ids):
            selected, current = self.selected_ids(), self.current_sound()
            top = self.verticalScrollBar().value()
            self.sounds.replace(ids)
            self.highlight(selected, current.id if current else None)
            self.updateGeometries()
            self.verticalScrollBar().setValue(top)
        self.viewport().update()

    def selected_ids(self) -> Ints:
        parts = [self.sounds.ids[top : bottom + 1] for top, bottom in self._selected_runs()]
        return np.concatenate(parts) if parts else self.sounds.ids[:0]

    def _selected_runs(self) -> list[tuple[int, int]]:
        selection = self.selectionModel().selection()
        return sorted(
            (run.top(), run.bottom()) for run in map(selection.at, range(selection.size()))
        )

    def current_sound(self) -> Sound | None:
        row = self.currentIndex().row()
        return self.sounds.sound(row) if row >= 0 else None

    def highlight(self, ids: Ints, current: int | None = None) -> None:
        """Shows a selection that was made elsewhere."""
        rows = np.flatnonzero(np.isin(self.sounds.ids, ids))
        runs = np.split(rows, np.flatnonzero(np.diff(rows) > 1)[:_MOST_RANGES] + 1)
        selection = QItemSelection()
        for run in runs[:_MOST_RANGES] if len(rows) else ():
            last = self.sounds.index(int(run[-1]), len(self.sounds.keys) - 1)
            selection.select(self.sounds.index(int(run[0]), 0), last)
        self._by_user = False
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flag.ClearAndSelect)
        if current and len(rows := np.flatnonzero(self.sounds.ids == current)):
            self.selectionModel().setCurrentIndex(self.sounds.index(int(rows[0]), 0), flag.NoUpdate)
        self._by_user = True

    def _read_again(self) -> None:
        self.sounds.forget()
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        """In one call. Qt's own way enters Python six times a cell, and may wait each time."""
        region, exposed, colours = event.region(), event.rect(), theme.colours()
        columns = [
            (key, left, self.columnWidth(place))
            for place, key in enumerate(self.sounds.keys)
            if not self.isColumnHidden(place)
            and exposed.left() - self.columnWidth(place)
            < (left := self.columnViewportPosition(place))
            <= exposed.right()
        ]
        runs, height = self._selected_runs(), self.verticalHeader().defaultSectionSize()
        right = self.horizontalHeader().length() - self.horizontalOffset()
        focused = self.currentIndex().row() if self.hasFocus() else None
        with right_of_way(), QPainter(self.viewport()) as painter:
            self.sounds.prepare(self._rows_in(self.viewport().rect()))
            painter.fillRect(exposed, QColor(colours.panel))
            for row in self._rows_in(exposed):
                top = self.rowViewportPosition(row)
                if not region.intersects(QRect(0, top, right, height)):
                    continue
                if any(start <= row <= end for start, end in runs):
                    painter.fillRect(0, top, right, height, QColor(colours.selection))
                if row == focused:
                    painter.fillRect(0, top, 2, height, QColor(colours.accent))
                if sound := self.sounds.at_hand(row):
                    for key, left, width in columns:
                        area = QRect(left + 6, top, width - 12, height)
                        self.draw_cell(painter, area, sound, row, key)

    def _rows_in(self, area: QRect) -> range:
        first, last = self.rowAt(area.top()), self.rowAt(area.bottom())
        end = len(self.sounds.ids) if last < 0 else last + 1
        return range(first, end) if first >= 0 else range(0)

    def draw_cell(self, painter: QPainter, area: QRect, sound: Sound, row: int, key: str) -> None:
        if key in COLUMNS:
            peaks = self.sounds.thumbnails.get(sound.id)
            draw_cell(painter, area, sound, key, peaks, self.session.catalogue.summary)
        elif text := self.sounds.text(row, key):
            align = RIGHT if key in self.sounds.numeric else LEFT
            draw_text(painter, area, text, theme.colours().text, align)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        for row in (current.row(), previous.row()):  # the mark of the row with the focus
            self.viewport().update(0, self.rowViewportPosition(row), 2, self.rowHeight(row))

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        runs = [each.at(n) for each in (selected, deselected) for n in range(min(each.size(), 3))]
        if len(runs) <= 2 and all(run.height() <= _FEW_ROWS for run in runs):
            super().selectionChanged(selected, deselected)
        else:
            self.viewport().update()  # Qt would walk every selected cell for screen readers
        if self._by_user:
            self._announce()

    def _announce(self) -> None:
        self._second_click.spend()
        ids = self.selected_ids()
        if len(ids) == 1:
            if sound := self.sounds.sound(self._selected_runs()[0][0]):
                self.picked.emit(sound)
        elif len(ids):
            self.picked_many.emit()
        self.session.select(ids)

    def selectedIndexes(self) -> list[QModelIndex]:
        # Qt lists these on each mouse move; one is enough for it to start a drag.
        return [self.currentIndex()] if self.selectionModel().hasSelection() else []

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._second_click.pressed()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._second_click.released(event)

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        """To its row. The columns on show stay as the user left them."""
        sideways = self.horizontalScrollBar().value()
        left = self.columnAt(0)
        super().scrollTo(
            self.sounds.index(index.row(), left if left >= 0 else index.column()), hint
        )
        self.horizontalScrollBar().setValue(sideways)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        self._leave_hidden_column()
        if event.key() in ENTER:
            self._open()
        elif event.key() in _SIDEWAYS:
            bar = self.horizontalScrollBar()
            bar.setValue(bar.value() + _SIDEWAYS[Qt.Key(event.key())])
        elif not pick_current_first(self, event):
            super().keyPressEvent(event)

    def _leave_hidden_column(self) -> None:
        """From one, Qt's arrow keys go nowhere."""
        current = self.currentIndex()
        if self.isColumnHidden(max(current.column(), 0)):
            shown = self.sounds.index(max(current.row(), 0), self.columnAt(0))
            self.selectionModel().setCurrentIndex(shown, QItemSelectionModel.SelectionFlag.NoUpdate)

    def moveCursor(self, action: _Move, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Home and End go to the first and last sound, not column."""
        if action in (_Move.MoveHome, _Move.MoveEnd):
            row = 0 if action == _Move.MoveHome else len(self.sounds.ids) - 1
            return self.sounds.index(row, max(self.currentIndex().column(), 0))
        return super().moveCursor(action, modifiers)

    def keyboardSearch(self, search: str) -> None:
        """Qt would read every row; the search field does this job."""

    def _open(self) -> None:
        if sound := self.current_sound():
            self.opened.emit(sound)

    def startDrag(self, supportedActions: Qt.DropAction) -> None:
        self._second_click.spend()
        sounds = get_sounds(self.session.library, self.selected_ids()[:MOST_DRAGGED])
        drag_sounds(self, self.session, [sound.path for sound in sounds])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not np.isin(self.selected_ids(), self.session.selection).all():
            self.session.select(self.selected_ids())
        self.session.actions.context_menu(self).popup(event.globalPos())


class SoundList(SoundTable):
    """Sounds beside another view: a click plays one, a double click takes it to Browse."""

    def __init__(
        self,
        session: Session,
        name: str,
        keys: Sequence[str] = ("waveform", "name", "class"),
        numeric: Collection[str] = (),
    ) -> None:
        super().__init__(session, name, keys, numeric)
        if "name" in keys:
            stretch = QHeaderView.ResizeMode.Stretch
            self.horizontalHeader().setSectionResizeMode(list(keys).index("name"), stretch)
        self.picked.connect(lambda sound: session.audition(sound.path))
        self.opened.connect(self._browse)

    def _browse(self, sound: Sound) -> None:
        self.session.ask(sound.path, play=False)
        self.session.view_wanted.emit("browse")
