"""Reading sounds out of the library."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import Any

from soundbrowser.library.basics.files import is_same_file
from soundbrowser.library.basics.locations import real_path, user_path
from soundbrowser.library.basics.text import one_line, printable, sort_key
from soundbrowser.library.contents.folders import all_folders, sound_path
from soundbrowser.library.contents.tags import unpacked
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.schema import TRAITS
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path


class Absence(IntEnum):
    PRESENT = 0
    REMOVED = 1
    """Its folder is there, and it is not."""
    OFFLINE = 2
    """Its folder cannot be reached. It still takes part in searches."""


CLASS_OR_NONE = f"coalesce(user_class, folder_class, {NO_CLASS})"
"""Quicker than `class_id`, and from columns that the index `tally` has."""
SEARCHABLE = f"status = 'ok' AND absence != {Absence.REMOVED:d}"


@dataclass(frozen=True, slots=True)
class Sound:
    id: int
    path: str
    label: str | None
    class_id: int | None
    status: str
    """One of ok, pending, missing and failed."""
    reason: str | None
    rate: int | None
    channels: int | None
    frames: int | None
    seconds: float | None
    format: str | None
    favourite: bool
    tempo: float | None
    key: str | None
    root: str | None
    percussive: float | None
    directory: str
    content: bytes | None
    """A hash of the file's bytes."""
    kind: str | None
    loudness: float | None
    """LUFS."""
    peak: float | None
    """dBFS."""
    brightness: float | None
    """Hz."""
    loop: bool | None
    tags: tuple[str, ...]
    sources: dict[str, str] = field(hash=False)
    """For the kind and each trait that is known: user, tag, name or audio."""

    @property
    def kind_source(self) -> str | None:
        return self.sources.get("kind")

    @property
    def name(self) -> str:
        """The file's name, fit to show."""
        return one_line(self.path.rpartition(os.sep)[2])


FOUND_BY = {trait: f"{trait}_source" for trait in TRAITS} | {
    "kind": "iif(tag_kind IS NOT NULL, 'tag', iif(stated_kind IS NOT NULL, 'name', 'audio'))",
    "loudness": "'audio'",
    "brightness": "'audio'",
}
"""SQL for the source of each value that the user has not corrected."""
_SOURCES = ", ".join(
    f"iif(sounds.{name} IS NULL, NULL, iif(user_{name} IS NULL, {found}, 'user'))"
    for name, found in FOUND_BY.items()
)

_SELECT = f"""
    SELECT sounds.id, folders.path, relative, classes.name, class_id,
        iif(absence, 'missing', status),
        CASE absence WHEN {Absence.REMOVED:d} THEN 'The file is no longer there.'
            WHEN {Absence.OFFLINE:d} THEN 'Its folder cannot be reached.' ELSE reason END,
        rate, channels, frames, seconds, format, favourite, tempo, sounds.key, sounds.root,
        percussive, directory, content, kind, loudness, peak, brightness, loop, user_tags,
        {_SOURCES}
    FROM json_each(?) AS wanted
    JOIN sounds ON sounds.id = wanted.value
    JOIN folders ON folders.id = folder_id
    LEFT JOIN classes ON classes.id = class_id
"""


LISTED = "IN (SELECT value FROM json_each(?))"


def id_list(ids: Iterable[int]) -> str:
    """Any number of ids as the one parameter of `LISTED`."""
    return json.dumps([int(number) for number in ids])


def sounds_by_id(library: Store, ids: Iterable[int]) -> dict[int, Sound]:
    """Those of the sounds that still exist."""
    return {row[0]: _sound(*row) for row in library.database.execute(_SELECT, (id_list(ids),))}


def _sound(number: int, folder: bytes, relative: bytes, *columns: Any) -> Sound:
    *plain, loop, tags = columns[: -len(FOUND_BY)]
    sources = zip(FOUND_BY, columns[-len(FOUND_BY) :], strict=True)
    known = {name: source for name, source in sources if source}
    rest: list[Any] = [*plain, None if loop is None else bool(loop), unpacked(tags), known]
    return Sound(number, sound_path(os.fsdecode(folder), relative), *rest)


def get_sounds(library: Store, ids: Iterable[int]) -> list[Sound]:
    """In the order of `ids`."""
    wanted = [int(number) for number in ids]
    found = sounds_by_id(library, wanted)
    return [found[number] for number in wanted if number in found]


def find_sound(library: Store, path: str | os.PathLike[str]) -> Sound | None:
    """The library's sound at `path`, however that is spelled."""
    given = user_path(path)
    folders = all_folders(library)
    # Each leading part in turn: the library keeps the links that lie inside its folders.
    spellings = (
        real_path(part) / given.relative_to(part) for part in [*given.parents[::-1], given]
    )
    for spelling in spellings:
        for folder in folders:
            if spelling.is_relative_to(folder.path):
                number = library.database.value(
                    "SELECT id FROM sounds WHERE folder_id = ? AND relative = ?",
                    (folder.id, os.fsencode(spelling.relative_to(folder.path).as_posix())),
                )
                if number is not None:
                    return sounds_by_id(library, [number]).get(number)
    return _by_identity(library, given)


def _by_identity(library: Store, path: Path) -> Sound | None:
    """macOS opens a file by its name in any letter case, and with accents in either form."""
    try:
        size = Path(system_path(path)).stat().st_size
    except OSError:
        return None
    namesakes = library.database.execute(
        "SELECT id FROM sounds WHERE size = ? AND sort_name = ? AND NOT absence",
        (size, sort_key(printable(path.name))),
    )
    sounds = get_sounds(library, [number for (number,) in namesakes])
    return next((sound for sound in sounds if is_same_file(sound.path, path)), None)


def class_name(library: Store, class_id: int) -> str | None:
    name: str | None = library.database.value("SELECT name FROM classes WHERE id = ?", (class_id,))
    return name


def class_names(library: Store) -> dict[int, str]:
    return dict(library.database.execute("SELECT id, name FROM classes ORDER BY sort_name"))
