"""The library's automatic backup, and the way back from damage."""

import os
import shutil
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path

from soundbrowser.library.database import Database, is_damage, with_companions
from soundbrowser.library.files import replacing


def backup_path(library: Path, tag: str = "backup") -> Path:
    return library.with_name(f"{library.name}.{tag}")


def back_up(database: Database, tag: str = "backup") -> None:
    # Unlike a copy of the pages, VACUUM reads every row, so damage cannot reach the backup.
    with replacing(backup_path(database.path, tag), durable=True) as partial:
        database.execute("VACUUM INTO CAST(? AS TEXT)", (os.fsencode(partial),))


def is_intact(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path)) as connection:
            return bool(connection.execute("PRAGMA quick_check(1)").fetchall() == [("ok",)])
    except sqlite3.DatabaseError as error:
        if is_damage(error):
            return False
        raise
    except UnicodeDecodeError:  # SQLite quoted a damaged schema in its message
        return False


def restore(library: Path) -> str:
    """Sets a damaged library aside and puts its backup in its place. Returns what to tell."""
    aside = backup_path(library, time.strftime("damaged-%Y%m%d-%H%M%S"))
    backup = backup_path(library)
    shutil.copyfile(library, aside)
    for companion, kept in list(zip(with_companions(library), with_companions(aside), strict=True))[
        1:
    ]:
        with suppress(FileNotFoundError):
            companion.replace(kept)
    told = f"The library was damaged and has been set aside as {aside}."
    if not (backup.exists() and is_intact(backup)):
        library.unlink()
        return f"{told} It had no usable backup, so a new one was started."
    with replacing(library, durable=True) as partial:
        shutil.copyfile(backup, partial)
    made = time.strftime("%Y-%m-%d %H:%M", time.localtime(backup.stat().st_mtime))
    return f"{told} It was restored from its backup of {made}."
