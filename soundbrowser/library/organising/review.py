"""What the user is asked to review: proposed classes and duplicates, as far as they still hold."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from soundbrowser.library.contents.sounds import (
    LISTED,
    SEARCHABLE,
    class_names,
    id_list,
    sounds_by_id,
)
from soundbrowser.library.exporting.tables import write_csv
from soundbrowser.library.organising.edits import Edit, apply, setting
from soundbrowser.library.organising.labels import set_classes
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress

_DISMISSED = "dismissed_classes"


class Proposal(NamedTuple):
    sound_id: int
    present: int
    """The class that the sound had when this was proposed, or `NO_CLASS`."""
    proposed: int
    confidence: float


class Copy(NamedTuple):
    sound_id: int
    path: str
    group: int
    identical: bool
    """Whether its whole group is the same byte for byte."""


def propose_for_unlabelled(library: Store, progress: Progress) -> list[Proposal]:
    from soundbrowser.library.organising.suggestions import suggest

    ids = _class_ids(library)
    return [
        Proposal(each.sound_id, NO_CLASS, ids[each.label], each.confidence)
        for each in suggest(library, progress)
        if each.label in ids
    ]


def propose_for_mislabelled(library: Store, progress: Progress) -> list[Proposal]:
    from soundbrowser.library.organising.suggestions import suspects

    ids = _class_ids(library)
    return [
        Proposal(each.sound_id, ids[each.label], ids[each.likely], each.confidence)
        for each in suspects(library, progress)
        if each.label in ids and each.likely in ids
    ]


def still_open(library: Store, proposals: Sequence[Proposal]) -> list[Proposal]:
    """Leaves out what was dismissed, or overtaken by an edit. An undo brings it back."""
    present = dict(
        library.database.execute(
            f"SELECT id, coalesce(class_id, {NO_CLASS}) FROM sounds "
            f"WHERE {SEARCHABLE} AND id {LISTED}",
            (id_list(each.sound_id for each in proposals),),
        )
    )
    classes = {n for (n,) in library.database.execute("SELECT DISTINCT class_id FROM sounds")}
    dismissed = library.setting(_DISMISSED, {})
    return [
        each
        for each in proposals
        if present.get(each.sound_id) == each.present
        and each.proposed in classes
        and dismissed.get(str(each.sound_id)) != each.proposed
    ]


def accept(library: Store, proposals: Sequence[Proposal]) -> Edit:
    with library.database.writing():
        names, wanted = class_names(library), still_open(library, proposals)
        return set_classes(library, {each.sound_id: names[each.proposed] for each in wanted})


def dismiss(library: Store, proposals: Sequence[Proposal]) -> Edit:
    """These classes are not proposed for these sounds again."""
    with library.database.writing():
        dismissed = library.setting(_DISMISSED, {})
        dismissed |= {str(each.sound_id): each.proposed for each in proposals}
        return apply(library, Edit(setting(library, _DISMISSED, dismissed), len(proposals)))


def duplicate_groups(library: Store, progress: Progress) -> list[tuple[int, ...]]:
    from soundbrowser.library.organising.duplicates import find_duplicates

    return [group.sound_ids for group in find_duplicates(library, progress)]


def remaining_copies(library: Store, groups: Sequence[Sequence[int]]) -> list[Copy]:
    """The groups that still have two files, numbered from 1."""
    sounds = sounds_by_id(library, (number for group in groups for number in group))
    usable = {number for number, sound in sounds.items() if sound.status == "ok"}
    left = ([sounds[number] for number in group if number in usable] for group in groups)
    copies = []
    for number, group in enumerate((group for group in left if len(group) > 1), 1):
        identical = len({sound.content for sound in group}) == 1
        copies += [Copy(sound.id, sound.path, number, identical) for sound in group]
    return copies


def export_copies(path: str | os.PathLike[str], copies: Sequence[Copy]) -> None:
    rows = ([each.group, "identical" if each.identical else "near", each.path] for each in copies)
    write_csv(path, ["group", "kind", "path"], rows)


def _class_ids(library: Store) -> dict[str, int]:
    return {name: number for number, name in class_names(library).items()}
