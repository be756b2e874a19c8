"""What the user can do about missing and unreadable sounds. No file is touched."""

from collections.abc import Iterable
from dataclasses import dataclass

from soundbrowser.library.contents.filters import parse_numbers
from soundbrowser.library.contents.sounds import LISTED, Absence, id_list
from soundbrowser.library.store.store import Store


@dataclass(frozen=True)
class Missing:
    removed: list[int]
    """Sounds that are gone from a folder that is still there."""
    offline: list[int]
    """Sounds whose folder cannot be reached."""


def missing_sounds(library: Store) -> Missing:
    listing = "SELECT group_concat(id) FROM sounds WHERE absence = ?"
    removed, offline = (
        parse_numbers(library.database.value(listing, (absence,))).tolist()
        for absence in (Absence.REMOVED, Absence.OFFLINE)
    )
    return Missing(removed, offline)


def forget_missing(library: Store, ids: Iterable[int]) -> int:
    """Drops those of the sounds that are still missing, and returns how many."""
    with library.database.writing() as connection:
        forget = f"DELETE FROM sounds WHERE absence AND id {LISTED}"
        return connection.execute(forget, (id_list(ids),)).rowcount


def retry_failed(library: Store) -> int:
    """Has the next scan read the unreadable sounds again, and returns how many they are."""
    with library.database.writing() as connection:
        return connection.execute(
            """UPDATE sounds SET status = 'pending', reason = NULL
            WHERE status = 'failed' AND NOT absence"""
        ).rowcount
