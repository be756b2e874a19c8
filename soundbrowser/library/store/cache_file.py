"""A database that may be damaged or deleted at any time, and then starts again empty."""

import logging
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from soundbrowser.library.basics.database import (
    Database,
    error_code,
    is_damage,
    overwrite,
    with_companions,
)
from soundbrowser.library.basics.files import locked

log = logging.getLogger(__name__)

_PRAGMAS = ("synchronous = NORMAL", "page_size = 16384")
_SPOILED_SCHEMA = (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CONSTRAINT)


class CacheFile:
    def __init__(self, path: Path, version: int, tables: Sequence[str]) -> None:
        self.path, self._version, self._tables = path, version, tables
        self.database = Database(path, pragmas=_PRAGMAS)
        self._opened: int | None = None
        """The file's number in its file system, which changes when it is made anew."""
        self._was_lost = False

    def prepare(self) -> None:
        """Call it before each use of `database`."""
        number = self._number()
        if number != self._opened:
            self._reconnect()
        elif number is not None:
            return
        self._opened = number
        if number is None or self.database.value("PRAGMA user_version") != self._version:
            self._renew()

    def recover_from(self, error: Exception) -> None:
        """Makes another try worthwhile, or raises `error`."""
        if self._opened is None or self._number() != self._opened:
            return  # it was deleted or renewed meanwhile
        if not (is_damage(error) or error_code(error) in _SPOILED_SCHEMA):
            self._reconnect()
            raise error
        log.warning("The analysis cache was damaged. It will be rebuilt.")
        self._renew()

    def take_loss(self) -> bool:
        """Whether its contents have been lost since this was last asked."""
        if self._opened is not None and self._number() != self._opened:
            self._reconnect()
        lost, self._was_lost = self._was_lost, False
        return lost

    def _number(self) -> int | None:
        try:
            return self.path.stat().st_ino
        except FileNotFoundError:
            return None

    def _reconnect(self) -> None:
        # Another thread may be reading, so its connection is dropped rather than closed.
        self.database = Database(self.path, pragmas=_PRAGMAS)
        self._was_lost |= self._opened is not None
        self._opened = None

    def _renew(self) -> None:
        seen = self._opened
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with locked(self.path.with_suffix(".lock")):
            self._reconnect()
            # Unless another process got there first. Its file is complete when it appears.
            if self._number() in (seen, None):
                self._start_empty()
            self._opened = self._number()

    def _start_empty(self) -> None:
        empty = self.path.with_suffix(".empty")
        for file in with_companions(empty):
            file.unlink(missing_ok=True)
        # The file shrinks when rows are dropped.
        with closing(Database(empty, pragmas=(*_PRAGMAS, "auto_vacuum = FULL"))) as database:
            with database.writing() as connection:
                for statement in (*self._tables, f"PRAGMA user_version = {self._version}"):
                    connection.execute(statement)
            database.use_wal()
        try:
            for companion in with_companions(self.path)[1:]:
                companion.unlink(missing_ok=True)
            empty.replace(self.path)
        except PermissionError:  # Windows, while any process has it open
            overwrite(self.path, empty)
            empty.unlink()
