"""The counts that the sidebar and the filters show."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.library.contents.filters import parse_numbers
from soundbrowser.library.contents.folders import Folder, all_folders
from soundbrowser.library.contents.packs import Packs
from soundbrowser.library.contents.sounds import SEARCHABLE, get_sounds
from soundbrowser.library.contents.tags import tag_counts
from soundbrowser.library.processes.pool import HAZARDS
from soundbrowser.library.store.store import Store

_MOST_COLOURS = 30
"""Of more classes, nobody can tell which a colour stands for."""


@dataclass(frozen=True)
class ClassCount:
    id: int
    name: str
    count: int
    is_place: bool = False
    """Its sounds only lie together, and are not alike."""
    overruled: bool = False


@dataclass(frozen=True)
class Summary:
    sounds: int = 0
    searchable: int = 0
    pending: int = 0
    problems: int = 0
    favourites: int = 0
    unlabelled: int = 0
    folders: list[Folder] = field(default_factory=list)
    directories: dict[int, dict[str, int]] = field(default_factory=dict)
    """For each folder's id, how many sounds lie directly in each of its subfolders."""
    classes: list[ClassCount] = field(default_factory=list)
    kinds: dict[str, int] = field(default_factory=dict)
    """How many sounds have each, in the order of `KINDS`. The last, "", counts those with none."""
    tags: dict[str, int] = field(default_factory=dict)
    rates: list[int] = field(default_factory=list)
    channels: list[int] = field(default_factory=list)
    saved_searches: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Each name's `SoundFilter`, as its fields."""
    hazards: dict[str, str] = field(default_factory=dict)
    """The paths of the files that crash or hang the decoder, each with its reason."""
    packs: Packs = field(default_factory=Packs, compare=False)

    @property
    def mostly_places(self) -> bool:
        """Whether most of the sounds that have a class have one that is just a place."""
        return sum(each.count if each.is_place else -each.count for each in self.classes) > 0

    @cached_property
    def goes_by_kind(self) -> bool:
        """Whether kinds tell more of its sounds apart than classes do, and so give the colours."""
        in_true_classes = sum(each.count for each in self.classes if not each.is_place)
        if len(self.classes) > _MOST_COLOURS and 2 * self.kinds.get("", 0) < self.sounds:
            return True
        return any(self.kinds) and (self.mostly_places or 2 * in_true_classes < self.sounds)


def summarise(library: Store) -> Summary:
    ask = library.database.execute
    *counts, rates, channels = ask(
        f"""SELECT count(*), total({SEARCHABLE}), total(status = 'pending' AND NOT absence),
            total(status = 'failed' OR absence), total(favourite), total(class_id IS NULL),
            group_concat(DISTINCT rate), group_concat(DISTINCT channels) FROM sounds"""
    ).fetchone()
    directories: dict[int, dict[str, int]] = {}
    for folder_id, directory, count in ask(
        "SELECT folder_id, directory, count(*) FROM sounds GROUP BY 1, 2"
    ):
        directories.setdefault(folder_id, {})[directory] = count
    classes = ask(
        """SELECT id, name, members, coalesce(user_place, heard_place, 0), user_place IS NOT NULL
        FROM classes
        JOIN (SELECT class_id, count(*) AS members FROM sounds GROUP BY 1) ON id = class_id
        ORDER BY sort_name"""
    )
    kinds = dict(ask("SELECT coalesce(kind, ''), count(*) FROM sounds GROUP BY 1"))
    sounds, searchable, pending, problems, favourites, unlabelled = map(int, counts)
    return Summary(
        sounds,
        searchable,
        pending,
        problems,
        favourites,
        unlabelled,
        folders := all_folders(library),
        directories,
        [ClassCount(*row) for row in classes],
        {kind: kinds[kind] for kind in (*KINDS, "") if kind in kinds},
        tag_counts(library),
        sorted(parse_numbers(rates).tolist()),
        sorted(parse_numbers(channels).tolist()),
        library.setting("saved_searches", {}),
        _hazards(library) if problems else {},
        Packs(folders, directories),
    )


def _hazards(library: Store) -> dict[str, str]:
    found = library.database.execute("SELECT id FROM sounds WHERE reason IN (?, ?)", HAZARDS)
    return {sound.path: sound.reason or "" for sound in get_sounds(library, [n for (n,) in found])}
