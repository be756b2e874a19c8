"""A sound's pack: the first folder on its path that says where it came from, not what it is."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.audio.tags import kind_words
from soundbrowser.library.basics.text import folded, one_line
from soundbrowser.library.contents.filters import parse_numbers
from soundbrowser.library.contents.folders import Folder
from soundbrowser.library.contents.sounds import LISTED, Sound
from soundbrowser.library.store.store import Store

_SHELVES = frozenset({"packs", "sample packs", "drumkits", "drum kits", "expansions", "libraries"})
"""What lies in one of these is a pack, whatever lies above."""
_GENERAL = frozenset(
    """a and the my of audio music sound sample library pack kit collection data file download
    splice user factory content media wav wave aif aiff flac ogg mp bit khz misc other various new
    old unsorted one shot single multi top full stem melody field recording foley ambient tonal
    project session import bounce export hi open closed dry wet acoustic electronic""".split()  # noqa: SIM905
).union(
    *kind_words.TIERS,
    kind_words.SHORT,
    kind_words.AMONG_DRUMS,
    kind_words.AMONG_MUSIC,
    kind_words.MUSIC_CONTEXT,
    kind_words.LOOP_WORDS,
    kind_words.COMMON,
)


@lru_cache(100_000)
def _is_general(name: str) -> bool:
    """`Samples`, `02 One Shots` and `808s` are; `Vintage Kicks` and `2024-05-12` are not."""
    text = folded(name)
    words = re.findall(r"[^\W\d_]{2,}", text) or re.findall(r"^808", text)
    return bool(words) and all(
        not _GENERAL.isdisjoint((word, word.removesuffix("s"), word.removesuffix("es")))
        for word in words
    )


class Packs:
    """`directories` are those of a `Summary`."""

    def __init__(
        self,
        folders: Sequence[Folder] = (),
        directories: Mapping[int, Mapping[str, int]] | None = None,
    ) -> None:
        self._folders = sorted(folders, key=lambda folder: -len(str(folder.path)))
        self._packs = {
            number: _packs_of(frozenset(each)) for number, each in (directories or {}).items()
        }
        self.count = sum(len(set(each.values())) for each in self._packs.values())

    def name(self, sound: Sound) -> str:
        folder = self._folder_of(sound)
        if not folder:
            return ""
        pack = self._packs.get(folder.id, {}).get(sound.directory, "")
        return one_line(pack.rpartition("/")[2] or folder.path.name or str(folder.path))

    def companions(self, library: Store, sounds: Sequence[Sound]) -> Ints:
        """All that lies in these sounds' packs; in a library of one pack, in their folders."""
        own: dict[int, set[str]] = defaultdict(set)
        for sound in sounds:
            if folder := self._folder_of(sound):
                own[folder.id].add(sound.directory)
        found = [parse_numbers(None)]
        for number, directories in own.items():
            packs = self._packs.get(number, {}) if self.count > 1 else {}
            shared = {packs.get(each) for each in directories}
            directories.update(each for each, pack in packs.items() if pack in shared)
            joined = library.database.value(
                f"SELECT group_concat(id) FROM sounds WHERE folder_id = ? AND directory {LISTED}",
                (number, json.dumps(list(directories))),
            )
            found.append(parse_numbers(joined))
        return np.concatenate(found)

    def _folder_of(self, sound: Sound) -> Folder | None:
        for folder in self._folders:
            if sound.path.startswith(str(folder.path).rstrip(os.sep) + os.sep):
                return folder
        return None


@lru_cache(64)  # the library is summarised after every edit
def _packs_of(directories: frozenset[str]) -> dict[str, str]:
    """For each directory, the one that is its pack. "" is the library's folder itself."""
    children: dict[tuple[str, ...], set[str]] = defaultdict(set)
    paths = {each: tuple(each.split("/")) if each else () for each in directories}
    for parts in paths.values():
        for depth in range(len(parts) - 1, -1, -1):
            is_known = parts[:depth] in children
            children[parts[:depth]].add(parts[depth])
            if is_known:
                break

    def is_sorted_by_type(parts: tuple[str, ...]) -> bool:
        return any(map(_is_general, children.get(parts, ())))

    @cache
    def holds_packs(parts: tuple[str, ...]) -> bool:
        """A maker's folder, or one that only leads to all the rest."""
        inside = children.get(parts, ())
        if "/".join(parts) in directories:
            return False
        if all(len(children[parts[:depth]]) == 1 for depth in range(len(parts))):
            return True
        packs = sum(is_sorted_by_type((*parts, name)) for name in inside)
        return packs >= max(2, len(inside) / 2) and not is_sorted_by_type(parts)

    def pack(parts: tuple[str, ...]) -> tuple[str, ...]:
        shelves = [n for n, name in enumerate(parts[:-1], 1) if name.casefold() in _SHELVES]
        if shelves:
            return parts[: shelves[-1] + 1]
        found: tuple[str, ...] = ()
        for depth, name in enumerate(parts, 1):
            if not _is_general(name):
                found = parts[:depth]
                if not holds_packs(found):
                    break
        return found

    return {directory: "/".join(pack(parts)) for directory, parts in paths.items()}
