"""Class names, which are the same regardless of letter case."""

import sqlite3

from soundbrowser.library.basics.text import folded, printable, sort_key

NO_CLASS = 0
"""As a sound's `user_class`: the user took its class away. NULL leaves it to the folder."""


def class_key(name: str) -> str:
    """What the spellings of one class have in common."""
    return printable(name).strip().casefold()


def name_columns(name: str) -> tuple[str, str, str, str]:
    """A class's key, name, words and sort_name."""
    name = printable(name).strip()
    return class_key(name), name, folded(name), sort_key(name)


def find_class(connection: sqlite3.Connection, name: str) -> int | None:
    found = connection.execute("SELECT id FROM classes WHERE key = ?", (class_key(name),))
    return next((int(number) for (number,) in found.fetchall()), None)


def named_class(connection: sqlite3.Connection, name: str) -> int:
    """The class of this name, made if need be. Call it inside a transaction."""
    if not class_key(name):
        return NO_CLASS
    make = "INSERT INTO classes (key, name, words, sort_name) VALUES (?, ?, ?, ?)"
    number = find_class(connection, name) or connection.execute(make, name_columns(name)).lastrowid
    return number or NO_CLASS


def class_id(connection: sqlite3.Connection, folder_name: str) -> int:
    """The class that a folder of this name gives, following the user's renames and merges."""
    renamed = connection.execute(
        "SELECT class_id FROM renamed_folders WHERE key = ? AND class_id", (class_key(folder_name),)
    ).fetchone()
    return int(renamed[0]) if renamed else named_class(connection, folder_name)
