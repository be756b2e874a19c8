"""Brings the library's list of sounds in line with what its folders hold."""

import errno
import logging
import os
import sqlite3
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from soundbrowser.library.basics.database import chunks, marks, with_companions
from soundbrowser.library.basics.locations import cache_dir
from soundbrowser.library.basics.text import printable
from soundbrowser.library.contents.folders import Folder, Placer, all_folders
from soundbrowser.library.contents.sounds import Absence
from soundbrowser.library.indexing.drives import has_files
from soundbrowser.library.indexing.moves import MoveFinder
from soundbrowser.library.indexing.renumbering import follow_renumbering
from soundbrowser.library.indexing.walk import Found, Unreachable, walk
from soundbrowser.library.store.schema import IS_MARKED, MARKS
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress, silent

log = logging.getLogger(__name__)

_BATCH = 2000
_STAGE = "Listing files"
_MARKS = ", ".join(MARKS)


class _Row(NamedTuple):
    id: int
    size: int
    modified: int
    absence: int


@dataclass
class Changes:
    """Ids of the sounds that a scan found changed or moved. New sounds are left pending."""

    updated: set[int] = field(default_factory=set)
    moved: set[int] = field(default_factory=set)


def scan(
    library: Store,
    folders: Sequence[Folder],
    progress: Progress = silent,
    *,
    away: Container[int] = (),
) -> Changes:
    """The folders whose ids are in `away` are not looked at: their drives are not there."""
    changes = Changes()
    arrivals = [
        (folder, _compare(library, folder, folder.id in away, changes, progress))
        for folder in folders
    ]
    # Only now is it known which sounds have left all the folders.
    finder, sizes = None, {found.size for _, files in arrivals for found in files}
    for folder, files in arrivals:
        for batch in chunks(files, _BATCH):
            finder = finder or MoveFinder(library, sizes)
            origins = [finder.origin(folder, found, progress) for found in batch]
            admit(library, folder, batch, origins)
            changes.moved.update(origin for origin in origins if origin is not None)
            progress(_STAGE, 0, 0)
    return changes


def _compare(
    library: Store, folder: Folder, is_away: bool, changes: Changes, progress: Progress
) -> list[Found]:
    """Records what changed, left or came back, and returns the files that are new."""
    unseen = {
        relative: _Row(*rest)
        for relative, *rest in library.database.execute(
            "SELECT relative, id, size, modified, absence FROM sounds WHERE folder_id = ?",
            (folder.id,),
        )
    }
    skipped = [cache_dir(), *(other.path for other in all_folders(library))]
    differing: list[Found] = []
    changed: dict[bytes, int] = {}
    absences: list[tuple[Absence, int]] = []
    unreachable: list[Unreachable] = []
    count = 0
    # A look inside the library's own files would drop this process's POSIX locks on them.
    own = set(map(str, with_companions(library.path)))
    items = [_away(folder)] if is_away else walk(folder.path, skipping=skipped, unopened=own)
    for item in items:
        if isinstance(item, Unreachable):
            unreachable.append(item)
            continue
        count += 1
        if count % 200 == 1:
            progress(_STAGE, count, 0)
        row = unseen.pop(item.relative, None)
        if row is None or (row.size, row.modified) != (item.size, item.modified):
            differing.append(item)
            if row:
                changed[item.relative] = row.id
        if row and row.absence:
            absences.append((Absence.PRESENT, row.id))
    if unreachable and not os.path.lexists(system_path(folder.path)):
        # One cause, however far the walk got.
        unreachable = [Unreachable(b"", f"{folder.path}: {os.strerror(errno.ENOENT)}")]
    _record_problems(library, folder, unreachable)

    if changed:
        displaced = changed | {relative: row.id for relative, row in unseen.items()}
        moves = follow_renumbering(library, folder, differing, displaced, progress)
        changes.moved.update(moves.values())
        differing = [found for found in differing if found.relative not in moves]
        changed = {path: number for path, number in changed.items() if number not in changes.moved}

    # An unplugged drive may leave its mount point behind, empty.
    offline = tuple(item.prefix for item in unreachable) if count else (b"",)
    for relative, row in unseen.items():
        now = Absence.OFFLINE if relative.startswith(offline) else Absence.REMOVED
        if row.absence not in (now, Absence.REMOVED) and row.id not in changes.moved:
            absences.append((now, row.id))

    _write(
        library,
        """UPDATE sounds SET size = ?, modified = ?, status = 'pending', reason = NULL,
            percussive = NULL WHERE id = ?""",
        [
            (each.size, each.modified, changed[each.relative])
            for each in differing
            if each.relative in changed
        ],
    )
    _write(library, "UPDATE sounds SET absence = ? WHERE id = ?", absences)
    changes.updated.update(changed.values())
    return [found for found in differing if found.relative not in changed]


def _away(folder: Folder) -> Unreachable:
    cause = "Its drive is not connected."
    if has_files(folder.path):
        cause = "Another drive is in its place. To index that one too, add the folder again."
    return Unreachable(b"", f"{folder.path}: {cause}")


def _write(library: Store, statement: str, rows: Sequence[tuple[int, ...]]) -> None:
    """In batches, so that the user's own edits never wait long."""
    for batch in chunks(rows, _BATCH):
        with library.database.writing() as connection:
            connection.executemany(statement, batch)


def _record_problems(library: Store, folder: Folder, unreachable: list[Unreachable]) -> None:
    reasons = list(dict.fromkeys(printable(item.reason) for item in unreachable))
    for reason in reasons:
        log.warning("Cannot read %s", reason)
    problem = "\n".join(reasons[:20]) or None
    if problem != folder.problem:
        with library.database.writing() as connection:
            connection.execute("UPDATE folders SET problem = ? WHERE id = ?", (problem, folder.id))


def admit(
    library: Store, folder: Folder, files: Sequence[Found], origins: Sequence[int | None]
) -> None:
    """Lists each file as a new sound or, where it has an origin, moves that sound to it."""
    with library.database.writing() as connection:
        if not library.database.value("SELECT 1 FROM folders WHERE id = ?", (folder.id,)):
            return  # the user removed it during the scan
        placer = Placer(connection, folder)
        for found, origin in zip(files, origins, strict=True):
            if origin is None:
                connection.execute(
                    f"INSERT OR IGNORE INTO sounds ({', '.join(Placer.COLUMNS)}, size, modified) "
                    f"VALUES ({marks(Placer.COLUMNS)}, ?, ?)",
                    (*placer.columns(found.relative), found.size, found.modified),
                )
                continue
            # What looks like a move may be a copy of a sound whose drive is unplugged.
            connection.execute(
                f"""REPLACE INTO departures (folder_id, relative, size, {_MARKS})
                SELECT folder_id, relative, size, {_MARKS} FROM sounds
                WHERE id = ? AND ({IS_MARKED})""",
                (origin,),
            )
            if placer.place(origin, found.relative):
                connection.execute(
                    "UPDATE sounds SET modified = ?, absence = 0 WHERE id = ?",
                    (found.modified, origin),
                )
        _welcome_back(connection)


def _welcome_back(connection: sqlite3.Connection) -> None:
    """A file that returns to a place that a sound left gets the marks that it had."""
    for number, departure, returned in connection.execute(
        """SELECT id, departures.rowid, status = 'pending' AND sounds.size = departures.size
        FROM departures CROSS JOIN sounds USING (folder_id, relative)"""
    ).fetchall():
        if returned:
            connection.execute(
                f"UPDATE sounds SET ({_MARKS}) = (SELECT {_MARKS} FROM departures WHERE rowid = ?) "
                "WHERE id = ?",
                (departure, number),
            )
        connection.execute("DELETE FROM departures WHERE rowid = ?", (departure,))
