from dataclasses import asdict

import click

from soundbrowser.cli.options import PATH, json_option, library_option, opened_library
from soundbrowser.cli.output import print_counts, progress_bar


@click.command("index")
@click.argument("folders", nargs=-1, type=PATH, metavar="[FOLDER]...")
@click.option(
    "--jobs", type=click.IntRange(1, 512), metavar="N", help="Worker processes [all cores]."
)
@click.option("--scheduler", metavar="ADDRESS", help="Analyse on this Dask cluster.")
@library_option
@json_option
def command(
    folders: tuple[str, ...], jobs: int | None, scheduler: str | None, as_json: bool
) -> None:
    """Add or rescan folders. With none, rescans them all."""
    from soundbrowser.library.indexing.indexer import index

    with opened_library() as library, progress_bar() as progress:
        counts = asdict(index(library, folders, progress, jobs=jobs, scheduler=scheduler))
    print_counts(counts, as_json)
