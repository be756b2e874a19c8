"""Pictures of the sounds that were drawn lately, so that going back to one is instant."""

from pathlib import Path

from soundbrowser.audio.pictures.picture import Picture, picture
from soundbrowser.progress import Progress

_KEPT = 12


class Pictures:
    def __init__(self) -> None:
        self._kept: dict[tuple[object, ...], Picture] = {}

    def get(
        self, path: str, span: tuple[float, float] | None, columns: int, progress: Progress
    ) -> Picture:
        try:
            modified = Path(path).stat().st_mtime_ns
        except OSError:
            modified = 0  # `picture` has the better message
        key = path, span, columns, modified
        found = self._kept.pop(key, None) or picture(
            path, *(span or (None, None)), columns=columns, progress=progress
        )
        self._kept = dict([*list(self._kept.items())[-_KEPT:], (key, found)])
        return found
