"""Carries over from a damaged library the classes and favourites that its backup lacks."""

import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from soundbrowser.library.basics.database import connect, with_companions
from soundbrowser.library.store.classes import NO_CLASS, named_class

_UNREADABLE = (sqlite3.DatabaseError, UnicodeDecodeError)
_SMALLEST_ROW_BYTES = 40
_PAGE_BYTES = 4096


@contextmanager
def open_wreck(path: Path, scratch: Path, donors: Sequence[Path]) -> Iterator[sqlite3.Connection]:
    """Where its first page is spoiled, a copy at `scratch` borrows that of one of `donors`.

    That page only says where the tables start, which is the same in libraries made the same way.
    """
    for donor in (None, *donors):
        if donor:
            _graft(path, donor, scratch)
        elif not path.stat().st_size:
            continue  # SQLite would delete an empty file's WAL
        with closing(connect(scratch if donor else path, "mode=ro")) as wreck:
            _rows(wreck, "PRAGMA writable_schema = ON")  # lets SQLite read a truncated file
            if _rows(wreck, "SELECT 1 FROM folders WHERE typeof(path) = 'blob'"):
                yield wreck
                return
    with closing(sqlite3.connect(":memory:")) as nothing:
        yield nothing


def _graft(wreck: Path, donor: Path, copy: Path) -> None:
    for source, target in zip(with_companions(wreck), with_companions(copy), strict=True):
        target.unlink(missing_ok=True)
        if source.exists():
            shutil.copyfile(source, target)
    with donor.open("rb") as file:
        page = bytearray(file.read(_PAGE_BYTES))
    page[18:20] = b"\2\2"  # WAL mode
    page[28:32] = bytes(4)  # no page count, so the file's own size counts
    with copy.open("rb+") as file:
        file.write(page)


def salvage(wreck: sqlite3.Connection, restored: sqlite3.Connection, wreck_bytes: int) -> None:
    """Call it inside a transaction of `restored`. Whatever cannot be read stays as it is."""
    for number, path, rule in _rows(wreck, "SELECT id, path, class_rule FROM folders"):
        if isinstance(path, bytes) and isinstance(rule, str):
            # By id: a folder that was relocated is still the same folder.
            add = "INSERT OR IGNORE INTO folders (id, path, class_rule) VALUES (?, ?, ?)"
            restored.execute(add, (number, path, rule))
            restored.execute("UPDATE OR IGNORE folders SET path = ? WHERE id = ?", (path, number))
    folders = dict(restored.execute("SELECT id, path FROM folders"))
    names = dict(restored.execute("SELECT id, name FROM classes"))
    names |= _rows(wreck, "SELECT id, name FROM classes WHERE typeof(name) = 'text'")

    highest = restored.execute("SELECT ifnull(max(id), 0) FROM sounds").fetchone()[0]
    for folder, relative, size, given, favourite, number in _sounds(wreck, highest, wreck_bytes):
        is_named = given in (None, NO_CLASS) or given in names
        if not (is_named and folder in folders and favourite in (0, 1) and relative and size):
            continue
        marks = (named_class(restored, names[given]) if given else given, favourite)
        known = restored.execute(
            "UPDATE sounds SET user_class = ?, favourite = ? WHERE id = ?", (*marks, number)
        )
        if not known.rowcount and marks != (None, 0):
            # The next scan finds the file, and gives it these.
            restored.execute(
                "REPLACE INTO departures VALUES (?, ?, ?, ?, ?)", (folder, relative, size, *marks)
            )


def _sounds(wreck: sqlite3.Connection, highest: int, wreck_bytes: int) -> Iterator[Sequence[Any]]:
    """One at a time, because a plain scan would end at the first bad page."""
    last = "SELECT seq FROM sqlite_sequence WHERE name = 'sounds' AND typeof(seq) = 'integer'"
    limit = highest + wreck_bytes // _SMALLEST_ROW_BYTES
    for (counted,) in _rows(wreck, last):
        limit = min(limit, max(highest, counted))
    one = "SELECT folder_id, relative, size, user_class, favourite, id FROM sounds WHERE id = ?"
    for number in range(1, limit + 1):
        yield from _rows(wreck, one, number)


def _rows(wreck: sqlite3.Connection, sql: str, *parameters: int) -> list[Any]:
    try:
        return wreck.execute(sql, parameters).fetchall()
    except _UNREADABLE:
        return []
