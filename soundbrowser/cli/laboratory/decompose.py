from pathlib import Path

import click

from soundbrowser.cli.options import PATH, json_option, library_option, opened_library
from soundbrowser.cli.output import print_json, print_table, progress_bar


@click.command("decompose")
@click.argument("file", type=PATH)
@click.option("--out", required=True, type=PATH, metavar="DIR", help="Where the four files go.")
@click.option("--start", type=float, metavar="S", help="Decompose FILE from this second on.")
@click.option("--end", type=float, metavar="S", help="Decompose FILE up to this second.")
@library_option
@json_option
def command(file: str, out: str, start: float | None, end: float | None, as_json: bool) -> None:
    """Split FILE into what the codebook keeps, misses and adds."""
    from soundbrowser.library.codebook.study import decompose_file, save_parts

    with opened_library() as library, progress_bar() as progress:
        parts = decompose_file(library, file, start, end, progress)
    files = [str(path) for path in save_parts(parts, Path(out), source=file)]
    if as_json:
        print_json({"files": files})
        return
    if parts.silent:
        click.echo("The sound is silent.\n")
    else:
        click.echo(f"The model explains {parts.explained:.0%} of the energy.\n")
    print_table(["file"], [[path] for path in files])
