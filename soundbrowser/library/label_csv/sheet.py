"""Labels to and from CSV files with the columns path and label."""

import functools
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from soundbrowser.errors import UserError
from soundbrowser.library.basics.locations import user_path
from soundbrowser.library.basics.text import one_line, printable, valid_text
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.folders import sound_path
from soundbrowser.library.contents.sounds import class_names
from soundbrowser.library.exporting.tables import write_csv
from soundbrowser.library.label_csv.columns import UNSAID, Columns, Preview, UnclearColumns, preview
from soundbrowser.library.label_csv.decoding import decode, read_bytes
from soundbrowser.library.label_csv.paths import SURE, PathMatcher, loose
from soundbrowser.library.label_csv.table import Row, read_rows, split_lines
from soundbrowser.library.organising.edits import Edit
from soundbrowser.library.organising.labels import LONGEST_LABEL, set_classes
from soundbrowser.library.store.classes import NO_CLASS, class_key
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress, silent

HEADER = ("path", "label")

_STAGE = "Matching rows"
_BETWEEN_NAMES = re.compile(r'[\n,;\t|"/\\]')


class Skipped(NamedTuple):
    line: int
    path: str
    label: str
    reason: str


@dataclass(frozen=True)
class LabelSheet:
    """What a CSV says about the library's sounds."""

    labels: dict[int, str]
    """By sound id. A blank label means no class."""
    skipped: list[Skipped]
    notes: list[str]
    """Whatever had to be assumed."""


def label_rows(library: Store) -> list[tuple[str, str | None]]:
    """Every sound's path and label. The unlabelled are there to be filled in."""
    rows = library.database.execute(
        """SELECT folders.path, relative, classes.name FROM sounds
        JOIN folders ON folders.id = folder_id LEFT JOIN classes ON classes.id = class_id
        ORDER BY folders.path, relative"""
    )
    return [(sound_path(os.fsdecode(folder), relative), label) for folder, relative, label in rows]


def export_labels(library: Store, path: str | os.PathLike[str]) -> int:
    """Returns the number of rows."""
    rows = label_rows(library)
    write_csv(path, HEADER, rows)
    return len(rows)


def read_sheet(
    library: Store,
    path: str | os.PathLike[str],
    encoding: str | None = None,
    progress: Progress = silent,
    columns: Columns = UNSAID,
) -> LabelSheet:
    """Changes nothing. It is an error if the file has rows and none can be used."""
    try:
        lines, matcher, assumed = _open(library, path, encoding)
        sheet = _match(read_rows(lines, columns), matcher, progress)
        if sheet.skipped and not sheet.labels:
            line, written, _, reason = sheet.skipped[0]
            raise UserError(f"No row can be used. Line {line}, “{one_line(written)}”: {reason}")
    except UserError as error:
        raise type(error)(f"Nothing was imported from {one_line(str(path))}. {error}") from error
    notes = [assumed, *sheet.notes] if assumed else sheet.notes
    blank = {number for number, label in sheet.labels.items() if not label}
    if cleared := len(blank - _unlabelled(library)):
        notes.append(f"Rows whose blank label takes a class away: {cleared:,}.")
    return LabelSheet(sheet.labels, sheet.skipped, notes)


def read_or_preview(
    library: Store, path: str, columns: Columns, progress: Progress
) -> LabelSheet | Preview:
    """The sheet or, where its columns are unclear, what the user needs to pick them."""
    try:
        return read_sheet(library, path, None, progress, columns)
    except UnclearColumns:
        lines, matcher, _ = _open(library, path, None)
        return preview(lines, lambda cell: not isinstance(matcher.find(cell), str))


def _open(
    library: Store, path: str | os.PathLike[str], encoding: str | None
) -> tuple[list[str], PathMatcher, str | None]:
    file = user_path(path)
    data = read_bytes(file)
    matcher = PathMatcher(library, file.parent)
    text, assumed = decode(data, _familiarity(library, matcher), encoding)
    return split_lines(text), matcher, assumed


def apply_sheet(library: Store, sheet: LabelSheet) -> Edit:
    with library.database.writing():
        # A blank beside a sound that has no class says nothing; its folder may yet give it one.
        unlabelled = _unlabelled(library)
        said = {n: label for n, label in sheet.labels.items() if label or n not in unlabelled}
        return set_classes(library, said)


def _unlabelled(library: Store) -> set[int]:
    return set(select_ids(library, SoundFilter(class_id=NO_CLASS)).tolist())


def _familiarity(library: Store, matcher: PathMatcher) -> Callable[[str], int]:
    @functools.cache
    def known() -> set[str]:
        classes = map(loose, class_names(library).values())
        return matcher.names() | {name for name in classes if not name.isascii()}

    return lambda text: len(known() & {loose(valid_text(n)) for n in _BETWEEN_NAMES.split(text)})


def _match(rows: list[Row], matcher: PathMatcher, progress: Progress) -> LabelSheet:
    claims: dict[int, list[tuple[int, Row]]] = {}
    skipped = []
    for done, row in enumerate(rows):
        if done % 2000 == 0:
            progress(_STAGE, done, len(rows))
        meant = _flaw(row) or matcher.find(row.path)
        if isinstance(meant, str):
            skipped.append(_skip(row, meant))
        else:
            claims.setdefault(meant.sound_id, []).append((meant.strength, row))
    labels, by_tail = {}, 0
    for number, claimed in claims.items():
        strength, best = max(claimed, key=lambda claim: claim[0])
        rejected = list(_rejected(claimed, strength, best)) if len(claimed) > 1 else []
        skipped += rejected
        if all(each.line != best.line for each in rejected):
            labels[number] = best.label
            by_tail += strength < SURE
    note = f"Rows matched by the end of their path alone: {by_tail:,}."
    return LabelSheet(labels, sorted(skipped), [note] if by_tail else [])


def _flaw(row: Row) -> str | None:
    if row.overfull:
        return "It has more cells than the header. Are quotes missing?"
    if len(row.label) > LONGEST_LABEL:
        return f"Its label is longer than {LONGEST_LABEL} characters."
    if valid_text(row.label) != row.label:
        return "Its label is not UTF-8, unlike the rest of the file."
    return None if row.path else "It has no path."


def _rejected(claimed: list[tuple[int, Row]], strongest: int, best: Row) -> Iterator[Skipped]:
    """Of several rows for one sound: those that fit it less well, and those that disagree."""
    agreed = class_key(best.label)
    rivals = (row for strength, row in claimed if strength == strongest)
    dissenter = next((row for row in rivals if class_key(row.label) != agreed), None)
    for strength, row in claimed:
        same = class_key(row.label) == agreed
        if strength < strongest and not same:
            yield _skip(row, f"The path in line {best.line} fits the same sound better.")
        elif dissenter:
            other = dissenter if same else best
            yield _skip(row, f"Line {other.line} gives the same sound another label.")


def _skip(row: Row, reason: str) -> Skipped:
    return Skipped(row.line, valid_text(row.path), printable(row.label), reason)
