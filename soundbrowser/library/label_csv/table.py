"""Finds the paths and labels in the text of a CSV, however a spreadsheet laid it out."""

import csv
import functools
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from soundbrowser.errors import UserError
from soundbrowser.library.exporting.tables import cell_text
from soundbrowser.library.label_csv.columns import (
    LABEL_NAMES,
    PATH_NAMES,
    Columns,
    Layout,
    find_layout,
)

MOST_LINES = 2_000_000
"""Twice what a spreadsheet holds."""
LONGEST_LINE = 100_000

_QUOTED_FORMULA = re.compile(r'="([^"]*)"')


class Row(NamedTuple):
    line: int
    path: str
    label: str
    overfull: bool
    """It has cells beyond the header's, so its columns cannot be trusted."""


def split_lines(text: str) -> list[str]:
    if max(text.count("\n"), text.count("\r")) > MOST_LINES:
        raise UserError(f"It has more than {MOST_LINES:,} lines.")
    lines = io.StringIO(text, newline="").readlines()
    if max(map(len, lines), default=0) > LONGEST_LINE:
        raise UserError(f"It has a line of more than {LONGEST_LINE:,} characters.")
    return lines


def read_rows(lines: list[str], columns: Columns) -> list[Row]:
    """The rows under the header that have a path or a label."""
    layout = find_layout(lines, columns)
    rows = []
    for line, cells in _records(lines, layout):
        cells += [""] * (layout.width - len(cells))  # Excel may leave empty last cells out
        path, label = _text(cells[layout.path]), _text(cells[layout.label])
        if layout.lists_ancestors:
            label = label.partition(",")[0]
        repeats_header = path.lower() in PATH_NAMES and label.lower() in LABEL_NAMES
        if (path or label) and not repeats_header:
            rows.append(Row(line, path, label, any(map(str.strip, cells[layout.width :]))))
    return rows


def _text(cell: str) -> str:
    cell = cell.strip().lstrip("\ufeff")
    formula = cell[:1] == "=" and _QUOTED_FORMULA.fullmatch(cell)
    return formula[1] if formula else cell_text(cell)


def _records(lines: list[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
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
