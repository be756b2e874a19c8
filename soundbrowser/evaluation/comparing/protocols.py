"""How sounds are split into training and test sets.

Splits are made of *units*: sounds that must stay together, because they share a group or are
copies of one file.
"""

import re
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.errors import UserError
from soundbrowser.evaluation.comparing.hubness import LIST_LENGTH
from soundbrowser.models.maths.grouping import rows_by_label

PROTOCOLS = {
    "kfold": ("Cross-validation", "Deals each class into folds and tests each fold on the rest."),
    "loo": ("Leave one out", "Tests each sound, or each group, on all the others."),
    "alternate": ("Alternate", "Sorts each class by name, trains on 1, 3, … and tests 2, 4, …"),
    "random": ("Random 90/10", "Tests a random tenth of each class on the rest, several times."),
}
"""Name: title, and one sentence for a tooltip."""

CLASSES = {
    "class": ("Classes", "Tell your classes apart: the folders, or those that you set."),
    "kind": (
        "Kinds",
        "Tell kinds apart, as names, tags or you state them; never the audio's guess.",
    ),
}

DEFAULT_FOLDS = 5
RANDOM_REPEATS = 10
_LONGEST_LIST = 1000


@dataclass(frozen=True)
class Protocol:
    name: str = "kfold"
    folds: int = DEFAULT_FOLDS
    repeats: int | None = None
    """How often a random split is drawn; by default once, and ten times for `random`."""
    groups: str | None = None
    """A regular expression that captures a group from each file's name, or else its folders."""
    occurrences: int = LIST_LENGTH
    """The n of the n-occurrences by which hubs are scored."""
    classes: str = "class"
    """What is to be told apart: one of `CLASSES`."""

    def __post_init__(self) -> None:
        if self.name not in PROTOCOLS:
            raise UserError(
                f"There is no protocol {self.name!r}. Choose from: {', '.join(PROTOCOLS)}."
            )
        if self.classes not in CLASSES:
            raise UserError(f"Classes are by {' or '.join(CLASSES)}, not by {self.classes!r}.")
        if self.folds < 2:
            raise UserError(f"Cross-validation needs at least 2 folds, not {self.folds}.")
        if self.repeats is not None and self.repeats < 1:
            raise UserError(f"The number of repeats must be at least 1, not {self.repeats}.")
        if not 1 <= self.occurrences <= _LONGEST_LIST:
            raise UserError(
                f"Occurrences are counted in lists of 1 to {_LONGEST_LIST:,} matches, "
                f"not {self.occurrences}."
            )
        try:
            re.compile(self.groups or "")
        except (re.error, OverflowError) as error:
            raise UserError(
                f"The groups pattern '{self.groups}' is not a regular expression: {error}."
            ) from error

    def group_of(self, name: str) -> str | None:
        """What the pattern's brackets capture, or all that it matches if they capture nothing."""
        found = re.search(self.groups or "", name)
        if found is None:
            return None
        return "/".join(part for part in found.groups() if part) or found[0] or None


@dataclass(frozen=True)
class Splits:
    tests: list[Ints]
    """The rows of each test set. All other rows are its training set."""
    summary: str
    notes: list[str]


def split(protocol: Protocol, labels: Ints, units: Ints) -> Splits:
    """Rows must be in order of file name, and units numbered from 0 with at least two."""
    count = int(units.max()) + 1
    noun = "groups" if protocol.groups else "sounds"
    repeats = protocol.repeats or (RANDOM_REPEATS if protocol.name == "random" else 1)
    notes = []
    drawn = False
    if protocol.name == "loo":
        tests, summary = rows_by_label(units), f"leave one {noun[:-1]} out"
    elif protocol.name == "alternate":
        tested = units % 2 == 1 if protocol.groups else _every_second(labels, units)
        tests, summary = [np.flatnonzero(tested)], f"alternate {noun} train and test"
    elif protocol.name == "random":
        drawn, parts = True, min(10, count)
        tests = [
            rows_by_label(deal(labels, units, parts, seed))[seed % parts] for seed in range(repeats)
        ]
        summary = f"a random 1 in {parts} {noun} tested"
    elif count <= protocol.folds:
        tests, summary = rows_by_label(units), f"{count} folds, one per {noun[:-1]}"
        if count < protocol.folds:
            notes.append(f"Used {count} folds, not {protocol.folds}: there are {count} {noun}.")
    else:
        drawn = True
        tests = [
            rows
            for seed in range(repeats)
            for rows in rows_by_label(deal(labels, units, protocol.folds, seed))
        ]
        summary = f"{protocol.folds} folds" + (" of whole groups" if protocol.groups else "")
    if repeats > 1 and drawn:
        summary += f", {repeats} times"
    elif repeats > 1:
        notes.append("Ran once: this split is not random, so repeats would be the same.")
    return Splits(tests, summary, notes)


def deal(labels: Ints, units: Ints, folds: int, seed: int) -> Ints:
    """Each row's fold. Units go, largest first, to the fold that most lacks their classes.

    scikit-learn's stratified splitters refuse classes that are smaller than the fold count.
    """
    members = rows_by_label(units)
    shuffled = np.random.default_rng(seed).permutation(len(members))
    # Dealing one class after another keeps the folds' sizes within one sound of each other.
    order = sorted(shuffled, key=lambda unit: (-len(members[unit]), labels[members[unit][0]]))
    class_sizes = np.bincount(labels)
    held = np.zeros((folds, len(class_sizes)))
    fold_sizes = np.zeros(folds, dtype=int)
    fold_of_row = np.empty(len(labels), dtype=int)
    for unit in order:
        rows = members[unit]
        crowding = (held[:, labels[rows]] / class_sizes[labels[rows]] ** 2).sum(1)
        fold = np.lexsort((fold_sizes, crowding))[0]
        np.add.at(held[fold], labels[rows], 1)
        fold_sizes[fold] += len(rows)
        fold_of_row[rows] = fold
    return fold_of_row


def _every_second(labels: Ints, units: Ints) -> Ints:
    tested = np.zeros(units.max() + 1, dtype=bool)
    for rows in rows_by_label(labels):
        tested[list(dict.fromkeys(units[rows]))[1::2]] = True
    return tested[units]
