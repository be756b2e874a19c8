"""A table of sounds that stays fluid at any length."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from soundbrowser.arrays import Ints
from soundbrowser.gui import theme
from soundbrowser.gui.icons import icon
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.dragging import MOST_DRAGGED, drag_files
from soundbrowser.gui.widgets.painting import LEFT, RIGHT, draw_class, draw_text, draw_thumbnail
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.widgets.sound_columns import COLUMNS
from soundbrowser.gui.widgets.sound_model import Index, SoundModel
from soundbrowser.library.sounds import Sound, get_sounds

_MOST_RANGES = 300
"""Qt's selections slow down with the number of separate runs of rows."""
_FEW_ROWS = 50
_SELECTED = QStyle.StateFlag.State_Selected
_FOCUSED = QStyle.StateFlag.State_HasFocus


class _Cells(QStyledItemDelegate):
    """Paints straight from the sound: Qt's own delegate asks Python for eight roles a cell."""

    def __init__(self, model: SoundModel) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row, key = index.row(), self._model.keys[index.column()]
        sound, colours = self._model.sound(row), theme.colours()
        cell = option.rect
        if option.state & _SELECTED:
            painter.fillRect(cell, QColor(colours.selection))
        if option.state & _FOCUSED:
            painter.fillRect(0, cell.top(), 2, cell.height(), QColor(colours.accent))
        if sound is None:
            return
        area = cell.adjusted(6, 0, -6, 0)
        if key == "favourite":
            if sound.favourite:
                icon("star-filled", colours.second).paint(painter, area)
        elif key == "waveform" and sound.status != "ok":
            draw_text(
                painter,
                area,
                sound.status,
                colours.muted if sound.status == "pending" else colours.danger,
            )
        elif key == "waveform":
            peaks = self._model.thumbnails.get(sound.id)
            draw_thumbnail(
                painter, area.adjusted(0, 4, 0, -4), peaks, theme.class_colour(sound.class_id)
            )
        elif key == "class":
            draw_class(painter, area, sound, colours.text)
        elif text := self._model.text(row, key):
            is_main = key not in COLUMNS or (
                key in ("name", "reason") and sound.status != "missing"
            )
            align = RIGHT if key in COLUMNS and COLUMNS[key].numeric else LEFT
            draw_text(painter, area, text, colours.text if is_main else colours.muted, align)


class SoundTable(QTableView):
    """Its selection is the session's. `picked` follows the user's clicks and keys alone."""

    picked = Signal(object)
    """The one `Sound` that is now selected."""
    picked_many = Signal()
    opened = Signal(object)
    """A double click or Enter."""

    def __init__(self, session: Session, name: str, keys: Sequence[str]) -> None:
        super().__init__()
        configured(
            self, accessibleName=name, showGrid=False, wordWrap=False, tabKeyNavigation=False
        )
        self.session = session
        self._by_user = self._just_picked = False
        self.sounds = SoundModel(session.library, keys, self)
        self.setModel(self.sounds)
        self.setItemDelegate(_Cells(self.sounds))
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setDragEnabled(True)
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
        for row in np.flatnonzero(self.sounds.ids == current)[:1].tolist():
            self.selectionModel().setCurrentIndex(self.sounds.index(row, 0), flag.NoUpdate)
        self._by_user = True

    def _read_again(self) -> None:
        self.sounds.forget()
        self.viewport().update()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        runs = [each.at(n) for each in (selected, deselected) for n in range(min(each.size(), 3))]
        if len(runs) <= 2 and all(run.height() <= _FEW_ROWS for run in runs):
            super().selectionChanged(selected, deselected)
        else:
            self.viewport().update()  # Qt would walk every selected cell for screen readers
        if self._by_user:
            self._announce()

    def _announce(self) -> None:
        self._just_picked = True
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
        self._just_picked = False
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        on_row = self.indexAt(event.position().toPoint()).isValid()
        if event.button() == Qt.MouseButton.LeftButton and on_row and not self._just_picked:
            self._announce()  # a second click on a sound plays it again

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._open()
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Qt would read every row; the search field does this job."""

    def _open(self) -> None:
        if sound := self.current_sound():
            self.opened.emit(sound)

    def startDrag(self, supportedActions: Qt.DropAction) -> None:
        self._just_picked = True
        sounds = get_sounds(self.session.library, self.selected_ids()[:MOST_DRAGGED])
        drag_files(self, [sound.path for sound in sounds])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not np.isin(self.selected_ids(), self.session.selection).all():
            self.session.select(self.selected_ids())
        self.session.actions.context_menu(self).popup(event.globalPos())


class SoundList(SoundTable):
    """Sounds beside another view: a click plays one, a double click takes it to Browse."""

    def __init__(
        self, session: Session, name: str, keys: Sequence[str] = ("waveform", "name", "class")
    ) -> None:
        super().__init__(session, name, keys)
        if "name" in keys:
            stretch = QHeaderView.ResizeMode.Stretch
            self.horizontalHeader().setSectionResizeMode(list(keys).index("name"), stretch)
        self.picked.connect(lambda sound: session.audition(sound.path))
        self.opened.connect(self._browse)

    def _browse(self, sound: Sound) -> None:
        self.session.ask(sound.path, play=False)
        self.session.view_wanted.emit("browse")
