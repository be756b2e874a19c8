"""Tags to and from CSV files with the columns path and tag: a row for each tag of each sound."""

import os
from collections import defaultdict
from dataclasses import dataclass

from soundbrowser.errors import UserError
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.folders import sound_path
from soundbrowser.library.contents.tags import unpacked
from soundbrowser.library.exporting.tables import write_csv
from soundbrowser.library.label_csv.columns import Columns, UnclearColumns
from soundbrowser.library.label_csv.sheet import Skipped, _flaw, _open, _skip
from soundbrowser.library.label_csv.table import read_rows
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress, silent

HEADER = ("path", "tag")


@dataclass(frozen=True)
class TagSheet:
    tags: dict[int, list[str]]
    """By sound id."""
    skipped: list[Skipped]


def tag_rows(library: Store) -> list[tuple[str, str]]:
    rows = library.database.execute(
        """SELECT folders.path, relative, user_tags FROM sounds
        JOIN folders ON folders.id = folder_id WHERE user_tags IS NOT NULL ORDER BY 1, 2"""
    )
    return [
        (sound_path(os.fsdecode(folder), relative), tag)
        for folder, relative, tags in rows
        for tag in unpacked(tags)
    ]


def export_tags(library: Store, path: str | os.PathLike[str]) -> int:
    """Returns the number of rows."""
    rows = tag_rows(library)
    write_csv(path, HEADER, rows)
    return len(rows)


def read_tag_sheet(
    library: Store, path: str | os.PathLike[str], progress: Progress = silent
) -> TagSheet:
    """Changes nothing. It is an error if the file has rows and none can be used."""
    refusal = f"Nothing was imported from {one_line(str(path))}."
    try:
        lines, matcher, _ = _open(library, path, None)
        rows = read_rows(lines, Columns(*HEADER))
    except UnclearColumns as error:
        raise UserError(f"{refusal} It needs the columns “path” and “tag”.") from error
    except UserError as error:
        raise UserError(f"{refusal} {error}") from error
    tags: dict[int, list[str]] = defaultdict(list)
    skipped = []
    for done, row in enumerate(rows):
        if done % 2000 == 0:
            progress("Matching rows", done, len(rows))
        meant = _flaw(row) or matcher.find(row.path)
        if isinstance(meant, str):
            skipped.append(_skip(row, meant))
        elif one_line(row.label).strip():
            tags[meant.sound_id].append(row.label)
    if skipped and not tags:
        line, written, _, reason = skipped[0]
        raise UserError(f"{refusal} Line {line}, “{one_line(written)}”: {reason}")
    return TagSheet(dict(tags), skipped)
