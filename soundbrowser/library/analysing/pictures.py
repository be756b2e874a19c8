"""Pictures that need no decoding: the thumbnails of lists, overviews, and those drawn lately."""

import sqlite3
from collections.abc import Sequence
from contextlib import suppress

from soundbrowser.audio.pictures.picture import Picture, picture
from soundbrowser.library.analysing.overviews import (
    OVERVIEW_COLUMNS,
    OVERVIEW_SECONDS,
    as_arrays,
    kept_overview,
)
from soundbrowser.library.basics.files import Stamp, stamp_of
from soundbrowser.library.contents.sounds import Sound
from soundbrowser.library.contents.stamps import as_indexed
from soundbrowser.library.store.cache import Entry
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress

_KEPT = 12


class Pictures:
    def __init__(self, library: Store) -> None:
        self._library = library
        self._kept: dict[tuple[object, ...], Picture] = {}

    def get(
        self, path: str, span: tuple[float, float] | None, columns: int, progress: Progress
    ) -> Picture:
        try:
            stamp = stamp_of(path)
        except OSError:
            stamp = 0, 0  # `picture` has the better message
        key = path, span, columns, stamp
        found = self._kept.pop(key, None)
        if not found and span is None and columns == OVERVIEW_COLUMNS:
            found = self._overview(path, stamp, progress)
        found = found or picture(path, *(span or (None, None)), columns=columns, progress=progress)
        self._kept = dict([*list(self._kept.items())[-_KEPT:], (key, found)])
        return found

    def _overview(self, path: str, stamp: Stamp, progress: Progress) -> Picture | None:
        """Of a long sound that is as it was indexed. If indexing drew none, it is kept now."""
        cache, drawn = self._library.cache, None
        with suppress(OSError, sqlite3.Error):  # it only saves time
            content, seconds = as_indexed(self._library, path, stamp) or (b"", 0)
            if seconds <= OVERVIEW_SECONDS:
                return None
            if kept := kept_overview(cache, content):
                return kept
            drawn = picture(path, columns=OVERVIEW_COLUMNS, progress=progress)
            facts = cache.facts([content]).get(content)
            if facts and facts.frames == drawn.frames:
                cache.store([Entry(content, facts, as_arrays(drawn))])
        return drawn


def thumbnails(library: Store, sounds: Sequence[Sound]) -> dict[int, bytes]:
    """Peak heights from 0 to 255, by the sound's id."""
    facts = library.cache.facts([sound.content for sound in sounds if sound.content])
    return {sound.id: facts[sound.content].thumbnail for sound in sounds if sound.content in facts}
