"""Recognises a new file as a vanished sound by its audio, when its name and its bytes differ."""

import os
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from soundbrowser.features.base import FeatureSet
from soundbrowser.library.analysing.descriptions import cached_descriptions
from soundbrowser.library.contents.folders import Folder, sound_path
from soundbrowser.library.contents.sounds import LISTED, Absence, id_list
from soundbrowser.library.indexing.scan import admit
from soundbrowser.library.indexing.walk import Found
from soundbrowser.library.store.schema import IS_MARKED
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path

_ROUNDING = 1e-3
"""Descriptions of the same samples differ this much at most, from one processor to another."""


class _Row(NamedTuple):
    id: int
    folder_id: int
    folder: bytes
    file: Found
    content: bytes


def follow_retagging(
    library: Store, features: FeatureSet, scanned: Sequence[Folder], new: Collection[int]
) -> set[int]:
    """Gives vanished sounds the files of the `new`, analysed ones that sound the same.

    Returns their ids. They are left pending, so that their new tags are read.
    """
    folders, moved = {folder.id: folder for folder in scanned}, set()
    for old, arrived in list(_pairs(library, features, scanned, new)) if new else ():
        with library.database.writing() as connection:
            # What the user has already said of the new file stands.
            drop = f"DELETE FROM sounds WHERE id = ? AND NOT ({IS_MARKED})"
            if connection.execute(drop, (arrived.id,)).rowcount:
                admit(library, folders[arrived.folder_id], [arrived.file], [old.id])
                connection.execute(
                    "UPDATE sounds SET size = ?, status = 'pending' WHERE id = ?",
                    (arrived.file.size, old.id),
                )
                moved.add(old.id)
    return moved


def _pairs(
    library: Store, features: FeatureSet, scanned: Sequence[Folder], new: Collection[int]
) -> Iterator[tuple[_Row, _Row]]:
    shape, arrivals = "rate, channels, frames", id_list(new)
    # A sound may also have left a folder that has not been rescanned yet, or is now empty.
    suspects = _rows(
        library,
        f"""(absence = {Absence.REMOVED:d}
            OR problem IS NULL AND (absence OR NOT folder_id {LISTED}))
        AND ({shape}) IN (SELECT {shape} FROM sounds WHERE id {LISTED})""",
        [id_list(folder.id for folder in scanned), arrivals],
    )
    if not suspects:
        return
    newcomers = _rows(library, f"sounds.id {LISTED} AND NOT absence", [arrivals])
    facts = library.cache.facts([each.content for each in (*suspects, *newcomers)])
    outlines = {
        content: (each.rate, each.channels, each.frames, each.thumbnail)
        for content, each in facts.items()
    }
    alike = defaultdict(list)
    for old in suspects:
        if old.content in outlines:
            alike[outlines[old.content]].append(old)
    for arrived in newcomers:
        rivals = alike.get(outlines.get(arrived.content, (0, 0, 0, b"")), [])
        parts = set(arrived.file.relative.split(b"/"))
        rivals.sort(key=lambda old: -len(parts.intersection(old.file.relative.split(b"/"))))
        for old in rivals:
            if _has_vanished(old) and _sound_the_same(library, features, old, arrived):
                rivals.remove(old)
                yield old, arrived
                break


def _rows(library: Store, where: str, parameters: Sequence[str]) -> list[_Row]:
    rows = library.database.execute(
        f"""SELECT sounds.id, folder_id, folders.path, content, relative, size, modified
        FROM sounds JOIN folders ON folders.id = folder_id WHERE status = 'ok' AND {where}""",
        parameters,
    )
    return [
        _Row(number, folder_id, folder, Found(*file), content)
        for number, folder_id, folder, content, *file in rows
    ]


def _has_vanished(sound: _Row) -> bool:
    folder = os.fsdecode(sound.folder)
    path = sound_path(folder, sound.file.relative)
    return os.path.lexists(system_path(folder)) and not os.path.lexists(system_path(path))


def _sound_the_same(library: Store, features: FeatureSet, old: _Row, new: _Row) -> bool:
    described = list(cached_descriptions(library, features, [old.id, new.id]).values())
    return len(described) == 2 and np.allclose(described[0], described[1], rtol=0, atol=_ROUNDING)
