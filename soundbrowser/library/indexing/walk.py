"""Lists the sound files under a folder."""

import errno
import os
import stat
from collections import deque
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from soundbrowser.audio.reading.formats import is_sound_name, looks_like_sound
from soundbrowser.library.basics.files import file_identity
from soundbrowser.paths import system_path

_SYSTEM_FOLDERS = {"__macosx", "$recycle.bin", "system volume information", "@eadir", "#recycle"}
_NOT_THERE = (errno.ENOENT, errno.ENOTDIR, errno.ELOOP)


class Found(NamedTuple):
    relative: bytes
    size: int
    modified: int


@dataclass(frozen=True)
class Unreachable:
    prefix: bytes
    """The folder's relative path, ending in "/"; empty for the indexed folder itself."""
    reason: str


def walk(
    root: Path, *, skipping: Sequence[Path] = (), unopened: Container[str] = ()
) -> Iterator[Found | Unreachable]:
    """Follows links, but enters no folder twice, nor any of `skipping` or what links into it.

    The files at the paths in `unopened` are passed over.
    """
    # Linked folders go last, so that a folder is known by its real name where it has one.
    waiting = deque([""])
    entered = set()
    for folder in skipping:
        with suppress(OSError):  # another folder's trouble must not stop this one
            if folder != root:
                entered.add(file_identity(folder))
    while waiting:
        prefix = waiting.popleft()
        directory = root / prefix
        try:
            identity = file_identity(directory)
            if identity in entered:
                continue
            entered.add(identity)
            with os.scandir(system_path(directory)) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            yield Unreachable(os.fsencode(prefix), f"{directory}: {error.strerror}")
            continue
        subfolders = []
        for entry in entries:
            try:
                if not entry.is_dir():
                    if entry.path not in unopened and (found := _sound(entry, prefix)):
                        yield found
                elif entry.name.startswith(".") or entry.name.lower() in _SYSTEM_FOLDERS:
                    continue
                elif not entry.is_symlink():
                    subfolders.append(f"{prefix}{entry.name}/")
                elif not _overlaps(Path(directory, entry.name).resolve(), [root, *skipping]):
                    waiting.append(f"{prefix}{entry.name}/")
            except OSError as error:
                # A dangling or looping link, or a file that has just gone, is simply not there.
                is_listed = os.path.isdir(system_path(directory))  # noqa: PTH112
                if error.errno not in _NOT_THERE or not is_listed:
                    yield Unreachable(os.fsencode(prefix), f"{directory}: {error.strerror}")
        waiting.extendleft(reversed(subfolders))


def _overlaps(target: Path, folders: Sequence[Path]) -> bool:
    """A link into an indexed folder adds nothing; one above it would pull in all around it."""
    return folders[0].is_relative_to(target) or any(map(target.is_relative_to, folders))


def _sound(entry: os.DirEntry[str], prefix: str) -> Found | None:
    by_name = is_sound_name(entry.name)
    if by_name is False:
        return None
    status = entry.stat()
    if stat.S_ISREG(status.st_mode) and (by_name or looks_like_sound(entry.path)):
        return Found(os.fsencode(prefix + entry.name), status.st_size, status.st_mtime_ns)
    return None
