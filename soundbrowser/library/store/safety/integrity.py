"""Whether a library's file is whole."""

import sqlite3
from collections import deque
from contextlib import closing
from pathlib import Path

from soundbrowser.library.basics.database import connect, is_damage


class Damaged(sqlite3.DatabaseError):
    """Damage that a check found, where SQLite itself raised nothing."""

    sqlite_errorcode = sqlite3.SQLITE_CORRUPT


def check_pages(connection: sqlite3.Connection) -> None:
    """Raises if the file's structure is damaged."""
    _expect_ok(connection, "quick_check")


def check_contents(connection: sqlite3.Connection) -> None:
    """Also compares the indexes with the tables, and reads all text. Several times as slow."""
    _expect_ok(connection, "integrity_check")
    for table, text in connection.execute(
        """SELECT tables.name, group_concat('ifnull("' || columns.name || '", '''')', ' || ')
        FROM sqlite_master AS tables, pragma_table_info(tables.name) AS columns
        WHERE tables.type = 'table' AND columns.type = 'TEXT' GROUP BY 1"""
    ).fetchall():
        deque(connection.execute(f'SELECT {text} FROM "{table}"'), maxlen=0)


def _expect_ok(connection: sqlite3.Connection, pragma: str) -> None:
    found = connection.execute(f"PRAGMA {pragma}(1)").fetchall()
    if found != [("ok",)]:
        raise Damaged(found)


def is_intact_copy(path: Path) -> bool:
    """For a file that nobody writes to, such as a backup."""
    try:
        with closing(connect(path, "immutable=1&mode=ro")) as connection:
            check_contents(connection)
            return bool(connection.execute("SELECT * FROM revisions").fetchall())
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        if is_damage(error) or not path.exists():
            return False
        raise
