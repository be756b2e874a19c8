"""Opens a library's file: refuses a foreign or newer one, restores a damaged one, migrates."""

import sqlite3
from pathlib import Path

from soundbrowser.errors import UserError
from soundbrowser.library import schema
from soundbrowser.library.backup import back_up, backup_path, is_intact, restore
from soundbrowser.library.database import Database, is_damage
from soundbrowser.library.locations import default_library

_PRAGMAS = ("foreign_keys = ON", "synchronous = FULL", "cache_size = -32000")

_CHECKED_AT_ONCE_BYTES = 8_000_000
"""Checking a larger library would delay every command; its damage shows when it is read."""


def open_database(path: Path, *, check: bool = False) -> tuple[Database, str | None]:
    """The database, and what to tell the user if it had to be restored."""
    if path.is_dir():
        raise UserError(f"{path} is a folder, not a library file.")
    path.parent.mkdir(parents=True, exist_ok=True)
    notice = restore(path) if path.exists() and _is_damaged(path, check) else None
    database = Database(path, pragmas=_PRAGMAS)
    try:
        _migrate(database)
    except BaseException:
        database.close()
        raise
    return database, notice


def _is_damaged(path: Path, check: bool) -> bool:
    size = path.stat().st_size
    has_backup = backup_path(path).exists()
    if size == 0:
        return has_backup
    probe = Database(path)
    try:
        version = probe.value("PRAGMA user_version")
        ours = probe.value("PRAGMA application_id") == schema.APPLICATION_ID
        if not ours and probe.value("SELECT count(*) FROM sqlite_master"):
            raise _not_a_library(path)
        _refuse_newer(path, version)
        probe.value("SELECT count(*) FROM sqlite_master")
    except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
        if not (is_damage(error) or isinstance(error, UnicodeDecodeError)):
            raise
        # Some other file, named by mistake, must not be set aside.
        if not (has_backup or path == default_library()):
            raise _not_a_library(path) from error
        return True
    finally:
        probe.close()
    return (check or size < _CHECKED_AT_ONCE_BYTES) and not is_intact(path)


def _not_a_library(path: Path) -> UserError:
    return UserError(f"{path} is not a Sound Browser library, or is damaged and has no backup.")


def _refuse_newer(path: Path, version: int) -> None:
    if version > len(schema.MIGRATIONS):
        raise UserError(
            f"{path} was made by a newer Sound Browser (format {version}; this one reads up to "
            f"{len(schema.MIGRATIONS)}). Update Sound Browser to open it."
        )


def _migrate(database: Database) -> None:
    database.use_wal()
    while (version := database.value("PRAGMA user_version")) < len(schema.MIGRATIONS):
        migration = schema.MIGRATIONS[version]
        if version:
            back_up(database, f"before-{migration.name}")
        with database.writing() as connection:
            if database.value("PRAGMA user_version") != version:
                continue  # another process got there first
            for statement in migration.statements:
                connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {version + 1}")
