"""Opens a library's file: refuses a foreign or newer one, restores a damaged one, migrates."""

import shutil
import sqlite3
import tempfile
import threading
import weakref
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from soundbrowser.errors import UserError
from soundbrowser.library.basics.database import (
    Database,
    close_all,
    connect,
    is_damage,
    is_read_only,
    reading_options,
    with_companions,
)
from soundbrowser.library.basics.locations import default_library, real_path
from soundbrowser.library.store import schema
from soundbrowser.library.store.safety.backup import backup_version, guarded
from soundbrowser.library.store.safety.integrity import Damaged, check_contents, check_pages
from soundbrowser.library.store.safety.lock_keeper import LockKeeper
from soundbrowser.library.store.safety.migrating import is_older, migrate, migrate_draft
from soundbrowser.library.store.safety.restoring import restore

_PRAGMAS = ("foreign_keys = ON", "synchronous = FULL", "cache_size = -8000")
"""The cache is per connection, and the window has one on each of a dozen threads."""

_CHECKED_AT_ONCE_BYTES = 8_000_000
"""Checking a larger library would delay every command. Its damage shows when it is read or
backed up, and the window checks it in the background."""

_SMALL_TABLES = ("settings", "folders")
"""Every command and window starts from these, so they are always checked."""

_Check = Callable[[sqlite3.Connection], None]


class _OpenLibrary(Database):
    """Confirms no edit that would be lost, whatever other programs do to the file meanwhile."""

    def __init__(self, path: Path) -> None:
        super().__init__(path, pragmas=_PRAGMAS)
        self._number = path.stat().st_ino
        self._release: weakref.finalize[..., Database] | None = None
        self._anchoring = threading.Lock()

    def _connected(self) -> None:
        with self._anchoring:
            if not (self._release and self._release.alive):
                # Also when a script ends without closing its library.
                self._release = weakref.finalize(
                    self, _close, LockKeeper(self.path), self._connections
                )

    def _before_writing(self) -> None:
        # Working from its cached pages, SQLite would confirm a write to a file that is gone.
        path = self.path
        if not path.exists() or path.stat().st_ino != self._number:
            raise UserError(
                f"{path} has been moved, deleted or replaced. Start Sound Browser again."
            )
        if not path.stat().st_size:
            raise Damaged

    def _once_locked(self, connection: sqlite3.Connection) -> None:
        # A newer release may have migrated the library since this one opened it.
        _refuse_newer(self.path, connection.execute("PRAGMA user_version").fetchone()[0])

    def close(self) -> None:
        if self._release:
            self._release()


class _UpgradedCopy(Database):
    """Stands in for a read-only library of an earlier format, and is read-only too."""

    def __init__(self, original: Database) -> None:
        folder = Path(tempfile.mkdtemp(prefix="soundbrowser-"))
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        with closing(Database(folder / original.path.name)) as copy:
            original.connection.backup(copy.connection)
            migrate_draft(copy)
        super().__init__(copy.path)
        self.read_only = True


def _close(lock_keeper: LockKeeper, connections: dict[int, sqlite3.Connection]) -> None:
    with lock_keeper.lifted():
        close_all(connections)


def open_database(path: Path) -> tuple[Database, str | None]:
    """The database, and what to tell the user if it had to be restored."""
    if path.is_dir():
        raise UserError(f"{path} is a folder, not a library file.")
    if path.exists() and not path.is_file():
        raise _not_a_library(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    notice = None
    if path.exists() and _is_damaged(path, check_pages if is_checked_at_once(path) else None):
        notice = mend(path)
    try:
        with closing(Database(path, pragmas=_PRAGMAS)) as database:
            if database.read_only and is_older(database):
                return _UpgradedCopy(database), notice
            migrate(database)
            if not database.read_only:
                database.use_wal()  # a backup that the user put in place is not in that mode
    except Exception as error:
        if not (is_damage(error) and (notice := mend(path))):
            raise
    return _OpenLibrary(path), notice


def is_checked_at_once(path: Path) -> bool:
    return path.stat().st_size < _CHECKED_AT_ONCE_BYTES


def mend(path: Path) -> str | None:
    """Checks all of a library, and restores it if need be. Returns what to tell the user.

    This process must have no connection to it. Others may.
    """
    if is_read_only(path):
        if _is_damaged(path, check_contents):
            raise UserError(f"{path} is damaged, and cannot be restored while it is read-only.")
        return None
    with guarded(path):
        if not _is_damaged(path, check_contents):
            return None
        _refuse_newer(path, backup_version(path) or 0)
        return restore(path)


def _is_damaged(path: Path, check: _Check | None) -> bool:
    if path.stat().st_size == 0:
        return backup_version(path) is not None
    # The last writer to close folds the WAL into the file, which must not befall a newer library.
    options = "mode=ro" if with_companions(path)[1].exists() else ""
    if is_read_only(path):
        options = reading_options(path)
    ours = False
    try:
        with closing(connect(path, options)) as probe:
            probe.execute("BEGIN")  # another process may be making the library just now
            (application,) = probe.execute("PRAGMA application_id").fetchone()
            (version,) = probe.execute("PRAGMA user_version").fetchone()
            if ours := application == schema.APPLICATION_ID:
                _refuse_newer(path, version)
                if check:
                    check(probe)
                for table in _SMALL_TABLES:
                    probe.execute(f"SELECT * FROM {table}").fetchall()
                return version < 1 or not probe.execute("SELECT * FROM revisions").fetchall()
            if not probe.execute("SELECT * FROM sqlite_master").fetchall():
                return False
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        if not is_damage(error):
            raise
    # Some other file, named by mistake, must not be set aside.
    if not (ours or backup_version(path) or path == real_path(default_library())):
        raise _not_a_library(path)
    return True


def _not_a_library(path: Path) -> UserError:
    return UserError(f"{path} is not a Sound Browser library, or is damaged and has no backup.")


def _refuse_newer(path: Path, version: int) -> None:
    if version > len(schema.MIGRATIONS):
        raise UserError(
            f"{path} was made by a newer Sound Browser (format {version}; this one reads up to "
            f"{len(schema.MIGRATIONS)}). Update Sound Browser to open it."
        )
