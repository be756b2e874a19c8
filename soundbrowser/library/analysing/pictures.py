"""Pictures that need no decoding: the thumbnails of lists, and the sounds drawn lately."""

from collections.abc import Sequence
from pathlib import Path

from soundbrowser.audio.pictures.picture import Picture, picture
from soundbrowser.library.contents.sounds import Sound
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress

_KEPT = 12


class Pictures:
    def __init__(self) -> None:
        self._kept: dict[tuple[object, ...], Picture] = {}

    def get(
        self, path: str, span: tuple[float, float] | None, columns: int, progress: Progress
    ) -> Picture:
        try:
            modified = Path(system_path(path)).stat().st_mtime_ns
        except OSError:
            modified = 0  # `picture` has the better message
        key = path, span, columns, modified
        found = self._kept.pop(key, None) or picture(
            path, *(span or (None, None)), columns=columns, progress=progress
        )
        self._kept = dict([*list(self._kept.items())[-_KEPT:], (key, found)])
        return found


def thumbnails(library: Store, sounds: Sequence[Sound]) -> dict[int, bytes]:
    """Peak heights from 0 to 255, by the sound's id."""
    facts = library.cache.facts([sound.content for sound in sounds if sound.content])
    return {sound.id: facts[sound.content].thumbnail for sound in sounds if sound.content in facts}
