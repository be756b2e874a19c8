"""Class names, which are the same regardless of letter case."""

import sqlite3

from soundbrowser.library.text import folded, printable, sort_key

NO_CLASS = 0
"""As a sound's `user_class`: the user took its class away. NULL leaves it to the folder."""


def class_id(connection: sqlite3.Connection, name: str) -> int:
    """The class of this name, made if need be. Call it inside a transaction."""
    name = printable(name).strip()
    if not name:
        return NO_CLASS
    key = name.casefold()
    found = connection.execute("SELECT id FROM classes WHERE key = ?", (key,)).fetchone()
    if found:
        return int(found[0])
    made = connection.execute(
        "INSERT INTO classes (key, name, words, sort_name) VALUES (?, ?, ?, ?)",
        (key, name, folded(name), sort_key(name)),
    )
    return made.lastrowid or NO_CLASS
