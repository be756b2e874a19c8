"""Carries over from a damaged library what the user set and its backup lacks."""

import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from soundbrowser.library.basics.database import connect, marks, with_companions
from soundbrowser.library.store.classes import NO_CLASS, class_key, named_class
from soundbrowser.library.store.schema import MARKS

_UNREADABLE = (sqlite3.DatabaseError, UnicodeDecodeError)
_SMALLEST_ROW_BYTES = 40
_PAGE_BYTES = 4096


@contextmanager
def open_wreck(path: Path, scratch: Path, donors: Sequence[Path]) -> Iterator[sqlite3.Connection]:
    """Where its first page is spoiled, a copy at `scratch` gets one made from `donors`.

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
    page = bytearray(_first_page(donor))
    for source, target in zip(with_companions(wreck), with_companions(copy), strict=True):
        target.unlink(missing_ok=True)
        if source.exists():
            shutil.copyfile(source, target)
    page[18:20] = b"\2\2"  # WAL mode
    page[28:32] = bytes(4)  # no page count, so the file's own size counts
    with copy.open("rb+") as file:
        file.write(page)


def _first_page(donor: Path) -> bytes:
    """Just the tables' stored columns and where each starts: a whole schema overflows the page."""
    with (
        closing(connect(donor, "immutable=1&mode=ro")) as source,
        closing(sqlite3.connect(":memory:", isolation_level=None)) as bare,
    ):
        bare.execute("CREATE TABLE begun (x)")  # sets the header's encoding and schema format
        bare.execute("PRAGMA writable_schema = ON")
        bare.execute("DELETE FROM sqlite_master")
        tables = "SELECT name, rootpage FROM sqlite_master WHERE type = 'table'"
        for table, root in source.execute(tables).fetchall():
            columns = ",".join(
                "id INTEGER PRIMARY KEY"
                if name == "id"
                else name + (f" DEFAULT {unset}" if unset else "")
                for name, unset in source.execute(
                    "SELECT name, dflt_value FROM pragma_table_info(?)", (table,)
                )
            )
            bare.execute(
                "INSERT INTO sqlite_master VALUES ('table', ?1, ?1, ?2, ?3)",
                (table, root, f"CREATE TABLE {table}({columns})"),
            )
        return bare.serialize()[:_PAGE_BYTES]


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
    # A library of an earlier format has only some of them.
    columns = [name for name in MARKS if _rows(wreck, f"SELECT count({name}) FROM sounds WHERE 0")]
    listed, unset = ", ".join(columns), [MARKS[name] for name in columns]
    for number, folder, relative, size, *marked in _sounds(wreck, listed, highest, wreck_bytes):
        given, favourite = marked[:2]
        is_named = given in (None, NO_CLASS) or given in names
        if not (is_named and folder in folders and favourite in (0, 1) and relative and size):
            continue
        marked[0] = named_class(restored, names[given]) if given else given
        known = restored.execute(
            f"UPDATE sounds SET ({listed}) = ({marks(columns)}) WHERE id = ?", (*marked, number)
        )
        if not known.rowcount and marked != unset:
            # The next scan finds the file, and gives it these.
            restored.execute(
                f"REPLACE INTO departures (folder_id, relative, size, {listed}) "
                f"VALUES (?, ?, ?, {marks(columns)})",
                (folder, relative, size, *marked),
            )
    for name, place in _rows(wreck, "SELECT name, user_place FROM classes"):
        if isinstance(name, str) and place in (None, 0, 1):
            overrule = "UPDATE classes SET user_place = ? WHERE key = ?"
            restored.execute(overrule, (place, class_key(name)))


def _sounds(
    wreck: sqlite3.Connection, columns: str, highest: int, wreck_bytes: int
) -> Iterator[Sequence[Any]]:
    """One at a time, because a plain scan would end at the first bad page."""
    last = "SELECT seq FROM sqlite_sequence WHERE name = 'sounds' AND typeof(seq) = 'integer'"
    limit = highest + wreck_bytes // _SMALLEST_ROW_BYTES
    for (counted,) in _rows(wreck, last):
        limit = min(limit, max(highest, counted))
    one = f"SELECT id, folder_id, relative, size, {columns} FROM sounds WHERE id = ?"
    for number in range(1, limit + 1):
        yield from _rows(wreck, one, number)


def _rows(wreck: sqlite3.Connection, sql: str, *parameters: int) -> list[Any]:
    try:
        return wreck.execute(sql, parameters).fetchall()
    except _UNREADABLE:
        return []
