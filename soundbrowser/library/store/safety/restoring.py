"""The way back from a damaged library."""

import json
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from soundbrowser.library.basics.database import Database, is_damage, overwrite, with_companions
from soundbrowser.library.basics.files import remove_abandoned, replacing
from soundbrowser.library.store.safety.backup import (
    backup_path,
    dated_path,
    lags_behind,
    write_copy,
)
from soundbrowser.library.store.safety.integrity import is_intact_copy
from soundbrowser.library.store.safety.migrating import migrate_draft
from soundbrowser.library.store.safety.salvage import open_wreck, salvage

RESTORED = "restored"
"""The setting that holds what the last restore had to tell, for windows that were open."""


def restore(library: Path) -> str:
    """Sets a damaged library aside and puts its backup in its place. Returns what to tell.

    Call it while the library is `guarded`, and with no connection to it in this process.
    """
    backup = _newest_intact_backup(library)
    draft = backup_path(library, "restoring.partial")
    remove_abandoned(library.parent, draft.name, seconds=0)
    aside = dated_path(library, "damaged")
    told = f"The library was damaged and has been set aside as {aside}. "
    if backup:
        made = time.strftime("%Y-%m-%d %H:%M", time.localtime(backup.stat().st_mtime))
        told += f"It was restored from its backup of {made}."
    else:
        told += "It had no usable backup: a rescan brings back what could still be read of it."
    try:
        with _set_aside(library, aside), closing(Database(draft)) as database:
            _prepare(database, backup, aside, told)
            if backup != backup_path(library) and backup_path(library).exists():
                backup_path(library).replace(dated_path(library, "damaged-backup"))
            # First, so that what was salvaged survives if the next step is cut short.
            write_copy(database, backup_path(library))
            database.use_wal()
        _put_in_place(library, draft)
    finally:
        remove_abandoned(library.parent, draft.name, seconds=0)
    return told


def _newest_intact_backup(library: Path) -> Path | None:
    before_migrations = [
        path
        for path in library.parent.iterdir()
        if path.name.startswith(f"{library.name}.before-") and ".partial" not in path.name
    ]
    before_migrations.sort(key=lambda path: path.stat().st_mtime, reverse=True)
    return next(filter(is_intact_copy, [backup_path(library), *before_migrations]), None)


@contextmanager
def _set_aside(library: Path, aside: Path) -> Iterator[None]:
    """The copy is taken back on an error, or each try on a full disk would fill it further."""
    try:
        for file, kept in zip(with_companions(library)[:2], with_companions(aside), strict=False):
            with suppress(FileNotFoundError), replacing(kept, durable=True) as partial:
                shutil.copyfile(file, partial)
        yield
    except BaseException:
        for kept in with_companions(aside):
            kept.unlink(missing_ok=True)
        raise


def _prepare(draft: Database, backup: Path | None, aside: Path, told: str) -> None:
    blank, scratch = (backup_path(draft.path, tag) for tag in ("blank", "wreck"))
    with closing(Database(blank)) as database:
        migrate_draft(database)
    shutil.copyfile(backup or blank, draft.path)
    migrate_draft(draft)
    donors = [blank, backup] if backup else [blank]
    with open_wreck(aside, scratch, donors) as wreck, draft.writing() as connection:
        # An up-to-date backup is trusted over rows that may be spoiled without showing it.
        if not backup or _may_be_ahead(wreck, backup):
            salvage(wreck, connection, sum(map(_size, with_companions(aside))))
        connection.execute("REPLACE INTO settings VALUES (?, ?)", (RESTORED, json.dumps(told)))
    _, wal, shared_memory = with_companions(aside)
    shared_memory.unlink(missing_ok=True)
    if not _size(wal):
        wal.unlink(missing_ok=True)


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _may_be_ahead(wreck: sqlite3.Connection, backup: Path) -> bool:
    try:
        return lags_behind(backup, wreck)
    except (sqlite3.DatabaseError, UnicodeDecodeError):
        return True


def _put_in_place(library: Path, draft: Path) -> None:
    try:
        overwrite(library, draft)
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        for companion in with_companions(library)[1:]:  # the WAL itself is spoiled
            companion.unlink(missing_ok=True)
        overwrite(library, draft)
