"""Changes to the user's own data, recorded so that they can be undone and redone."""

import json
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from soundbrowser.errors import UserError
from soundbrowser.library.contents.folders import Placer, all_folders
from soundbrowser.library.contents.sounds import LISTED
from soundbrowser.library.store.classes import class_key, find_class, name_columns
from soundbrowser.library.store.store import Store

_KEYS = {
    "sounds": "id",
    "classes": "id",
    "departures": "rowid",
    "renamed_folders": "key",
    "settings": "key",
}
_FOLDER_CLASS = Placer.COLUMNS.index("folder_class")


@dataclass(frozen=True)
class Cells:
    """One column of some rows goes from `old` to `new`."""

    table: str
    column: str
    keys: str
    """The rows, as a JSON list."""
    old: Any
    new: Any

    def apply(self, connection: sqlite3.Connection) -> None:
        # A cell that another program has changed in the meantime keeps that later value.
        connection.execute(
            f"UPDATE {self.table} SET {self.column} = ? "
            f"WHERE {_KEYS[self.table]} {LISTED} AND {self.column} IS ?",
            (self.new, self.keys, self.old),
        )


@dataclass(frozen=True)
class Name:
    """A class's name goes from `old` to `new`. It keeps its id, and so its colour."""

    class_id: int
    old: str
    new: str

    def apply(self, connection: sqlite3.Connection) -> None:
        rename = "UPDATE classes SET key = ?, name = ?, words = ?, sort_name = ? WHERE id = ?"
        named = connection.execute("SELECT name FROM classes WHERE id = ?", (self.class_id,))
        (present,) = named.fetchone()
        if class_key(present) != class_key(self.old):
            return
        holder = find_class(connection, self.new)
        if holder in (None, self.class_id):
            connection.execute(rename, (*name_columns(self.new), self.class_id))
            return
        if holder in classes_in_use(connection):
            raise UserError(f"“{present}” cannot become “{self.new}”: that is now another class.")
        # An unused class trades names and is not deleted, because a redo may want it back.
        connection.execute("UPDATE classes SET key = '' WHERE id = ?", (holder,))
        connection.execute(rename, (*name_columns(self.new), self.class_id))
        connection.execute(rename, (*name_columns(present), holder))


Step = Cells | Name


@dataclass(frozen=True)
class Edit:
    """What was done to the library. With no steps, it changed nothing."""

    steps: tuple[Step, ...] = ()
    sounds: int = 0
    """How many sounds it changed."""
    regrouped: tuple[int, ...] = ()
    """Classes whose folders may give another class afterwards."""


def apply(library: Store, edit: Edit) -> Edit:
    """Does or redoes `edit`, whole or not at all."""
    with library.database.writing() as connection:
        for step in edit.steps:
            step.apply(connection)
        if edit.regrouped:
            _regroup(library, connection, edit.regrouped)
    return edit


def undo(library: Store, edit: Edit) -> Edit:
    steps = tuple(replace(step, old=step.new, new=step.old) for step in reversed(edit.steps))
    apply(library, replace(edit, steps=steps))
    return edit


def cells(library: Store, table: str, column: str, keys: Sequence[Any], new: Any) -> list[Cells]:
    """The steps that give these rows the value `new`: one for each value that they now have."""
    key = _KEYS[table]
    groups = library.database.execute(
        f"SELECT json_group_array({key}), {column} FROM {table} "
        f"WHERE {key} {LISTED} AND {column} IS NOT ? GROUP BY 2",
        (json.dumps(keys), new),
    )
    return [Cells(table, column, listed, old, new) for listed, old in groups]


def setting(library: Store, key: str, value: dict[str, Any]) -> tuple[Cells, ...]:
    """The steps that change a setting which starts as an empty mapping."""
    library.database.execute("INSERT OR IGNORE INTO settings VALUES (?, '{}')", (key,))
    return tuple(cells(library, "settings", "value", [key], json.dumps(value)))


def classes_in_use(connection: sqlite3.Connection) -> set[int]:
    used = connection.execute(
        """WITH pairs AS (
            SELECT user_class, folder_class FROM sounds GROUP BY folder_id, directory, 1, 2
        )
        SELECT user_class FROM pairs UNION SELECT folder_class FROM pairs
        UNION SELECT user_class FROM departures UNION SELECT class_id FROM renamed_folders"""
    )
    return {number for (number,) in used if number}


def _regroup(library: Store, connection: sqlite3.Connection, class_ids: Sequence[int]) -> None:
    """Derived afresh, not recorded, so that sounds which arrived after the edit follow too."""
    placers = {folder.id: Placer(connection, folder) for folder in all_folders(library)}
    for folder_id, present, relative, ids in connection.execute(
        f"""SELECT folder_id, folder_class, min(relative), json_group_array(id) FROM sounds
        WHERE folder_class {LISTED} GROUP BY folder_id, directory, folder_class""",
        (json.dumps(class_ids),),
    ).fetchall():
        derived = placers[folder_id].columns(relative)[_FOLDER_CLASS]
        if derived != present:
            Cells("sounds", "folder_class", ids, present, derived).apply(connection)
