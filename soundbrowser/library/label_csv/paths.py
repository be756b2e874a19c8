"""Finds the sound that a path in a CSV means, wherever the CSV was written."""

import functools
import os
import posixpath
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.library.basics.text import valid_text
from soundbrowser.library.contents.folders import all_folders, sound_path
from soundbrowser.library.contents.sounds import Absence
from soundbrowser.library.store.store import Store

SURE = 1000
"""The strength of a match on the whole path. That of a tail is its number of parts."""

_ABSOLUTE = re.compile(r"[/\\]|[A-Za-z]:[/\\]")
_FOREIGN = re.compile(r"[^\x00-\x7f]|%[89A-Fa-f][0-9A-Fa-f]")
_NOT_FOUND = "No such sound is in the library."


class Meant(NamedTuple):
    sound_id: int
    strength: int


class _Known(NamedTuple):
    id: int
    parts: list[str]
    """Of its loose path."""
    directly_in_folder: bool


def loose(path: str) -> str:
    """`path` without what differs between systems: separators, case and Unicode form."""
    path = path.strip().replace("\\", "/")
    return path.lower() if path.isascii() else unicodedata.normalize("NFC", path.casefold())


class PathMatcher:
    """A relative path is looked for beside the CSV, then in the indexed and current folders.

    Failing that, and for a path from another machine, the end of the path decides.
    """

    def __init__(self, library: Store, beside: Path) -> None:
        folders = {folder.id: str(folder.path) for folder in all_folders(library)}
        self._exact: dict[str, list[int]] = {}
        self._present: list[tuple[int, str, bool]] = []
        for number, folder_id, relative, absence in library.database.execute(
            "SELECT id, folder_id, relative, absence FROM sounds"
        ):
            if folder_id in folders:
                path = valid_text(sound_path(folders[folder_id], relative))
                self._exact.setdefault(path, []).append(number)
                if absence != Absence.REMOVED:
                    self._present.append((number, path, b"/" not in relative))
        self._roots = tuple(loose(valid_text(root)).rstrip("/") + "/" for root in folders.values())
        self._bases = (
            _prefixes([beside.absolute(), beside.resolve()]),
            _prefixes([Path.cwd(), *map(Path, folders.values())]),
        )
        self._tails: dict[int, dict[str, list[_Known]]] = {}
        self._resolved = functools.cache(_resolved)

    @functools.cached_property
    def _loose(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for number, path, _ in self._present:
            found.setdefault(loose(path), []).append(number)
        return found

    def names(self) -> set[str]:
        """The loose names of the library's files and folders that are not plain ASCII."""
        paths = (loose(path) for path in self._exact if _FOREIGN.search(path))
        return {name for path in paths for name in path.split("/") if _FOREIGN.search(name)}

    def find(self, written: str) -> Meant | str:
        """The sound, or a sentence that says why there is none. The extension may be left out."""
        path = valid_text(written)
        found = self._find(path)
        if found != _NOT_FOUND or is_sound_name(path):
            return found
        completed = [
            self._find(f"{path}.{extension}")
            for extension in self._extensions.get(loose(path).rpartition("/")[2], ())
        ]
        sounds = [each for each in completed if isinstance(each, Meant)]
        if len(sounds) > 1:
            return f"It could be any of {len(sounds):,} sounds. Give its extension."
        return [*sounds, *completed, _NOT_FOUND][0]

    @functools.cached_property
    def _extensions(self) -> dict[str, set[str]]:
        """By the rest of the name."""
        found: dict[str, set[str]] = {}
        for known in self._known:
            stem, _, extension = known.parts[-1].rpartition(".")
            if stem:
                found.setdefault(stem, set()).add(extension)
        return found

    def _find(self, path: str) -> Meant | str:
        if path.startswith(("~/", "~\\")):
            path = f"{Path.home()}{path[1:]}"
        absolute = bool(_ABSOLUTE.match(path))
        for bases in ([""],) if absolute else self._bases:
            if ids := self._at([base + path for base in bases]):
                return _only(ids, SURE)
        if not absolute:
            return self._by_tail(path, absolute=False)
        directory, name = posixpath.split(path)
        if ids := self._at([f"{self._resolved(directory)}/{name}"]):
            return _only(ids, SURE)
        if loose(path).startswith(self._roots):
            return _NOT_FOUND
        return self._by_tail(path, absolute=True)

    def _at(self, paths: list[str]) -> set[int]:
        if ids := {number for path in paths for number in self._exact.get(path, ())}:
            return ids
        tidy = [posixpath.normpath(path.replace("\\", "/")) for path in paths]
        exact = {n for path in tidy for n in self._exact.get(path.replace("/", os.sep), ())}
        return exact or {n for path in tidy for n in self._loose.get(loose(path), ())}

    def _by_tail(self, path: str, *, absolute: bool) -> Meant | str:
        parts = [part for part in posixpath.normpath(loose(path)).split("/") if part.strip(".")]
        candidates: list[_Known] = []
        depth = 0
        while depth < len(parts) and (found := self._ending("/".join(parts[-depth - 1 :]))):
            candidates, depth = found, depth + 1
        if not candidates:
            return _NOT_FOUND
        if len(candidates) > 1:
            return _ambiguous(len(candidates))
        # Every pack has its "01.wav": a name in another folder is not the same sound.
        if depth == 1 and len(parts) > 1:
            from_elsewhere = absolute and not os.path.lexists(path)
            if not (from_elsewhere and candidates[0].directly_in_folder):
                return "The library has a sound of this name, but in another folder."
        return Meant(candidates[0].id, depth)

    def _ending(self, tail: str) -> list[_Known]:
        depth = tail.count("/") + 1
        if depth not in self._tails:
            table = self._tails.setdefault(depth, {})
            for known in self._known:
                table.setdefault("/".join(known.parts[-depth:]), []).append(known)
        return self._tails[depth].get(tail, [])

    @functools.cached_property
    def _known(self) -> list[_Known]:
        return [_Known(n, loose(path).split("/"), direct) for n, path, direct in self._present]


def _prefixes(folders: Iterable[Path]) -> list[str]:
    return list({valid_text(str(folder)).rstrip(os.sep) + os.sep for folder in folders})


def _resolved(directory: str) -> str:
    # Asking after another machine's share can take a minute.
    if directory.startswith(("//", "\\\\")) or not Path(directory).is_absolute():
        return directory
    return valid_text(os.path.realpath(directory))


def _ambiguous(count: int) -> str:
    return f"It could be any of {count:,} sounds. Give more of its path."


def _only(ids: set[int], strength: int) -> Meant | str:
    return Meant(ids.pop(), strength) if len(ids) == 1 else _ambiguous(len(ids))
