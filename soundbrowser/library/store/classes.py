"""Class names, which are the same regardless of letter case and of the kind of space."""

import sqlite3

from soundbrowser.library.basics.text import folded, printable, sort_key

NO_CLASS = 0
"""As a sound's `user_class`: the user took its class away. NULL leaves it to the folder."""

_SPACES = dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " ")
_UNSEEN = dict.fromkeys([0x200B, 0x2060, 0xFEFF], "")
_PLAIN_SPACES = _SPACES | _UNSEEN


def _tidy(name: str) -> str:
    return printable(name).translate(_PLAIN_SPACES).strip()


def class_key(name: str) -> str:
    """What the spellings of one class have in common."""
    return _tidy(name).casefold()


def name_columns(name: str) -> tuple[str, str, str, str]:
    """A class's key, name, words and sort_name."""
    name = _tidy(name)
    return class_key(name), name, folded(name), sort_key(name)


def find_class(connection: sqlite3.Connection, name: str) -> int | None:
    return _by_key(connection, "SELECT id FROM classes WHERE key = ?", name)


def _by_key(connection: sqlite3.Connection, query: str, name: str) -> int | None:
    """Keys from release 1.0 still have their no-break spaces."""
    key = class_key(name)
    for each in dict.fromkeys([printable(name).strip().casefold(), key, key.replace(" ", "\xa0")]):
        if found := connection.execute(query, (each,)).fetchall():
            return int(found[0][0])
    return None


def named_class(connection: sqlite3.Connection, name: str) -> int:
    """The class of this name, made if need be. Call it inside a transaction."""
    if not class_key(name):
        return NO_CLASS
    make = "INSERT INTO classes (key, name, words, sort_name) VALUES (?, ?, ?, ?)"
    number = find_class(connection, name) or connection.execute(make, name_columns(name)).lastrowid
    return number or NO_CLASS


def class_id(connection: sqlite3.Connection, folder_name: str) -> int:
    """The class that a folder of this name gives, following the user's renames and merges."""
    renamed = "SELECT class_id FROM renamed_folders WHERE key = ? AND class_id"
    return _by_key(connection, renamed, folder_name) or named_class(connection, folder_name)
