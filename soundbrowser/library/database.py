"""SQLite as both the library and the cache use it."""

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

BUSY_SECONDS = 60.0


class Database:
    """One file in WAL mode, with a connection for each thread that uses it."""

    def __init__(self, path: Path, *, pragmas: Sequence[str] = ()) -> None:
        self.path = path
        self.pragmas = pragmas
        self._connections: dict[int, sqlite3.Connection] = {}

    @property
    def connection(self) -> sqlite3.Connection:
        thread = threading.get_ident()
        if thread not in self._connections:
            connection = sqlite3.connect(
                self.path, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
            )
            self._connections[thread] = connection
            for pragma in self.pragmas:
                connection.execute(f"PRAGMA {pragma}")
        return self._connections[thread]

    def execute(self, sql: str, parameters: Sequence[Any] = ()) -> sqlite3.Cursor:
        return self.connection.execute(sql, parameters)

    def value(self, sql: str, parameters: Sequence[Any] = ()) -> Any:
        """The first column of the first row, or None."""
        rows = self.execute(sql, parameters).fetchall()
        return rows[0][0] if rows else None

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """A transaction that applies whole or not at all. Nested ones join the outer one."""
        connection = self.connection
        if connection.in_transaction:
            yield connection
            return
        connection.execute("BEGIN IMMEDIATE")
        try:
            yield connection
            connection.commit()
        except BaseException:
            connection.rollback()
            raise

    def use_wal(self) -> None:
        try:
            self.execute("PRAGMA journal_mode = WAL")
        except sqlite3.OperationalError as error:
            # SQLite does not wait here. Whoever holds the lock is making the same switch.
            if error_code(error) != sqlite3.SQLITE_BUSY:
                raise

    @property
    def was_changed(self) -> bool:
        return any(connection.total_changes for connection in list(self._connections.values()))

    def close(self) -> None:
        while self._connections:
            self._connections.popitem()[1].close()


def error_code(error: BaseException) -> int:
    """SQLite's primary result code, or 0 for any other error."""
    return (getattr(error, "sqlite_errorcode", 0) or 0) & 0xFF


def is_damage(error: BaseException) -> bool:
    return error_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def with_companions(path: Path) -> list[Path]:
    """A database's file, and the two that WAL keeps beside it."""
    return [path.with_name(path.name + suffix) for suffix in ("", "-wal", "-shm")]


def chunks(items: Sequence[Any], size: int = 500) -> Iterator[Sequence[Any]]:
    for first in range(0, len(items), size):
        yield items[first : first + size]


def marks(items: Sequence[Any]) -> str:
    return ",".join("?" * len(items))
