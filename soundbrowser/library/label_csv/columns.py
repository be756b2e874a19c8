"""Tells which columns of a table hold the paths and the labels, or lets the user say."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.errors import UserError
from soundbrowser.library.basics.text import one_line

# Where a header has several of these, the earliest in the list counts.
PATH_NAMES = (
    *("path", "filepath", "fullpath", "file", "filename"),
    *("fname", "slicefilename", "audiofilename", "audiofile", "audiopath"),
)
LABEL_NAMES = (
    *("label", "labels", "class", "category"),
    *("classname", "scenelabel", "eventlabel", "eventlabels", "primarylabel"),
)
_LINES_ABOVE_HEADER = 100
_PREVIEWED_ROWS, _PREVIEWED_COLUMNS = 8, 200
_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)


class Columns(NamedTuple):
    """As the user gave them: each a name in the header, or a number from 1."""

    path: str | None = None
    label: str | None = None


UNSAID = Columns()


class Layout(NamedTuple):
    delimiter: str
    path: int
    label: int
    width: int
    lines_above: int
    lists_ancestors: bool = False
    """FSD50K's labels run from the sound's own to ever wider ones: "Bark,Dog,Animal"."""


class Preview(NamedTuple):
    """The top of a table, from which to choose."""

    names: list[str]
    """For `Columns`."""
    titles: list[str]
    rows: list[list[str]]
    likely_path: int
    likely_label: int


class UnclearColumns(UserError):
    """The user can settle it."""


class _Split(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]


def find_layout(lines: Sequence[str], columns: Columns) -> Layout:
    splits = _splits(lines)
    if not all(each and each.isdecimal() for each in columns):
        for split in splits:
            if layout := _as_header(split, columns):
                return _checked(layout)
    for line, delimiter, cells in splits if columns == UNSAID else ():
        # With no header, only two columns of which one names sounds are beyond doubt.
        sounds = [bool(is_sound_name(cell.strip())) for cell in cells]
        if line == splits[0].line and sorted(sounds) == [False, True]:
            return Layout(delimiter, sounds.index(True), sounds.index(False), 2, line)
    if not (table := _table(splits)):
        raise UserError("It needs a header row with the columns “path” and “label”.")
    line, delimiter, cells = table[0]
    path, label = (_numbered(each, len(cells)) for each in columns)
    if path is not None and label is not None:
        return _checked(Layout(delimiter, path, label, len(cells), line))
    given = " and ".join(f"“{one_line(each)}”" for each in columns if each)
    lack = f"Its columns cannot be told from {given}." if given else ""
    first = one_line(", ".join(cells))[:200]
    raise UnclearColumns(
        f"{lack or 'It has no header row with the columns “path” and “label”.'} Give "
        f"--path-column and --label-column a name or a number from its first row: {first}"
    )


def preview(lines: Sequence[str], names_a_sound: Callable[[str], bool]) -> Preview:
    first, *rows = (
        [cell.strip() for cell in each.cells[:_PREVIEWED_COLUMNS]]
        for each in _table(_splits(lines))
    )
    numbers = [str(place + 1) for place in range(len(first))]
    names, titles = numbers, [f"Column {number}" for number in numbers]
    if any(is_sound_name(cell) or names_a_sound(cell) for cell in first if cell):
        rows.insert(0, first)
    else:
        titles = [cell or title for cell, title in zip(first, titles, strict=True)]
        if len({_plain(cell) for cell in first if cell and not cell.isdecimal()}) == len(first):
            names = first
    by_column = [[row[place] for row in rows] for place in range(len(first))]

    def as_paths(place: int) -> float:
        cells = filter(None, by_column[place])
        return sum(names_a_sound(cell) + bool(is_sound_name(cell)) / 2 for cell in cells)

    def as_labels(place: int) -> tuple[bool, int]:
        words = sum(cell[:1].isalpha() for cell in by_column[place])
        return _plain(first[place]) in LABEL_NAMES, words

    path = max(range(len(first)), key=as_paths)
    label = max((place for place in range(len(first)) if place != path), key=as_labels)
    return Preview(names, titles, rows[:_PREVIEWED_ROWS], path, label)


def _splits(lines: Sequence[str]) -> list[_Split]:
    """The first lines, each cut at every delimiter that the file may have."""
    filled = ((number, line) for number, line in enumerate(lines) if line.strip(' ,;\t\r\n"'))
    top = list(itertools.islice(filled, _LINES_ABOVE_HEADER))
    if not top:
        raise UserError("It is empty.")
    declared = _DECLARED_DELIMITER.fullmatch(top[0][1])
    delimiters = declared[1] if declared and declared[1] not in '"\r ' else _DELIMITERS
    splits = [_Split(n, each, _cells(line, each)) for n, line in top for each in delimiters]
    return [each for each in splits if not (declared and each.line == top[0][0])]


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])


def _table(splits: Sequence[_Split]) -> list[_Split]:
    """The lines of the commonest shape, which leaves out a title."""
    shapes = Counter((len(each.cells), each.delimiter) for each in splits if len(each.cells) > 1)
    shape = max(shapes, key=lambda each: (shapes[each], each[0]), default=None)
    return [each for each in splits if (len(each.cells), each.delimiter) == shape]


def _plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold() or name.strip()


def _as_header(split: _Split, columns: Columns) -> Layout | None:
    names = [_plain(cell) for cell in split.cells]
    path, label = _place(names, columns.path, PATH_NAMES), _place(names, columns.label, LABEL_NAMES)
    if path is None or label is None:
        return None
    for given, place in zip(columns, (path, label), strict=True):
        if names.count(names[place]) > 1 and not (given or "").isdecimal():
            raise UnclearColumns(
                f"Line {split.line + 1} has two columns called “{names[place]}”. Remove one, or "
                "give its number to --path-column or --label-column."
            )
    width = max(path, label, *(place for place, name in enumerate(names) if name)) + 1
    lists_ancestors = names[label] == "labels" and "mids" in names
    return Layout(split.delimiter, path, label, width, split.line + 1, lists_ancestors)


def _numbered(given: str | None, width: int) -> int | None:
    return {str(place + 1): place for place in range(width)}.get(given or "")


def _place(names: list[str], given: str | None, usual: Sequence[str]) -> int | None:
    if given and given.isdecimal():
        return _numbered(given, len(names))
    wanted = [_plain(given)] if given else usual
    return next((names.index(name) for name in wanted if name in names), None)


def _checked(layout: Layout) -> Layout:
    if layout.path == layout.label:
        raise UserError("The paths and the labels cannot be the same column.")
    return layout
