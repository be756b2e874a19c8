"""Recognises a new file as a known sound that was moved or renamed."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from soundbrowser.library.analysing.content import content_hash
from soundbrowser.library.contents.folders import Folder, sound_path
from soundbrowser.library.contents.sounds import LISTED, id_list
from soundbrowser.library.indexing.walk import Found
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress


class _Known(NamedTuple):
    id: int
    folder: bytes
    relative: bytes
    content: bytes | None
    absent: bool


class MoveFinder:
    """Only a file of a vanished sound's size is read, so a first scan reads nothing."""

    def __init__(self, library: Store, sizes: Iterable[int]) -> None:
        """`sizes` are those of all the files that will be asked about."""
        self._by_stamp: dict[tuple[int, int], list[_Known]] = defaultdict(list)
        self._absent: dict[int, dict[bytes, list[_Known]]] = defaultdict(dict)
        self._claimed: set[int] = set()
        self._gone: dict[tuple[int, int], dict[bytes | None, list[_Known]]] = {}
        for size, modified, *rest in library.database.execute(
            f"""SELECT size, modified, sounds.id, folders.path, relative, content, absence
            FROM sounds JOIN folders ON folders.id = folder_id WHERE size {LISTED}""",
            (id_list(sizes),),
        ):
            known = _Known(*rest)
            self._by_stamp[size, modified].append(known)
            if known.absent and known.content:
                self._absent[size].setdefault(known.content, []).append(known)

    def origin(self, folder: Folder, found: Found, progress: Progress) -> int | None:
        """The id of the sound that this file was."""
        path = sound_path(str(folder.path), found.relative)
        vanished = self._vanished((found.size, found.modified))
        if not vanished and found.size not in self._absent:
            return None
        try:
            content = content_hash(path, progress)
        except OSError:
            return None
        # A sound that was never analysed has only its size and time to go by.
        candidates = [
            *self._absent.get(found.size, {}).get(content, ()),
            *vanished.get(content, ()),
            *vanished.get(None, ()),
        ]
        return self._claim(candidates, found)

    def _vanished(self, stamp: tuple[int, int]) -> dict[bytes | None, list[_Known]]:
        """Sounds of this size and time that are gone, even from a folder not yet rescanned."""
        if stamp not in self._gone:
            self._gone[stamp] = {}
            for known in self._by_stamp.get(stamp, ()):
                was_at = system_path(sound_path(os.fsdecode(known.folder), known.relative))
                if known.absent or not os.path.lexists(was_at):
                    self._gone[stamp].setdefault(known.content, []).append(known)
        return self._gone[stamp]

    def _claim(self, candidates: Sequence[_Known], found: Found) -> int | None:
        free = [known for known in candidates if known.id not in self._claimed]
        if not free:
            return None
        # Among identical files, the one whose path has most in common with the new one.
        parts = set(found.relative.split(b"/"))
        best = max(free, key=lambda known: len(parts.intersection(known.relative.split(b"/"))))
        self._claimed.add(best.id)
        return best.id
