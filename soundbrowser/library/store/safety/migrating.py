"""Brings a library's file up to the present format."""

import sqlite3

from soundbrowser.errors import UserError
from soundbrowser.library.basics.database import Database, error_code
from soundbrowser.library.store import readings, schema
from soundbrowser.library.store.safety.backup import backup_path, guarded, write_copy


def migrate(database: Database) -> None:
    """Each step is one transaction, and follows a backup of its own."""
    if is_older(database):
        _migrate(database)
    readings.catch_up(database)


def _migrate(database: Database) -> None:
    with guarded(database.path):
        database.use_wal()
        is_new = not _version(database)
        while (version := _version(database)) < len(schema.MIGRATIONS):
            if not is_new:
                name = schema.MIGRATIONS[version].name
                write_copy(database, backup_path(database.path, f"before-{name}"))
            _step(database, version)


def migrate_draft(database: Database) -> None:
    """For a file that no other process knows of, and that needs no backup."""
    for version in range(_version(database), len(schema.MIGRATIONS)):
        _step(database, version)
    readings.catch_up(database)


def is_older(database: Database) -> bool:
    return _version(database) < len(schema.MIGRATIONS)


def _version(database: Database) -> int:
    return int(database.value("PRAGMA user_version"))


def _step(database: Database, version: int) -> None:
    # SQLite alters a table by making it anew, and dropping `folders` would take every sound along.
    checked = database.value("PRAGMA foreign_keys")
    database.execute("PRAGMA foreign_keys = OFF")
    try:
        with database.writing() as connection:
            for statement in schema.MIGRATIONS[version].statements:
                connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {version + 1}")
    except sqlite3.DatabaseError as error:
        if error_code(error) not in (sqlite3.SQLITE_ERROR, sqlite3.SQLITE_CONSTRAINT):
            raise
        raise UserError(
            f"The library could not be upgraded to format {version + 1} ({error}). "
            f"It is still whole, in format {version}."
        ) from error
    finally:
        database.execute(f"PRAGMA foreign_keys = {checked}")
