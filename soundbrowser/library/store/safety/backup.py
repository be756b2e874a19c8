"""The library's automatic backups."""

import itertools
import os
import sqlite3
import time
from contextlib import AbstractContextManager, closing, suppress
from pathlib import Path
from typing import Any

from soundbrowser.library.basics.database import Database, connect
from soundbrowser.library.basics.files import locked, remove_abandoned, replacing
from soundbrowser.library.store.safety.integrity import Damaged, is_intact_copy
from soundbrowser.library.store.schema import APPLICATION_ID

_IDENTITY = "SELECT token FROM revisions WHERE topic = 'library'"
_CHOICES = (
    "PRAGMA user_version",
    "SELECT * FROM revisions WHERE topic != 'sounds' ORDER BY topic",
    "SELECT * FROM settings ORDER BY key",
    "SELECT path, class_rule FROM folders ORDER BY id",
)
"""Their answers change with whatever the user decides, and not with what analysis finds."""


def backup_path(library: Path, tag: str = "backup") -> Path:
    return library.with_name(f"{library.name}.{tag}")


def dated_path(library: Path, kind: str) -> Path:
    """An unused name beside the library, for something that is set aside."""
    stamp = time.strftime(f"{kind}-%Y%m%d-%H%M%S")
    tags = itertools.chain([stamp], (f"{stamp}-{number}" for number in itertools.count(2)))
    return next(path for tag in tags if not (path := backup_path(library, tag)).exists())


def guarded(library: Path) -> AbstractContextManager[object]:
    """One process at a time backs up, migrates or restores a library."""
    return locked(backup_path(library, "lock"))


def back_up(database: Database) -> None:
    """Raises a damage error, and leaves the last backup alone, if the library is not whole."""
    backup = backup_path(database.path)
    # Or the slower of two processes would put an older state over a newer one.
    with guarded(database.path):
        identity = _ask(backup, _IDENTITY)
        if identity and identity != [database.execute(_IDENTITY).fetchall()]:
            # All that is left of a library that was deleted, perhaps by mistake.
            backup.replace(dated_path(database.path, "earlier"))
        write_copy(database, backup)


def write_copy(database: Database, target: Path) -> None:
    """Call it while the library is `guarded`."""
    remove_abandoned(target.parent, f"{target.name}.", seconds=0)
    with replacing(target, durable=True) as partial:
        database.execute("VACUUM INTO CAST(? AS TEXT)", (os.fsencode(partial),))
        if not is_intact_copy(partial):
            raise Damaged


def lags_behind(backup: Path, connection: sqlite3.Connection) -> bool:
    """Whether the user has decided anything since `backup` was made. It reads a few rows."""
    return _ask(backup, *_CHOICES) != [connection.execute(sql).fetchall() for sql in _CHOICES]


def backup_version(library: Path) -> int | None:
    """The format of the library's backup; None where no backup of ours lies beside it."""
    match _ask(backup_path(library), "PRAGMA application_id", "PRAGMA user_version"):
        case [[(application,)], [(version,)]] if application == APPLICATION_ID:
            return int(version)
    return None


def _ask(backup: Path, *questions: str) -> list[Any] | None:
    with (
        suppress(sqlite3.DatabaseError, UnicodeDecodeError),
        closing(connect(backup, "immutable=1&mode=ro")) as connection,
    ):
        return [connection.execute(sql).fetchall() for sql in questions]
    return None
