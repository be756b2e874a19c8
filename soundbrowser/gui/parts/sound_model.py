"""Any number of sounds as a table model. Only the rows on screen are read from the library."""

import sqlite3
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.widgets.painting import LEFT, RIGHT
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.sound_columns import COLUMNS, SOURCES
from soundbrowser.library.analysing.pictures import thumbnails
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.sounds import Sound, sounds_by_id
from soundbrowser.library.store.store import Store

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()

_PAGE = 40
_MOST_KEPT = 4000
_ROLE = Qt.ItemDataRole
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsDragEnabled


class SoundModel(QAbstractTableModel):
    """`keys` are those of `COLUMNS`; any other is the title of a column whose text is `extra`."""

    def __init__(
        self, library: Store, keys: Sequence[str], numeric: Collection[str], parent: QObject
    ) -> None:
        super().__init__(parent)
        self._library = library
        self.keys = list(keys)
        self.numeric = {*numeric, *(key for key, column in COLUMNS.items() if column.numeric)}
        self.ids: Ints = np.empty(0, np.int64)
        self.extra: Mapping[str, Sequence[str]] = {}
        self._sounds: dict[int, Sound | None] = {}
        self.thumbnails: dict[int, bytes] = {}

    def replace(self, ids: Ints) -> None:
        self.beginResetModel()
        self.ids = ids
        self.endResetModel()

    def forget(self) -> None:
        self._sounds.clear()
        self.thumbnails.clear()

    def sound(self, row: int) -> Sound | None:
        number = int(self.ids[row])
        if number not in self._sounds:
            if len(self._sounds) > _MOST_KEPT:
                self.forget()
            page = self.ids[row - row % _PAGE :][:_PAGE].tolist()
            self._sounds |= dict.fromkeys(page)
            try:
                found = sounds_by_id(self._library, page)
                self._sounds |= found
                self.thumbnails |= thumbnails(self._library, list(found.values()))
            except (sqlite3.Error, OSError):
                pass  # blank rows for now; the catalogue meets the same fault and reports it
        return self._sounds[number]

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
        return _FLAGS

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
