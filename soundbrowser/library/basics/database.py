"""SQLite as both the library and the cache use it."""

import os
import shutil
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

BUSY_SECONDS = 60.0

_HEADER_BYTES = 100
_STEPS_BETWEEN_CHECKS = 500_000
_SIGNS_OF_DAMAGE = ("Could not decode to UTF-8", "unsupported file format", "no such table")
"""What SQLite says, with no code of its own, of spoiled text, a spoiled header, an emptied file."""


class Database:
    """One file in WAL mode, with a connection for each thread that uses it.

    One that this user may not write to can still be read.
    """

    def __init__(self, path: Path, *, pragmas: Sequence[str] = ()) -> None:
        self.path = path
        self.pragmas = pragmas
        self.read_only = is_read_only(path)
        self._connections: dict[int, sqlite3.Connection] = {}

    @property
    def connection(self) -> sqlite3.Connection:
        thread = threading.get_ident()
        if thread not in self._connections:
            connection = connect(self.path, reading_options(self.path) if self.read_only else "")
            try:
                # Without it, SQLite takes a page's spoiled directory for a page with other rows.
                for pragma in ("cell_size_check = ON", *self.pragmas):
                    connection.execute(f"PRAGMA {pragma}")
            except BaseException:
                connection.close()
                raise
            self._connections[thread] = connection
            self._connected()
        return self._connections[thread]

    def _connected(self) -> None:
        """For subclasses, as are the next two, which may raise to refuse a transaction."""

    def _before_writing(self) -> None:
        pass

    def _once_locked(self, connection: sqlite3.Connection) -> None:
        pass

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
        self._before_writing()
        try:
            connection.execute("BEGIN IMMEDIATE")
            self._once_locked(connection)
            yield connection
            connection.commit()
        except BaseException:
            connection.rollback()
            raise

    def use_wal(self) -> None:
        deadline = time.monotonic() + BUSY_SECONDS
        while True:
            try:
                self.execute("PRAGMA journal_mode = WAL").fetchall()
                return
            except sqlite3.OperationalError as error:
                # SQLite does not wait here for another process that makes the same switch.
                if error_code(error) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)

    @property
    def changes(self) -> dict[sqlite3.Connection, int]:
        """How many rows each open connection has written, if any."""
        connections = list(self._connections.values())
        return {each: each.total_changes for each in connections if each.total_changes}

    @contextmanager
    def interruptible(self, check: Callable[[], None]) -> Iterator[None]:
        """This thread's statements call `check` every few milliseconds, and fail if it raises."""
        connection = self.connection
        connection.set_progress_handler(check, _STEPS_BETWEEN_CHECKS)
        try:
            yield
        finally:
            connection.set_progress_handler(None, 0)

    def close(self) -> None:
        """It connects again when it is next used."""
        close_all(self._connections)


def close_all(connections: dict[int, sqlite3.Connection]) -> None:
    while connections:
        connections.popitem()[1].close()


def connect(path: Path, options: str = "") -> sqlite3.Connection:
    """`options` are those of an SQLite URI, such as "mode=ro"."""
    name: str | Path = path
    if options:
        # SQLite wants the server of a Windows share as part of the path.
        uri = path.absolute().as_uri()
        name = f"{uri if uri.startswith('file:///') else f'file://{uri[5:]}'}?{options}"
    return sqlite3.connect(
        name, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False, uri=bool(options)
    )


def is_read_only(path: Path) -> bool:
    """WAL needs to write in the folder too."""
    if not os.access(path, os.F_OK):  # asked first, since another process may be creating it
        return False
    return not (os.access(path, os.W_OK) and os.access(path.parent, os.W_OK))


def reading_options(path: Path) -> str:
    """For a connection that leaves no trace. Unless it is `immutable`, SQLite makes a WAL."""
    return "mode=ro" if with_companions(path)[1].exists() else "immutable=1&mode=ro"


def overwrite(path: Path, source: Path) -> None:
    """Gives a database, however damaged, the contents of `source`, a closed one in WAL mode.

    It stays the same file, so other processes that have it open carry on with the new contents;
    after a rename they would write to a file that nobody reads. This process must have no
    connection to it, because closing any handle of a file drops all its POSIX locks.
    """
    try:
        if path.stat().st_size:
            _copy_pages(source, path)
            return
    except sqlite3.DatabaseError as error:
        if not (is_damage(error) or error_code(error) == sqlite3.SQLITE_READONLY):
            raise
    # SQLite will not write to it, so the bytes go first. Until the end it is no database.
    with source.open("rb") as sound, path.open("rb+") as target:
        header = sound.read(_HEADER_BYTES)
        target.write(bytes(_HEADER_BYTES))
        shutil.copyfileobj(sound, target)
        target.truncate()
    _write_header(path, header)
    try:
        _copy_pages(source, path)
    except BaseException:
        _write_header(path, bytes(_HEADER_BYTES))
        raise


def _copy_pages(source: Path, path: Path) -> None:
    """One transaction, which supersedes the old WAL and the pages that others have cached."""
    with closing(connect(source)) as sound, closing(connect(path)) as target:
        sound.backup(target)


def _write_header(path: Path, header: bytes) -> None:
    with path.open("rb+", buffering=0) as file:
        file.write(header)
        os.fsync(file.fileno())


def error_code(error: BaseException) -> int:
    """SQLite's primary result code, or 0 for any other error."""
    return (getattr(error, "sqlite_errorcode", 0) or 0) & 0xFF


def is_damage(error: BaseException) -> bool:
    if isinstance(error, UnicodeDecodeError):  # SQLite quoted a spoiled schema in its message
        return error.object.startswith(b"malformed database schema")
    if isinstance(error, sqlite3.OperationalError) and str(error).startswith(_SIGNS_OF_DAMAGE):
        return True
    return error_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def with_companions(path: Path) -> list[Path]:
    """A database's file, and the two that WAL keeps beside it."""
    return [path.with_name(path.name + suffix) for suffix in ("", "-wal", "-shm")]


def chunks(items: Sequence[Any], size: int = 500) -> Iterator[Sequence[Any]]:
    for first in range(0, len(items), size):
        yield items[first : first + size]


def marks(items: Sequence[Any]) -> str:
    return ",".join("?" * len(items))
