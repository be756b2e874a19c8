"""Any number of sounds as a table model. Only the rows on screen are read from the library."""

import sqlite3
import threading
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.widgets.painting import LEFT, RIGHT
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.sound_columns import COLUMNS, SOURCES
from soundbrowser.gui.state.session import Session
from soundbrowser.library.analysing.pictures import thumbnails
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.sounds import Sound, sounds_by_id
from soundbrowser.progress import Progress

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

_Read = tuple[dict[int, Sound | None], dict[int, bytes]]

_PAGE = 40
_PATIENCE_SECONDS = 0.012
_MOST_KEPT = 1000
_ROLE = Qt.ItemDataRole
DRAGGABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsDragEnabled


class SoundModel(QAbstractTableModel):
    """`keys` are those of `COLUMNS`; any other is the title of a column whose text is `extra`."""

    arrived = Signal()
    """Rows that `prepare` did not wait for."""

    def __init__(
        self, session: Session, keys: Sequence[str], numeric: Collection[str], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._library, self._lane = session.library, session.background.lane()
        self.keys = list(keys)
        self.numeric = {*numeric, *(key for key, column in COLUMNS.items() if column.numeric)}
        self.ids: Ints = np.empty(0, np.int64)
        self.extra: Mapping[str, Sequence[str]] = {}
        self._sounds: dict[int, Sound | None] = {}
        self._outdated: dict[int, Sound | None] = {}
        self._awaited: list[int] = []
        self.thumbnails: dict[int, bytes] = {}
        self.destroyed.connect(self._lane.cancel)

    def replace(self, ids: Ints) -> None:
        self.beginResetModel()
        self.ids = ids
        self.endResetModel()

    def forget(self) -> None:
        self._lane.cancel()
        self._outdated, self._sounds = self._sounds or self._outdated, {}

    def sound(self, row: int) -> Sound | None:
        number = int(self.ids[row])
        if number not in self._sounds:
            self._take(self._read(self.ids[row - row % _PAGE :][:_PAGE].tolist()))
        return self._sounds[number]

    def at_hand(self, row: int) -> Sound | None:
        """Without reading, so it may be outdated or lacking."""
        number = int(self.ids[row])
        return self._sounds.get(number, self._outdated.get(number))

    def prepare(self, rows: range) -> None:
        """Reads them on the lane. It waits a moment, which spares the eye a blank frame."""
        wanted = [n for n in self.ids[rows.start : rows.stop].tolist() if n not in self._sounds]
        if not wanted or (self._lane.busy and wanted == self._awaited):
            return
        self._awaited, found, is_read = wanted, [], threading.Event()

        def read(progress: Progress) -> _Read:
            found.append(self._read(wanted))
            is_read.set()
            return found[0]

        self._lane.run(read, self._take_late)
        if is_read.wait(_PATIENCE_SECONDS):
            self._lane.cancel()
            self._take(found[0])

    def _read(self, ids: list[int]) -> _Read:
        sounds: dict[int, Sound | None] = dict.fromkeys(ids)
        try:
            sounds |= (found := sounds_by_id(self._library, ids))
            return sounds, thumbnails(self._library, list(found.values()))
        except (sqlite3.Error, OSError):
            return sounds, {}  # blank for now; the catalogue meets the same fault and reports it

    def _take(self, read: _Read) -> None:
        if len(self.thumbnails) > _MOST_KEPT or len(self._sounds) > _MOST_KEPT:
            # The last to be read may still be on screen.
            self._sounds = dict([*self._sounds.items()][-_MOST_KEPT // 2 :])
            self.thumbnails = {n: self.thumbnails[n] for n in self._sounds.keys() & self.thumbnails}
        self._sounds |= read[0]
        self.thumbnails |= read[1]

    def _take_late(self, read: _Read) -> None:
        self._take(read)
        self.arrived.emit()

    def text(self, row: int, key: str) -> str:
        if key not in COLUMNS:
            return one_line(self.extra[key][row]) if key in self.extra else ""
        sound = self.sound(row)
        return COLUMNS[key].text(sound) if sound else ""

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.ids)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.keys)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return DRAGGABLE

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role == _ROLE.DisplayRole:
            return self.text(index.row(), self.keys[index.column()])
        if role == _ROLE.ToolTipRole and (sound := self.sound(index.row())):
            key = self.keys[index.column()]
            if key in sound.sources:
                return tooltip(f"{self.text(index.row(), key)}, {SOURCES[sound.sources[key]]}")
            if key == "tags" and sound.tags:
                return tooltip("\n".join(sound.tags))
            return tooltip("\n".join(filter(None, [sound.path, sound.label, sound.reason])))
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        key = self.keys[section]
        column = COLUMNS.get(key)
        if role == _ROLE.DisplayRole:
            return (column.short_title or column.title) if column else key
        if role in (_ROLE.AccessibleTextRole, _ROLE.ToolTipRole):
            return column.title if column else key
        if role == _ROLE.TextAlignmentRole:
            return RIGHT if key in self.numeric else LEFT
        return None
