"""The indexed folders, and what a sound's place in one says about it."""

import itertools
import os
import sqlite3
from dataclasses import dataclass
from pathlib import Path

from soundbrowser.errors import UserError
from soundbrowser.library.basics.files import is_same_file
from soundbrowser.library.basics.locations import real_path
from soundbrowser.library.basics.text import folded, printable, sort_key
from soundbrowser.library.basics.volumes import mount_of, volume_id
from soundbrowser.library.store import readings
from soundbrowser.library.store.classes import class_id
from soundbrowser.library.store.store import Store

CLASS_RULES = {"parent": "Parent folder", "top": "Top-level subfolder", "none": "No classes"}


@dataclass(frozen=True)
class Folder:
    id: int
    path: Path
    class_rule: str
    problem: str | None
    """What the last scan could not read."""


def sound_path(folder: str, relative: bytes) -> str:
    """Relative paths are stored as bytes, with "/" on every system."""
    return folder.rstrip(os.sep) + os.sep + os.fsdecode(relative).replace("/", os.sep)


def all_folders(library: Store) -> list[Folder]:
    rows = library.database.execute("SELECT id, path, class_rule, problem FROM folders ORDER BY 2")
    return [Folder(number, Path(os.fsdecode(path)), *rest) for number, path, *rest in rows]


class Placer:
    """Derives the columns that follow from where a sound lies. Use it inside a transaction."""

    COLUMNS = (
        "folder_id",
        "relative",
        "folder_class",
        "directory",
        "sort_name",
        "path_words",
        *readings.COLUMNS,
    )

    def __init__(self, connection: sqlite3.Connection, folder: Folder) -> None:
        self._connection = connection
        self._folder = folder
        self._directories: dict[str, tuple[int | None, str]] = {}

    def columns(self, relative: bytes) -> tuple[object, ...]:
        directory, _, name = printable(os.fsdecode(relative)).rpartition("/")
        if directory not in self._directories:
            parts = directory.split("/")
            label = {"parent": parts[-1], "top": parts[0]}.get(self._folder.class_rule, "")
            words = folded(f"{self._folder.path.name}/{directory}/")
            self._directories[directory] = class_id(self._connection, label) or None, words
        label_id, words = self._directories[directory]
        read = readings.read_name(printable(self._folder.path.name), directory, name)
        return (
            self._folder.id,
            relative,
            label_id,
            directory,
            sort_key(name),
            words + folded(name),
            *read,
        )

    def place(self, sound_id: int, relative: bytes) -> bool:
        """False where another sound is already there."""
        assignments = ", ".join(f"{column} = ?" for column in self.COLUMNS)
        columns = self.columns(relative)
        is_renamed = self._connection.execute(
            "SELECT 1 FROM sounds WHERE id = ? AND path_words != ?",
            (sound_id, columns[self.COLUMNS.index("path_words")]),
        ).fetchall()
        moved = self._connection.execute(
            f"UPDATE OR IGNORE sounds SET {assignments} WHERE id = ?", (*columns, sound_id)
        )
        if moved.rowcount and is_renamed:
            readings.settle(
                self._connection, sound_id, sound_path(str(self._folder.path), relative)
            )
        return moved.rowcount > 0

    def adopt(self, source: Folder, prefix: bytes = b"") -> None:
        """Places every sound of `source` in this folder, under `prefix`."""
        listed = "SELECT id, relative FROM sounds WHERE folder_id = ?"
        for sound_id, relative in self._connection.execute(listed, (source.id,)).fetchall():
            self.place(sound_id, prefix + relative)


def add_folder(library: Store, path: str | os.PathLike[str]) -> Folder:
    """The indexed folder that holds `path`. Folders inside a new one become part of it."""
    wanted = _as_indexed(library, path)
    with library.database.writing() as connection:
        known = all_folders(library)
        for folder in known:
            # An indexed folder may be unplugged; a mistyped subfolder is still a mistake.
            if wanted == folder.path or (wanted.is_relative_to(folder.path) and wanted.is_dir()):
                return folder
        _require_folder(wanted)
        made = connection.execute("INSERT INTO folders (path) VALUES (?)", (os.fsencode(wanted),))
        added = Folder(made.lastrowid or 0, wanted, "parent", None)
        note_drive(library, added.id, wanted)
        for inner in known:
            if inner.path.is_relative_to(wanted):
                prefix = os.fsencode(inner.path.relative_to(wanted).as_posix() + "/")
                Placer(connection, added).adopt(inner, prefix)
                _adopt_departures(connection, inner, added, prefix)
                connection.execute("DELETE FROM folders WHERE id = ?", (inner.id,))
    return added


def _as_indexed(library: Store, path: str | os.PathLike[str], *, but: int = 0) -> Path:
    """`path` under the name by which the library knows it, or a folder above it.

    Following links is not enough: macOS takes any letter case, and a drive can be mounted twice.
    """
    wanted = real_path(path)
    known = [folder.path for folder in all_folders(library) if folder.id != but]
    if not any(map(wanted.is_relative_to, known)):
        for above, folder in itertools.product([wanted, *wanted.parents], known):
            if is_same_file(above, folder):
                return folder / wanted.relative_to(above)
    return wanted


def _adopt_departures(
    connection: sqlite3.Connection, inner: Folder, outer: Folder, prefix: bytes
) -> None:
    departed = connection.execute(
        "SELECT rowid, relative FROM departures WHERE folder_id = ?", (inner.id,)
    )
    connection.executemany(
        "UPDATE departures SET folder_id = ?, relative = ? WHERE rowid = ?",
        [(outer.id, prefix + relative, row) for row, relative in departed.fetchall()],
    )


def _require_folder(path: Path) -> None:
    if not path.is_dir():
        raise UserError(f"{path} is not a folder." if path.exists() else f"No such folder: {path}")


def remove_folder(library: Store, folder: Folder) -> None:
    """Forgets the folder's sounds, with their classes and favourites. No file is touched."""
    with library.database.writing() as connection:
        connection.execute("DELETE FROM folders WHERE id = ?", (folder.id,))


def set_class_rule(library: Store, folder: Folder, rule: str) -> None:
    _rewrite(library, Folder(folder.id, folder.path, rule, folder.problem))


def relocate_folder(library: Store, folder: Folder, path: str | os.PathLike[str]) -> None:
    """Says that the folder's sounds now lie under `path`."""
    target = _as_indexed(library, path, but=folder.id)
    _require_folder(target)
    for other in all_folders(library):
        if other.id != folder.id and overlap(target, other.path):
            raise UserError(f"{target} overlaps {other.path}, which is already in the library.")
    with library.database.writing():
        _rewrite(library, Folder(folder.id, target, folder.class_rule, None))
        note_drive(library, folder.id, target)


def overlap(first: Path, second: Path) -> bool:
    return first.is_relative_to(second) or second.is_relative_to(first)


def set_path(library: Store, folder: Folder, path: Path) -> None:
    """Checks nothing. Only the folder's own name says anything about its sounds."""
    if path.name != folder.path.name:
        _rewrite(library, Folder(folder.id, path, folder.class_rule, folder.problem))
        return
    with library.database.writing() as connection:
        connection.execute(
            "UPDATE folders SET path = ? WHERE id = ?", (os.fsencode(path), folder.id)
        )


def note_drive(library: Store, folder_id: int, path: Path) -> None:
    """Records the drive that now holds `path` as the folder's own."""
    mount = mount_of(path)
    drive = volume_id(mount), os.fsencode(path.relative_to(mount.point).as_posix())
    noted = "SELECT 1 FROM folders WHERE volume IS ? AND on_volume IS ? AND id = ?"
    if not library.database.value(noted, (*drive, folder_id)):
        with library.database.writing() as connection:
            note = "UPDATE folders SET volume = ?, on_volume = ? WHERE id = ?"
            connection.execute(note, (*drive, folder_id))


def _rewrite(library: Store, folder: Folder) -> None:
    with library.database.writing() as connection:
        connection.execute(
            "UPDATE folders SET path = ?, class_rule = ?, problem = ? WHERE id = ?",
            (os.fsencode(folder.path), folder.class_rule, folder.problem, folder.id),
        )
        Placer(connection, folder).adopt(folder)
