"""Which sounds take part in an evaluation, what is left out and why, and the folds."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.errors import UserError
from soundbrowser.evaluation.comparing.protocols import Protocol, split
from soundbrowser.models.maths.grouping import sample_by_class

MOST_SOUNDS = 5_000
MOST_CLASSES = 500


class _Words(NamedTuple):
    one: str
    many: str
    how_to_label: str


_WORDS = {
    "class": _Words(
        "class", "classes", "Put the sounds in one subfolder per class, or set their classes."
    ),
    "kind": _Words(
        "stated kind",
        "kinds",
        "Name files or folders by kind (kick, snare, …), or set their kinds.",
    ),
}


@dataclass(frozen=True)
class Fold:
    train: Ints
    test: Ints


@dataclass(frozen=True)
class Plan:
    """Every array has one entry per sound that takes part; folds and results index them."""

    protocol: Protocol
    rows: Ints
    """Each sound's place in the lists that the plan was made from."""
    paths: list[str]
    classes: list[str]
    labels: Ints
    units: Ints
    """Sounds of one unit are never on both sides of a split."""
    contents: Ints
    """Equal for identical files."""
    tests: list[Ints]
    summary: str
    notes: list[str]

    @property
    def folds(self) -> Iterator[Fold]:
        return (self.fold(test) for test in self.tests)

    def fold(self, test: Ints) -> Fold:
        """Trains on all but `test` and its copies, which may lie in other groups."""
        return Fold(np.flatnonzero(~np.isin(self.contents, self.contents[test])), test)


def make_plan(
    paths: Sequence[str],
    labels: Sequence[str | None],
    contents: Sequence[Hashable],
    protocol: Protocol,
    directories: Sequence[str] = (),
) -> Plan:
    """Raises `UserError` if nothing can be tested.

    `contents` are equal for identical files. `directories` are the sounds' subfolders, with "/".
    """
    notes: list[str] = []
    words = _WORDS[protocol.classes]
    named = {row: label for row, label in enumerate(labels) if label}
    if not named:
        found = f"No sound has a {words.one}" if paths else "There are no sounds"
        raise UserError(f"{found}, so there is nothing to compare. {words.how_to_label}")
    if len(named) < len(paths):
        notes.append(f"Left out {_sounds(len(paths) - len(named))} with no {words.one}.")
    names = {row: PurePath(paths[row]).name for row in named}
    groups = _groups(names, directories, protocol, notes)
    named = _testable_classes({row: named[row] for row in groups}, contents, words, notes)

    rows = np.array(sorted(named, key=lambda row: (names[row].casefold(), paths[row])))
    if len(rows) > MOST_SOUNDS:
        notes.append(f"Used a sample of {MOST_SOUNDS:,} of the {len(rows):,} labelled sounds.")
        rows = rows[sample_by_class(_numbered(named[r] for r in rows), MOST_SOUNDS, at_least=5)]
    classes = sorted({named[row] for row in rows}, key=lambda name: (name.casefold(), name))
    numbers = _numbered((named[row] for row in rows), classes)
    copies = _numbered(contents[row] for row in rows)
    units = copies
    if protocol.groups:
        units = _numbered((groups[r] for r in rows), sorted({groups[r] for r in rows}))
        _check_groups(protocol, units, numbers, classes, notes)
    if repeated := len(rows) - int(copies.max()) - 1:
        notes.append(f"Found {_sounds(repeated)} identical to another; none is tested on its copy.")

    splits = split(protocol, numbers, units)
    plan = Plan(
        protocol,
        rows,
        [paths[row] for row in rows],
        classes,
        numbers,
        units,
        copies,
        splits.tests,
        f"{len(rows):,} sounds in {len(classes)} {words.many}, {splits.summary}",
        notes + splits.notes,
    )
    if any(len(fold.train) == 0 for fold in plan.folds):
        raise UserError("A split has only copies of its test sounds to learn from. Add sounds.")
    return plan


def _groups(
    names: dict[int, str], directories: Sequence[str], protocol: Protocol, notes: list[str]
) -> dict[int, str]:
    if not protocol.groups:
        return dict.fromkeys(names, "")
    groups = {row: group for row, name in names.items() if (group := protocol.group_of(name))}
    if not groups and directories:
        paths = {row: f"{directories[row]}/{name}".lstrip("/") for row, name in names.items()}
        groups = {row: group for row, path in paths.items() if (group := protocol.group_of(path))}
    if not groups:
        raise UserError(
            f"The groups pattern '{protocol.groups}' matches no file name or folder, such as "
            f"{next(iter(names.values()))!r}. Change it, or leave it out."
        )
    if unmatched := len(names) - len(groups):
        notes.append(f"Left out {_sounds(unmatched)} that the groups pattern does not match.")
    return groups


def _testable_classes(
    named: dict[int, str], contents: Sequence[Hashable], words: _Words, notes: list[str]
) -> dict[int, str]:
    sizes = Counter(label for label, _ in {(name, contents[row]) for row, name in named.items()})
    lone = sorted(label for label, size in sizes.items() if size == 1)
    kept = sorted(sizes.keys() - set(lone), key=lambda label: (-sizes[label], label))
    if len(kept) < 2:
        found = f"only {kept[0]!r} has" if kept else "none has"
        raise UserError(
            f"Comparing needs two {words.many} of at least two different sounds, and {found} that "
            f"many. {words.how_to_label}"
        )
    if lone:
        notes.append(
            f"Left out {words.many} of one sound, which cannot be tested: {_listed(lone)}."
        )
    if len(kept) > MOST_CLASSES:
        notes.append(f"Used the {MOST_CLASSES} largest of {len(kept):,} classes.")
    wanted = set(kept[:MOST_CLASSES])
    return {row: label for row, label in named.items() if label in wanted}


def _check_groups(
    protocol: Protocol, units: Ints, labels: Ints, classes: list[str], notes: list[str]
) -> None:
    if units.max() == 0:
        raise UserError(
            f"The groups pattern '{protocol.groups}' puts every sound in one group, and a split "
            "needs two. Capture a part of the name that differs."
        )
    confined = [name for label, name in enumerate(classes) if np.ptp(units[labels == label]) == 0]
    if confined:
        notes.append(
            "Classes that lie in one group cannot be both learnt and tested, so their tested "
            f"sounds count as errors: {_listed(confined)}."
        )


def _numbered(values: Iterable[Hashable], order: Iterable[Hashable] = ()) -> Ints:
    numbers = {value: number for number, value in enumerate(order)}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values])


def _sounds(count: int) -> str:
    return "1 sound" if count == 1 else f"{count:,} sounds"


def _listed(names: list[str]) -> str:
    shown = ", ".join(names[:8])
    return shown if len(names) <= 8 else f"{shown} and {len(names) - 8:,} more"
