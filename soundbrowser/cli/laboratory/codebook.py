import logging

import click

from soundbrowser.cli.options import PATH, json_option, library_option, opened_library
from soundbrowser.cli.output import print_counts, progress_bar

log = logging.getLogger(__name__)


@click.command("codebook", short_help="Build or update the codebook.")
@click.argument("folder", required=False, type=PATH)
@click.option("--size", type=int, metavar="N", help="Codewords [the library's; at first 256].")
@library_option
@json_option
def command(folder: str | None, size: int | None, as_json: bool) -> None:
    """Build or update the library's codebook, after adding FOLDER."""
    from soundbrowser.library.codebook.stored import build_codebook, check_sizes
    from soundbrowser.library.indexing.indexer import index

    sizes = {} if size is None else {"size": size}
    check_sizes(sizes)
    with opened_library() as library, progress_bar() as progress:
        if folder is not None:
            index(library, [folder], progress)
        built = build_codebook(library, sizes, progress)
    for note in built.notes:
        log.warning("%s", note)
    print_counts({"size": built.size, "sounds": built.sounds}, as_json)
