"""The counts that the sidebar and the filters show."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.library.contents.folders import Folder, all_folders
from soundbrowser.library.contents.packs import Packs
from soundbrowser.library.contents.sounds import CLASS_OR_NONE, SEARCHABLE, get_sounds
from soundbrowser.library.contents.tags import tag_counts
from soundbrowser.library.processes.pool import HAZARDS
from soundbrowser.library.store.classes import NO_CLASS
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


_TALLIED = """folder_id, directory, user_class, folder_class, kind, status, absence, favourite,
    rate, channels"""
"""The columns of the index `tally`, in its order."""

_COUNTS = f"""
    WITH groups AS (SELECT {_TALLIED}, count(*) AS n FROM sounds GROUP BY {_TALLIED})
    SELECT 'class', {CLASS_OR_NONE}, sum(n) FROM groups GROUP BY 2
    UNION ALL SELECT 'kind', coalesce(kind, ''), sum(n) FROM groups GROUP BY 2
    UNION ALL SELECT 'rate', rate, sum(n) FROM groups WHERE rate NOTNULL GROUP BY 2
    UNION ALL SELECT 'channels', channels, sum(n) FROM groups WHERE channels NOTNULL GROUP BY 2
    UNION ALL SELECT 'all', 'searchable', sum(n) FROM groups WHERE {SEARCHABLE}
    UNION ALL SELECT 'all', 'pending', sum(n) FROM groups WHERE status = 'pending' AND NOT absence
    UNION ALL SELECT 'all', 'problems', sum(n) FROM groups WHERE status = 'failed' OR absence
    UNION ALL SELECT 'all', 'favourites', sum(n) FROM groups WHERE favourite
    UNION ALL SELECT folder_id, directory, sum(n) FROM groups GROUP BY 1, 2
"""


def summarise(library: Store) -> Summary:
    counts: dict[Any, dict[Any, int]] = defaultdict(dict)
    for topic, value, count in library.database.execute(_COUNTS):
        counts[topic][value] = count or 0
    directories = {topic: each for topic, each in counts.items() if isinstance(topic, int)}
    members, kinds, totals = counts["class"], counts["kind"], counts["all"]
    classes = library.database.execute(
        """SELECT id, name, coalesce(user_place, heard_place, 0), user_place IS NOT NULL
        FROM classes ORDER BY sort_name"""
    )
    return Summary(
        sum(members.values()),
        totals["searchable"],
        totals["pending"],
        totals["problems"],
        totals["favourites"],
        members.get(NO_CLASS, 0),
        folders := all_folders(library),
        directories,
        [ClassCount(n, name, members[n], *place) for n, name, *place in classes if n in members],
        {kind: kinds[kind] for kind in (*KINDS, "") if kind in kinds},
        tag_counts(library),
        sorted(counts["rate"]),
        sorted(counts["channels"]),
        library.setting("saved_searches", {}),
        _hazards(library) if totals["problems"] else {},
        Packs(folders, directories),
    )


def _hazards(library: Store) -> dict[str, str]:
    found = library.database.execute("SELECT id FROM sounds WHERE reason IN (?, ?)", HAZARDS)
    return {sound.path: sound.reason or "" for sound in get_sounds(library, [n for (n,) in found])}
