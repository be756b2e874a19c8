import logging
from collections.abc import Sequence

import click

from soundbrowser.cli.options import PATH, json_option, library_option, opened_library
from soundbrowser.cli.output import print_counts, print_json, print_table, progress_bar

log = logging.getLogger(__name__)

_MOST_WARNINGS = 50
_files_argument = click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")


@click.group("tags", no_args_is_help=False)
@library_option
def command() -> None:
    """Add, remove, import or export your own tags."""


@command.command("add")
@click.argument("tag")
@_files_argument
@library_option
@json_option
def add(tag: str, files: tuple[str, ...], as_json: bool) -> None:
    """Give sounds one TAG, commas and all."""
    print_counts(_retag(tag, files, adding=True), as_json)


@command.command("remove")
@click.argument("tag")
@_files_argument
@library_option
@json_option
def remove(tag: str, files: tuple[str, ...], as_json: bool) -> None:
    """Take TAG off sounds."""
    print_counts(_retag(tag, files, adding=False), as_json)


def _retag(tag: str, files: Sequence[str], *, adding: bool) -> dict[str, int]:
    from soundbrowser.library.organising.labels import sounds_at
    from soundbrowser.library.organising.tagging import add_tag, remove_tag

    with opened_library() as library:
        ids = set(sounds_at(library, files))
        changed = (add_tag if adding else remove_tag)(library, ids, tag).sounds
    return {"changed": changed, "unchanged": len(ids) - changed}


@command.command("import")
@click.argument("file", type=PATH, metavar="CSV")
@library_option
@json_option
def import_tags(file: str, as_json: bool) -> None:
    """Add the tags of a CSV with the columns path and tag. None is taken away."""
    from soundbrowser.library.label_csv.tag_sheet import read_tag_sheet
    from soundbrowser.library.organising.tagging import add_tags

    with opened_library() as library, progress_bar() as progress:
        sheet = read_tag_sheet(library, file, progress)
        changed = add_tags(library, sheet.tags).sounds
    for row in sheet.skipped[:_MOST_WARNINGS]:
        log.warning("Skipped line %d, “%s”: %s", row.line, row.path, row.reason)
    counts = {"changed": changed, "unchanged": len(sheet.tags) - changed}
    if as_json:
        keys = ("line", "path", "tag", "reason")
        print_json({**counts, "skipped": [dict(zip(keys, r, strict=True)) for r in sheet.skipped]})
    else:
        print_counts({**counts, "skipped": len(sheet.skipped)}, as_json)


@command.command("export")
@click.argument("file", type=PATH, metavar="CSV")
@library_option
@json_option
def export(file: str, as_json: bool) -> None:
    """Write a row to CSV for each tag of each sound."""
    from soundbrowser.library.exporting.tables import write_csv
    from soundbrowser.library.label_csv.tag_sheet import HEADER, tag_rows

    with opened_library() as library:
        write_csv(file, HEADER, rows := tag_rows(library))
    if as_json:
        print_json([dict(zip(HEADER, row, strict=True)) for row in rows])
    else:
        print_table(["rows>", "file"], [[len(rows), file]])
