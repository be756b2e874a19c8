import logging

import click

from soundbrowser.cli.options import PATH, json_option, library_option, opened_library
from soundbrowser.cli.output import print_json, print_table, progress_bar
from soundbrowser.errors import UserError

log = logging.getLogger(__name__)


@click.command("export")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@click.option("--out", required=True, type=PATH, metavar="DIR", help="The folder for the copies.")
@click.option(
    "--format", "ending", default="wav", metavar="F", help="wav, aiff, flac, mp3 or ogg [wav]."
)
@click.option("--rate", type=int, metavar="HZ", help="The sample rate [each sound's own].")
@click.option("--bits", type=int, metavar="N", help="16, 24, or 32 for float [each sound's own].")
@click.option("--tempo", type=float, metavar="BPM", help="Stretch loops to this tempo.")
@click.option(
    "--semitones",
    type=int,
    default=0,
    metavar="N",
    help="Transpose; a stretched loop keeps its tempo.",
)
@library_option
@json_option
def command(
    files: tuple[str, ...],
    out: str,
    ending: str,
    rate: int | None,
    bits: int | None,
    tempo: float | None,
    semitones: int,
    as_json: bool,
) -> None:
    """Write converted copies of sounds. Never overwrites a file."""
    from soundbrowser.library.exporting.audition import Audition
    from soundbrowser.library.exporting.copies import Settings, export_files

    settings = Settings(ending.lower(), rate, bits, Audition(tempo, semitones=semitones))
    with opened_library() as library, progress_bar() as progress:
        report = export_files(library, files, out, settings, progress=progress)
    for note in [*report.notes, *report.failures[:-1]]:
        log.warning("%s", note)
    if report.files and as_json:
        print_json({"files": report.files})
    elif report.files:
        print_table(["file"], [[path] for path in report.files])
    if report.failures:
        raise UserError(report.failures[-1])
