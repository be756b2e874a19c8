"""Choosing and ordering sounds. SQL does the work, so Python never walks the rows."""

import json
import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.errors import UserError
from soundbrowser.library.contents.conditions import Conditions, all_of, any_of
from soundbrowser.library.contents.keys import compatible_keys, key_spellings, note_spellings
from soundbrowser.library.contents.language import parse
from soundbrowser.library.contents.sounds import CLASS_OR_NONE, LISTED, SEARCHABLE, class_names
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store

log = logging.getLogger(__name__)


def _semitone(column: str) -> str:
    """Of a note or key such as "Eb…", from 0 for C."""
    letter, sign = f"substr({column}, 1, 1)", f"substr({column}, 2, 1)"
    return f"nullif(instr('C D EF G A B', {letter}), 0) - 1 + ({sign} = '#') - ({sign} = 'b')"


KEY_NUMBER = f"(({_semitone('key')} + 12) % 12 + 12 * (key GLOB '*m'))"
"""The place in `KEYS`."""
ROOT_NUMBER = f"(12 + 12 * CAST(ltrim(root, 'ABCDEFGb#') AS INTEGER) + {_semitone('root')})"
"""The MIDI note."""

ORDERS = {
    "name": "sort_name",
    "class": CLASS_OR_NONE,
    "kind": "kind",
    "folder": "directory COLLATE NOCASE",
    "seconds": "seconds",
    "rate": "rate",
    "channels": "channels",
    "format": "format",
    "favourite": "-favourite",
    "loop": "-loop",
    "tempo": "tempo",
    "key": KEY_NUMBER,
    "root": ROOT_NUMBER,
    "loudness": "loudness",
    "peak": "peak",
    "brightness": "brightness",
    "tags": "user_tags COLLATE NOCASE",
    "percussive": "percussive",
    "reason": "reason",
}
_TEXT_ORDERS = ("name", "kind", "folder", "format", "tags", "reason")
_LAST = 1 << 60
_PLAIN_ORDERS = ("name", "folder")
"""Under these, the sounds that have a search's words whole come first."""
_TALLIED_ORDERS = ("name", "class", "kind", "folder", "rate", "channels", "favourite")
_TALLIED_FIELDS = (
    *("folder_id", "directory", "class_id", "kind", "only_kind"),
    *("rate", "channels", "favourites", "problems"),
)
_FIELDS_BY_NAME = (
    *("text", "kind", "only_kind", "tag", "loop", "slowest", "fastest", "half_and_double"),
    *("key", "compatible", "root", "shortest", "longest"),
)
_FEW = 0.03
"""Of all sounds: to sort more than these by name is slower than to read the whole index."""

SIDEBAR_FIELDS = ("folder_id", "directory", "class_id", "kind", "tag", "favourites")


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
    tag: str | None = None
    only_kind: str | None = None
    """As a filter, which also narrows the matches; `kind` is the sidebar's."""
    loop: bool | None = None
    slowest: float | None = None
    fastest: float | None = None
    half_and_double: bool = False
    key: str | None = None
    compatible: bool = False
    root: str | None = None
    quietest: float | None = None
    loudest: float | None = None
    darkest: float | None = None
    brightest: float | None = None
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

    @property
    def from_sidebar(self) -> bool:
        return self.for_matches() != self.for_matches(confined=True)

    @property
    def is_tallied(self) -> bool:
        """Whether the index `tally` has all the columns that it asks about."""
        return self._without(_TALLIED_FIELDS) == EVERYTHING

    @property
    def is_in_name_index(self) -> bool:
        """The same for the index `by_name`."""
        return parse(self.text).is_fields_only and self._without(_FIELDS_BY_NAME) == EVERYTHING

    def _without(self, names: Sequence[str]) -> "SoundFilter":
        return replace(self, **{name: getattr(EVERYTHING, name) for name in names})

    def for_matches(self, confined: bool = False) -> "SoundFilter":
        """Words and problems only pick the query. So does the sidebar, unless `confined`."""
        dropped = ["text", "problems", *(() if confined else SIDEBAR_FIELDS)]
        if self.slowest is None and self.fastest is None:
            dropped.append("half_and_double")
        if not self.key:
            dropped.append("compatible")
        return self._without(dropped)

    def where(self, sql: Conditions) -> str:
        simple = {
            "folder_id = {}": self.folder_id,
            f"{CLASS_OR_NONE} = {{}}": self.class_id,
            "coalesce(kind, '') = {}": self.kind,
            "kind = {}": self.only_kind,
            "loop = {}": self.loop,
            "loudness >= {}": self.quietest,
            "loudness <= {}": self.loudest,
            "brightness >= {}": self.darkest,
            "brightness <= {}": self.brightest,
            "seconds >= {}": self.shortest,
            "seconds <= {}": self.longest,
            "rate = {}": self.rate,
            "channels = {}": self.channels,
            "percussive >= {}": self.least_percussive,
            "percussive <= {}": self.most_percussive,
            "instr(directory || '/', {}) = 1": f"{self.directory}/" if self.directory else None,
        }
        conditions = [
            test.format(sql.given(value)) for test, value in simple.items() if value is not None
        ]
        if self.slowest is not None or self.fastest is not None:
            low, high = self.slowest or 0, math.inf if self.fastest is None else self.fastest
            factors = (1, 0.5, 2) if self.half_and_double else (1,)
            conditions.append(any_of(sql.within("tempo", (k * low, k * high)) for k in factors))
        if self.key:
            keys = compatible_keys(self.key) if self.compatible else [self.key]
            conditions.append(sql.among("key", key_spellings(*keys)))
        if self.root:
            conditions.append(sql.among("root", note_spellings(self.root)))
        if self.tag is not None:
            conditions.append(sql.tagged(self.tag))
        if self.favourites:
            conditions.append("favourite")
        if self.problems:
            conditions.append("(status = 'failed' OR absence)")
        return all_of([*conditions, sql.search(self.text)])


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
    if order == "name" and chosen == EVERYTHING and not searchable:
        return _by_name(library)[:: -1 if descending else 1].copy()
    sql = Conditions(library)
    where = chosen.where(sql)
    if searchable:
        where += f" AND {SEARCHABLE}"
    if (
        order in (None, "name")
        and chosen != EVERYTHING
        and chosen.is_in_name_index
        and not searchable
    ):
        listed = f"SELECT id FROM sounds INDEXED BY by_name WHERE {where} ORDER BY sort_name, id"
        joined = library.database.value(f"SELECT group_concat(id) FROM ({listed})", sql.parameters)
        ids = parse_numbers(joined)
        return ids[:: -1 if descending else 1].copy() if order else np.sort(ids)
    is_tallied = chosen.is_tallied and order in (None, *_TALLIED_ORDERS)
    source = f"sounds {'INDEXED BY tally' if is_tallied else ''} WHERE {where}"
    if order and order not in _TEXT_ORDERS:
        ids, ranks = _ranked_by_number(library, source, order, descending, sql.parameters)
    else:
        keys = []
        if order in _PLAIN_ORDERS and (whole := sql.whole_words(chosen.text)):
            keys.append((f"NOT ({whole})", "ASC"))
        if order and order != "name":
            columns = ["folder_id"] * (order == "folder") + [ORDERS[order]]
            keys += [(key, "DESC" if descending else "ASC") for key in columns]
        ids, ranks = _ranked(library, source, keys, sql.parameters)
    if not order:
        return np.sort(ids)
    # Names are long keys for SQLite to sort by, and an index has them in order.
    named = _by_name(library, ids)[:: -1 if descending and order == "name" else 1]
    rank_of = np.full(max(ids.max(initial=0), named.max(initial=0)) + 1, -1)
    rank_of[ids] = ranks
    named = named[rank_of[named] >= 0]
    return named[np.argsort(rank_of[named], kind="stable")]


def _ranked(
    library: Store, source: str, keys: Sequence[tuple[str, str]], parameters: Sequence[Any]
) -> tuple[Ints, Ints]:
    """The ids in `source`, and their ranks by `keys`, which are equal where those are."""
    # One string in place of a row per sound: the window's thread keeps the interpreter.
    groups = f"SELECT group_concat(id) AS members FROM {source}"
    if keys:
        groups += f" GROUP BY {', '.join(key for key, _ in keys)} ORDER BY "
        groups += ", ".join(f"{key} {direction} NULLS LAST" for key, direction in keys)
    joined = f"SELECT group_concat(members, ',-1,') FROM ({groups})"
    numbers = parse_numbers(library.database.value(joined, parameters))
    return numbers[numbers >= 0], np.cumsum(numbers < 0)[numbers >= 0]


def _ranked_by_number(
    library: Store, source: str, order: str, descending: bool, parameters: Sequence[Any]
) -> tuple[Ints, Ints]:
    """As `_ranked`, to a millionth. NumPy sorts numbers several times as fast as SQLite."""
    scale = 1 if order == "class" else 1_000_000
    value = f"coalesce(CAST({scale} * {ORDERS[order]} AS INTEGER), {_LAST})"
    joined = f"SELECT group_concat(id), group_concat({value}) FROM {source}"
    ids, values = map(parse_numbers, library.database.execute(joined, parameters).fetchone())
    if order == "class":
        places = {number: place for place, number in enumerate(class_names(library))}
        classes, members = np.unique(values, return_inverse=True)
        values = np.array([places.get(each, _LAST) for each in classes.tolist()], np.int64)[members]
    values = values.clip(1 - _LAST, _LAST)
    return ids, _LAST + np.where(descending & (values < _LAST), -values, values)


def _by_name(library: Store, wanted: Ints | None = None) -> Ints:
    """All ids, or at least those `wanted`."""
    last = library.database.value("SELECT max(id) FROM sounds") or 0
    where, parameters = "", []
    if wanted is not None and len(wanted) < _FEW * last:
        where, parameters = f"WHERE id {LISTED}", [json.dumps(wanted.tolist())]
    listed = f"SELECT id FROM sounds {where} ORDER BY sort_name, id"
    return parse_numbers(
        library.database.value(f"SELECT group_concat(id) FROM ({listed})", parameters)
    )


def checked_search(library: Store, text: str, order: str | None = None) -> Ints:
    """The ids that `text` finds. A mistake in it is an error, or a warning if it finds some."""
    ids = select_ids(library, SoundFilter(text), order=order)
    if hint := parse(text).hint:
        if not len(ids):
            raise UserError(hint)
        log.warning("%s It was searched for as plain text.", hint)
    return ids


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
