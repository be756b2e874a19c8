"""What a sound's tags and audio say is kept, so that a new name can be weighed against it."""

import json
import sqlite3

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.tags.file_tags import Tags
from soundbrowser.audio.tags.kind_names import kind_of_category
from soundbrowser.features.traits.hearing import TRAITS
from soundbrowser.features.traits.settling import settle
from soundbrowser.library.basics.text import folded
from soundbrowser.library.store.tokens import tokens

_TAGS_VERSION = 1
"""Raise it whenever more is read from files' tags."""

VERSION = f"{_TAGS_VERSION}/{TRAITS.version}"
IS_UNREAD = (
    f"NOT EXISTS (SELECT 1 FROM evidence WHERE sound_id = sounds.id AND version = '{VERSION}')"
)
"""The next scan that reaches such a sound opens its file. Until then it keeps its values."""

_STATED = ("loop", "tempo", "key", "root")
_NO_TAGS = vars(Tags())


def record(
    connection: sqlite3.Connection, sound_id: int, path: str, tags: Tags, heard: Floats | None
) -> None:
    """Without `heard`, the sound stays unread."""
    words, kind = folded(tags.text), kind_of_category(tags.category) if tags.category else None
    worded = connection.execute(
        "UPDATE sounds SET tag_words = ?, tag_tokens = ? WHERE id = ?",
        (words, tokens(tags.text), sound_id),
    )
    if not worded.rowcount:
        return  # its folder was removed in the meantime
    # Only if it differs: writing it outdates the search index.
    connection.execute(
        "UPDATE sounds SET tag_kind = ?1 WHERE id = ?2 AND tag_kind IS NOT ?1", (kind, sound_id)
    )
    stated = {k: v for k, v in vars(tags).items() if k != "text" and v != _NO_TAGS[k]}
    if heard is None:
        connection.execute("DELETE FROM evidence WHERE sound_id = ?", (sound_id,))
    else:
        connection.execute(
            "REPLACE INTO evidence VALUES (?, ?, ?, ?)",
            (sound_id, VERSION, json.dumps(stated), heard.astype("<f4").tobytes()),
        )
    _store_traits(connection, sound_id, path, tags, heard)


def settle_again(connection: sqlite3.Connection, sound_id: int, path: str) -> None:
    """For a sound that now lies at `path`. No file is opened."""
    for stated, heard in connection.execute(
        "SELECT tags, heard FROM evidence WHERE sound_id = ? AND version = ?", (sound_id, VERSION)
    ).fetchall():
        tags = Tags(**json.loads(stated))
        _store_traits(connection, sound_id, path, tags, np.frombuffer(heard, "<f4"))


def _store_traits(
    connection: sqlite3.Connection, sound_id: int, path: str, tags: Tags, heard: Floats | None
) -> None:
    traits = settle(tags, path, heard)
    columns = {
        f"found_{name}": getattr(traits, name) for name in (*_STATED, "loudness", "brightness")
    }
    columns |= {f"{name}_source": traits.sources.get(name) for name in _STATED}
    assignments = "".join(f"{column} = ?, " for column in columns)
    connection.execute(
        f"UPDATE sounds SET {assignments} peak = ? WHERE id = ?",
        (*columns.values(), traits.peak, sound_id),
    )
