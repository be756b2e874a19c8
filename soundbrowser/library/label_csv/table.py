"""Finds the paths and labels in the text of a CSV, however a spreadsheet laid it out."""

import csv
import functools
import io
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.errors import UserError
from soundbrowser.library.exporting.tables import cell_text

MOST_LINES = 2_000_000
"""Twice what a spreadsheet holds."""
LONGEST_LINE = 100_000

_LINES_ABOVE_HEADER = 100
_DELIMITERS = ",;\t|"
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_QUOTED_FORMULA = re.compile(r'="([^"]*)"')
# Where a header has several of these, the earliest in the list counts.
_PATH_NAMES = ("path", "filepath", "fullpath", "file", "filename")
_LABEL_NAMES = ("label", "labels", "class", "category")


class Row(NamedTuple):
    line: int
    path: str
    label: str
    overfull: bool
    """It has cells beyond the header's, so its columns cannot be trusted."""


class _Layout(NamedTuple):
    delimiter: str
    path: int
    label: int
    width: int
    lines_above: int


def read_rows(text: str) -> list[Row]:
    """The rows under the header that have a path or a label."""
    if max(text.count("\n"), text.count("\r")) > MOST_LINES:
        raise UserError(f"It has more than {MOST_LINES:,} lines.")
    lines = io.StringIO(text, newline="").readlines()
    if max(map(len, lines), default=0) > LONGEST_LINE:
        raise UserError(f"It has a line of more than {LONGEST_LINE:,} characters.")
    layout = _layout(lines)
    rows = []
    for line, cells in _records(lines, layout):
        cells += [""] * (layout.width - len(cells))  # Excel may leave empty last cells out
        path, label = _text(cells[layout.path]), _text(cells[layout.label])
        repeats_header = path.lower() in _PATH_NAMES and label.lower() in _LABEL_NAMES
        if (path or label) and not repeats_header:
            rows.append(Row(line, path, label, any(map(str.strip, cells[layout.width :]))))
    return rows


def _text(cell: str) -> str:
    cell = cell.strip().lstrip("\ufeff")
    formula = cell[:1] == "=" and _QUOTED_FORMULA.fullmatch(cell)
    return formula[1] if formula else cell_text(cell)


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True), [])


def _layout(lines: Sequence[str]) -> _Layout:
    filled = ((number, line) for number, line in enumerate(lines) if line.strip(' ,;\t\r\n"'))
    top = list(itertools.islice(filled, _LINES_ABOVE_HEADER))
    if not top:
        raise UserError("It is empty.")
    declared = _DECLARED_DELIMITER.fullmatch(top[0][1])
    delimiters = declared[1] if declared and declared[1] not in '"\r ' else _DELIMITERS
    splits = [(n, each, _cells(line, each)) for n, line in top for each in delimiters]
    for number, delimiter, cells in splits:
        names = [re.sub(r"[\W_]", "", cell).casefold() for cell in cells]
        if any(name in names for name in _PATH_NAMES) and any(n in names for n in _LABEL_NAMES):
            path, label = (_column(names, each, number) for each in (_PATH_NAMES, _LABEL_NAMES))
            width = max(column for column, cell in enumerate(cells) if cell.strip()) + 1
            return _Layout(delimiter, path, label, width, number + 1)
    for number, delimiter, cells in splits:
        # With no header, only two columns of which one names sounds are beyond doubt.
        sounds = [bool(is_sound_name(cell.strip())) for cell in cells]
        if number == top[0][0] and sorted(sounds) == [False, True]:
            return _Layout(delimiter, sounds.index(True), sounds.index(False), 2, number)
    raise UserError("It needs a header row with the columns “path” and “label”.")


def _column(names: list[str], wanted: Sequence[str], number: int) -> int:
    name = next(name for name in wanted if name in names)
    if names.count(name) > 1:
        raise UserError(f"Line {number + 1} has two columns called “{name}”. Remove one.")
    return names.index(name)


def _records(lines: list[str], layout: _Layout) -> Iterator[tuple[int, list[str]]]:
    reader = functools.partial(csv.reader, delimiter=layout.delimiter, skipinitialspace=True)
    # With the added line, a quote that is never closed always spans more than one.
    body = [*lines[layout.lines_above :], "\n"]
    records = reader(body)
    first = 0
    try:
        for cells in records:
            if records.line_num > first + 1:
                # A cell may hold a line break, but a stray quote must not swallow other rows.
                next(reader(body[first : records.line_num], strict=True))
            yield layout.lines_above + first + 1, cells
            first = records.line_num
    except csv.Error as error:
        line = layout.lines_above + first + 1
        raise UserError(f"Line {line} opens a quote that is not closed properly.") from error
