import io
import logging
import sys

import click

from soundbrowser.cli.options import PATH, json_option, library_option, opened_library
from soundbrowser.cli.output import print_counts, print_json, print_table, progress_bar

log = logging.getLogger(__name__)

_MOST_WARNINGS = 50


@click.group("labels", no_args_is_help=False)
@library_option
def command() -> None:
    """Set, import, export or suggest classes."""


@command.command("set")
@click.argument("label")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@library_option
@json_option
def set_label(label: str, files: tuple[str, ...], as_json: bool) -> None:
    """Put sounds in the class LABEL. An empty LABEL takes their class away."""
    from soundbrowser.library.organising.labels import set_class, sounds_at

    with opened_library() as library:
        ids = set(sounds_at(library, files))
        changed = set_class(library, ids, label).sounds
    print_counts({"changed": changed, "unchanged": len(ids) - changed}, as_json)


@command.command("import")
@click.argument("file", type=PATH, metavar="CSV")
@click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1251 [detected].")
@click.option("--path-column", metavar="NAME", help="The column of files, by name or number.")
@click.option("--label-column", metavar="NAME", help="The column of labels, by name or number.")
@library_option
@json_option
def import_labels(
    file: str,
    encoding: str | None,
    path_column: str | None,
    label_column: str | None,
    as_json: bool,
) -> None:
    """Set classes from a CSV with a column of files and one of labels."""
    from soundbrowser.library.label_csv.columns import Columns
    from soundbrowser.library.label_csv.sheet import apply_sheet, read_sheet

    with opened_library() as library, progress_bar() as progress:
        sheet = read_sheet(library, file, encoding, progress, Columns(path_column, label_column))
        changed = apply_sheet(library, sheet).sounds
    for note in sheet.notes:
        log.warning("%s", note)
    for row in sheet.skipped[:_MOST_WARNINGS]:
        log.warning("Skipped line %d, “%s”: %s", row.line, row.path, row.reason)
    if (more := len(sheet.skipped) - _MOST_WARNINGS) > 0:
        log.warning("Skipped %d more. With --json, all are listed.", more)
    counts = {"changed": changed, "unchanged": len(sheet.labels) - changed}
    if as_json:
        print_json({**counts, "skipped": [row._asdict() for row in sheet.skipped]})
    else:
        print_counts({**counts, "skipped": len(sheet.skipped)}, as_json)


@command.command("export")
@click.argument("file", type=PATH, required=False, metavar="[CSV]")
@library_option
@json_option
def export(file: str | None, as_json: bool) -> None:
    """Write every sound's path and label to CSV, or to standard output."""
    from soundbrowser.library.exporting.tables import csv_text, write_csv
    from soundbrowser.library.label_csv.sheet import HEADER, label_rows

    with opened_library() as library:
        rows = label_rows(library)
        if file := None if file == "-" else file:
            write_csv(file, HEADER, rows)
    if as_json:
        print_json([dict(zip(HEADER, row, strict=True)) for row in rows])
    elif file:
        print_table(["rows>", "file"], [[len(rows), file]])
    else:
        if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8", newline="")  # whatever the console speaks
        sys.stdout.write(csv_text(HEADER, rows))
        sys.stdout.flush()


@command.command("suggest")
@library_option
@json_option
def suggest_labels(as_json: bool) -> None:
    """Suggest classes for unlabelled sounds, the surest first. Changes nothing."""
    from soundbrowser.library.contents.sounds import class_names, sounds_by_id
    from soundbrowser.library.organising.review import propose_for_unlabelled, still_open

    with opened_library() as library, progress_bar() as progress:
        suggestions = still_open(library, propose_for_unlabelled(library, progress))
        names = class_names(library)
        sounds = sounds_by_id(library, (each.sound_id for each in suggestions))
    rows = [
        (sounds[each.sound_id].path, names[each.proposed], each.confidence)
        for each in suggestions
        if each.sound_id in sounds
    ]
    if as_json:
        print_json([dict(zip(("path", "label", "confidence"), row, strict=True)) for row in rows])
    elif rows:
        table = ([f"{confidence:.2f}", label, path] for path, label, confidence in rows)
        print_table(["confidence>", "class", "path"], table)
    else:
        click.echo("No suggestions. They are for unlabelled sounds that resemble a class.")
