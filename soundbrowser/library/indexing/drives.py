"""Follows a folder's drive to another letter or mount point, and tells it from other drives."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from soundbrowser.library.analysing.content import content_hash
from soundbrowser.library.basics.locations import real_path
from soundbrowser.library.basics.volumes import Mount, mount_of, mounts, volume_id
from soundbrowser.library.contents.folders import (
    Folder,
    all_folders,
    note_drive,
    overlap,
    set_path,
    sound_path,
)
from soundbrowser.library.contents.sounds import Absence
from soundbrowser.library.indexing.walk import Found, walk
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress

_SAMPLED, _HASHED = 40, 2
_ALIKE = 0.9
"""A drive that is not known by its number must hold this share of the folder's sounds."""
_UNPLUGGED = r"\\.\Unplugged {}" + "\\" if sys.platform == "win32" else "/Unplugged {}"
"""Where a folder is listed once another has taken its path. Nothing can lie there."""


@dataclass
class Whereabouts:
    """By folder id."""

    moved: set[int] = field(default_factory=set)
    away: set[int] = field(default_factory=set)
    """Whatever lies at their paths now is not theirs."""


def follow_drives(library: Store, progress: Progress) -> Whereabouts:
    found = Whereabouts()
    folders, targets = all_folders(library), {}
    for folder in folders:
        place = _Search(library, folder, progress).place()
        if place is None:
            found.away.add(folder.id)
        elif place != folder.path:
            targets[folder] = place
        elif not library.database.read_only and has_files(place):
            note_drive(library, folder.id, place)
    taken = [each.path for each in folders if each not in targets and each.id not in found.away]
    for folder, target in targets.items():
        is_free = not (library.database.read_only or any(overlap(target, each) for each in taken))
        (found.moved if is_free else found.away).add(folder.id)
        taken += [target] * is_free
    if found.moved:
        with library.database.writing():
            # Out of each other's way first: two drives may have swapped letters.
            for folder in folders:
                displaced = folder.id in found.away and any(overlap(folder.path, t) for t in taken)
                if displaced or folder.id in found.moved:
                    _set_aside(library, folder)
            for folder, target in targets.items():
                if folder.id in found.moved:
                    set_path(library, folder, target)
                    note_drive(library, folder.id, target)
    return found


def make_room(library: Store, path: str | os.PathLike[str], away: set[int]) -> None:
    """Lets a folder of one drive be added where a folder of another, now `away`, used to be."""
    wanted = real_path(path)
    for folder in all_folders(library):
        if folder.id in away and overlap(wanted, folder.path) and has_files(wanted):
            _set_aside(library, folder)


def _set_aside(library: Store, folder: Folder) -> None:
    set_path(library, folder, Path(_UNPLUGGED.format(folder.id), *folder.path.parts[1:]))


def has_files(folder: Path) -> bool:
    """An unplugged drive may leave its mount point behind, empty."""
    with suppress(OSError), os.scandir(system_path(folder)) as listing:
        return next(listing, None) is not None
    return False


def _is_folder(path: Path) -> bool:
    return os.path.isdir(system_path(path))  # noqa: PTH112 - it raises nothing


class _Search:
    def __init__(self, library: Store, folder: Folder, progress: Progress) -> None:
        self._library, self._folder, self._progress = library, folder, progress
        self._volume: str | None
        self._volume, inside = library.database.execute(
            "SELECT volume, on_volume FROM folders WHERE id = ?", (folder.id,)
        ).fetchone() or (None, None)
        self._inside = None if inside is None else Path(os.fsdecode(inside))
        """None until the drive is first seen, in a library of format 1."""
        self._sample: list[tuple[bytes, int, bytes | None]] = []

    def place(self) -> Path | None:
        """Where to scan the folder, or None if its drive is away."""
        path = self._folder.path
        mount = mount_of(path)
        is_there = _is_folder(path)
        if is_there and self._volume and volume_id(mount) == self._volume:
            return path
        self._sample = self._library.database.execute(
            f"""SELECT relative, size, content FROM sounds
            WHERE folder_id = ? AND absence != {Absence.REMOVED:d}
            ORDER BY id * 40503 % 65521 LIMIT {_SAMPLED}""",
            (self._folder.id,),
        ).fetchall()
        if not self._sample:
            return path
        if not self._volume and is_there and self._present(path):
            return path
        if elsewhere := self._elsewhere():
            return elsewhere
        return path if self._is_own(mount) else None

    def _elsewhere(self) -> Path | None:
        places = {place for place in self._candidates() if place != self._folder.path}
        fits = self._present if self._volume else self._is_alike
        fitting = sorted(place for place in places if _is_folder(place) and fits(place))
        # Without a number, two that fit are a drive and its backup, and only the user knows which.
        return fitting[0] if len(fitting) == 1 or (fitting and self._volume) else None

    def _candidates(self) -> Iterator[Path]:
        parts = self._folder.path.parts
        for mount in mounts():
            if self._inside is not None:
                if volume_id(mount) == self._volume:
                    yield mount.point / self._inside
            elif not mount.on_network:
                yield from (mount.point.joinpath(*parts[n:]) for n in range(1, len(parts) + 1))

    def _is_own(self, mount: Mount) -> bool:
        """Whether the drive at the folder's old place can be taken for its own."""
        path = self._folder.path
        is_system = mount.point in (mount_of(Path.home()).point, Path("/"))
        if self._inside is None:
            return is_system or self._holds_a_known_file()
        if volume_id(mount) == self._volume:
            return True
        # A clone, a restored disk, or a file system whose number does not last.
        return (is_system and mount.point / self._inside == path) or self._is_alike(path)

    def _present(self, place: Path) -> list[tuple[int, str, bytes | None]]:
        """The size, path and known content of the sampled sounds that have a file of their size."""
        present = []
        for relative, size, content in self._sample:
            path = sound_path(str(place), relative)
            with suppress(OSError):
                if Path(system_path(path)).stat().st_size == size:
                    present.append((size, path, content))
        return present

    def _is_alike(self, place: Path) -> bool:
        present = self._present(place)
        # A recorder gives the takes on every card the same names, and perhaps the same length.
        smallest = sorted(each for each in present if each[2])[:_HASHED]
        try:
            return len(present) >= _ALIKE * len(self._sample) and all(
                content_hash(path, self._progress) == content for _, path, content in smallest
            )
        except OSError:
            return False

    def _holds_a_known_file(self) -> bool:
        """Under any name: the user may have rearranged the whole folder."""
        stamps = "SELECT size, modified FROM sounds WHERE folder_id = ?"
        known = set(self._library.database.execute(stamps, (self._folder.id,)))
        for item in walk(self._folder.path):
            self._progress("Listing files", 0, 0)
            if isinstance(item, Found) and (item.size, item.modified) in known:
                return True
        return False
