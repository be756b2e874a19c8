"""The sounds' kinds, and whether each class is a kind of sound or just a place."""

from collections.abc import Mapping

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.library.contents.filters import parse_numbers
from soundbrowser.library.contents.sounds import LISTED, id_list
from soundbrowser.library.store.store import Store

NO_KIND = -1


def kind_title(kind: str | None) -> str:
    """As the window writes it."""
    return (kind or "").replace("drum-", "drum ").capitalize()


def kind_number(kind: str | None) -> int:
    """From 1, or 0 for none. Like a class's id, it gives the kind its colour."""
    return KINDS.index(kind) + 1 if kind in KINDS else 0


def kind_numbers(library: Store, ids: Ints, column: str = "kind") -> Ints:
    """Each sound's place in `KINDS`, or `NO_KIND`.

    `column` is `kind`; `stated_kind`, which leaves out the audio's word; or `user_kind`.
    """
    numbers = np.full(int(ids.max(initial=0)) + 1, NO_KIND)
    for kind, members in library.database.execute(
        f"SELECT {column}, group_concat(id) FROM sounds WHERE {column} != '' GROUP BY 1"
    ):
        if kind in KINDS:
            listed = parse_numbers(members)
            numbers[listed[listed < len(numbers)]] = KINDS.index(kind)
    return numbers[ids]


def set_by_user(library: Store, column: str) -> Ints:
    """The ids of the sounds that have a `user_kind`, or a `user_class`."""
    return parse_numbers(
        library.database.value(f"SELECT group_concat(id) FROM sounds WHERE {column} IS NOT NULL")
    )


def record_heard_kinds(library: Store, ids: Ints, kinds: Ints) -> None:
    """Writes only what changed, so that a refit seldom wakes the windows."""
    changed = kinds != kind_numbers(library, ids, "heard_kind")
    if changed.any() and not library.database.read_only:
        with library.database.writing() as connection:
            for kind in np.unique(kinds[changed]).tolist():
                connection.execute(
                    f"UPDATE sounds SET heard_kind = ? WHERE id {LISTED}",
                    (
                        None if kind == NO_KIND else KINDS[kind],
                        id_list(ids[changed & (kinds == kind)]),
                    ),
                )


def places(library: Store, column: str = "coalesce(user_place, heard_place)") -> dict[int, bool]:
    """By class id, for those that have a verdict. `column` may be `user_place` alone."""
    found = library.database.execute(f"SELECT id, {column} FROM classes WHERE {column} IS NOT NULL")
    return {number: bool(place) for number, place in found}


def record_heard_places(library: Store, verdicts: Mapping[int, bool]) -> None:
    before = places(library, "heard_place")
    changed = [(place, number) for number, place in verdicts.items() if before.get(number) != place]
    if changed and not library.database.read_only:
        with library.database.writing() as connection:
            connection.executemany("UPDATE classes SET heard_place = ? WHERE id = ?", changed)
