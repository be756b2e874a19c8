"""What the program reads in names. A release that reads them better reads them all again."""

import os
import sqlite3
from functools import lru_cache

from soundbrowser.audio.tags.kind_names import kind_of_path
from soundbrowser.library.basics.database import Database
from soundbrowser.library.basics.text import printable
from soundbrowser.library.store.tokens import tokens

VERSION = 2
"""Raise it whenever `read_name`, `tokens` or the settling of traits changes its answers."""

COLUMNS = ("name_kind", "name_tokens")
_READ_BY = "SELECT CAST(value AS INTEGER) FROM settings WHERE key = 'names/version'"

_folder_tokens = lru_cache(256)(tokens)


def read_name(root: str, directory: str, name: str) -> tuple[object, ...]:
    """The `COLUMNS` of a sound in `directory`, under an indexed folder whose name is `root`."""
    folders = [root, *filter(None, directory.split("/"))]
    return kind_of_path(folders, name), _folder_tokens("/".join(folders)) + tokens(name)


def settle(connection: sqlite3.Connection, sound_id: int, path: str) -> None:
    """Reads the traits in a sound's path again."""
    from soundbrowser.library.store.evidence import settle_again

    settle_again(connection, sound_id, path)


def catch_up(database: Database) -> None:
    """No file is opened, so the sounds of an unplugged drive are not left behind."""
    if database.read_only or (database.value(_READ_BY) or 0) >= VERSION:
        return
    with database.writing() as connection:
        if (database.value(_READ_BY) or 0) < VERSION:
            _read_all(connection)
            connection.execute("REPLACE INTO settings VALUES ('names/version', ?)", (VERSION,))


def _read_all(connection: sqlite3.Connection) -> None:
    update = (
        f"UPDATE sounds SET ({', '.join(COLUMNS)}) = ({', '.join('?' * len(COLUMNS))}) WHERE id = ?"
    )
    for folder_id, path in connection.execute("SELECT id, path FROM folders").fetchall():
        root = printable(os.fsdecode(path)).rpartition(os.sep)[2]
        listed = "SELECT id, relative FROM sounds WHERE folder_id = ?"
        connection.executemany(
            update,
            (
                (*read_name(root, *printable(os.fsdecode(relative)).rpartition("/")[::2]), number)
                for number, relative in connection.execute(listed, (folder_id,)).fetchall()
            ),
        )
    for number, folder, relative in connection.execute(
        """SELECT sound_id, path, relative FROM evidence
        JOIN sounds ON sounds.id = sound_id JOIN folders ON folders.id = folder_id"""
    ).fetchall():
        settle(connection, number, os.fsdecode(folder + b"/" + relative))
    tagged = connection.execute("SELECT tag_words, id FROM sounds WHERE tag_words != ''")
    connection.executemany(
        "UPDATE sounds SET tag_tokens = ? WHERE id = ?",
        ((tokens(words), number) for words, number in tagged.fetchall()),
    )
