"""Choosing and ordering sounds. SQL does the work, so Python never walks the rows."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.library.basics.text import folded
from soundbrowser.library.contents.sounds import SEARCHABLE
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store

_MOST_WORDS = 64

_PITCH_CLASS = "instr('C D EF G A B', substr(root, 1, 1)) + (substr(root, 2, 1) = '#')"

ORDERS = {
    "name": "sort_name",
    "class": "(SELECT sort_name FROM classes WHERE id = class_id)",
    "kind": "kind",
    "folder": "folder_id {0}, directory COLLATE NOCASE",
    "seconds": "seconds",
    "rate": "rate",
    "channels": "channels",
    "format": "format",
    "favourite": "-favourite",
    "tempo": "tempo",
    "key": "key",
    "root": f"12 * CAST(ltrim(root, 'ABCDEFGb#') AS INTEGER) + {_PITCH_CLASS}",
    "percussive": "percussive",
    "reason": "reason",
}


def search_words(text: str) -> list[str]:
    return folded(text).split()[:_MOST_WORDS]


@dataclass(frozen=True)
class SoundFilter:
    """Sounds that meet every condition that is set. Its fields are plain JSON values."""

    text: str = ""
    folder_id: int | None = None
    directory: str = ""
    class_id: int | None = None
    """`NO_CLASS` for the unlabelled sounds."""
    kind: str | None = None
    """Empty for the sounds that have none."""
    shortest: float | None = None
    longest: float | None = None
    rate: int | None = None
    channels: int | None = None
    least_percussive: float | None = None
    most_percussive: float | None = None
    favourites: bool = False
    problems: bool = False

    @classmethod
    def from_fields(cls, stored: Mapping[str, Any]) -> "SoundFilter":
        return cls(**{each.name: stored[each.name] for each in fields(cls) if each.name in stored})

    def for_matches(self) -> "SoundFilter":
        """Words and problems pick the query; they do not narrow its matches."""
        return replace(self, text="", problems=False)

    def where(self) -> tuple[str, list[Any]]:
        simple = {
            "folder_id = ?": self.folder_id,
            f"coalesce(class_id, {NO_CLASS}) = ?": self.class_id,
            "coalesce(kind, '') = ?": self.kind,
            "seconds >= ?": self.shortest,
            "seconds <= ?": self.longest,
            "rate = ?": self.rate,
            "channels = ?": self.channels,
            "percussive >= ?": self.least_percussive,
            "percussive <= ?": self.most_percussive,
            "instr(directory || '/', ?) = 1": f"{self.directory}/" if self.directory else None,
        }
        conditions = [sql for sql, value in simple.items() if value is not None]
        parameters = [value for value in simple.values() if value is not None]
        if self.favourites:
            conditions.append("favourite")
        if self.problems:
            conditions.append("(status = 'failed' OR absence)")
        for word in search_words(self.text):
            conditions.append(
                "(instr(path_words, ?) OR instr(tag_words, ?) OR "
                "class_id IN (SELECT id FROM classes WHERE instr(words, ?)))"
            )
            parameters += [word] * 3
        return " AND ".join(conditions) or "1", parameters


EVERYTHING = SoundFilter()


def select_ids(
    library: Store,
    chosen: SoundFilter = EVERYTHING,
    *,
    order: str | None = None,
    descending: bool = False,
    searchable: bool = False,
) -> Ints:
    """Ids by the named entry of `ORDERS`, or ascending."""
    where, parameters = chosen.where()
    if searchable:
        where += f" AND {SEARCHABLE}"
    direction = "DESC" if descending else "ASC"
    by = (
        f"{ORDERS[order].format(direction)} {direction} NULLS LAST, sort_name, id"
        if order
        else "id"
    )
    # One string in place of a row per sound: the window's thread keeps the interpreter.
    joined = library.database.value(
        f"SELECT group_concat(id) FROM (SELECT id FROM sounds WHERE {where} ORDER BY {by})",
        parameters,
    )
    return parse_numbers(joined)


def parse_numbers(joined: str | None) -> Ints:
    return np.fromstring(joined, np.int64, sep=",") if joined else np.empty(0, np.int64)


def rows_of(wanted: Ints, ids: Ints) -> Ints:
    """The places in the ascending `ids` of those of `wanted` that are there."""
    if not len(ids):
        return np.empty(0, np.intp)
    rows = np.searchsorted(ids, wanted).clip(max=len(ids) - 1)
    return rows[ids[rows] == wanted]


def searchable_classes(library: Store) -> tuple[Ints, Ints]:
    """The ascending ids of the sounds that take part in searches, and each one's class id."""
    joined = library.database.value(
        f"SELECT group_concat(id || ',' || coalesce(class_id, {NO_CLASS})) "
        f"FROM (SELECT id, class_id FROM sounds WHERE {SEARCHABLE} ORDER BY id)"
    )
    ids, classes = parse_numbers(joined).reshape(-1, 2).T.copy()
    return ids, classes
