"""`fused` came to hear ultrasound within one version, so that no other sound lost its values.

A cached sound of a high rate is therefore looked at once more, unless it bears `CHECKED_KEY`.
"""

from collections.abc import Sequence

from soundbrowser.features.fused import FUSED
from soundbrowser.features.fused.ultrasound import LOWEST_RATE
from soundbrowser.library.store.store import Store

CHECKED_KEY = "ultrasound checked"
AMENDED_KEY = "ultrasound amended"
"""Borne by those whose cached values were replaced."""


def may_be_amended(extractor: object, rate: int) -> bool:
    return extractor is FUSED and rate >= LOWEST_RATE


def unchecked_ids(library: Store, where: str, parameters: Sequence[object]) -> list[int]:
    fast = library.database.execute(
        f"SELECT id, content FROM sounds WHERE status = 'ok' AND rate >= {LOWEST_RATE} AND {where}",
        parameters,
    ).fetchall()
    checked = library.cache.holders(CHECKED_KEY) if fast else set()
    return [number for number, content in fast if content not in checked]


def notice_amendments(library: Store) -> None:
    """Outdates the search index, whichever library's scan amended the cache."""
    count = len(library.cache.holders(AMENDED_KEY))
    if count != library.setting(AMENDED_KEY, 0) and not library.database.read_only:
        with library.database.writing() as connection:
            connection.execute("UPDATE revisions SET token = random() WHERE topic = 'sounds'")
            library.set_setting(AMENDED_KEY, count)
