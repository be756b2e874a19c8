import os
from collections.abc import Sequence
from pathlib import Path

import click

from soundbrowser.cli.display import has_display, require_qt_libraries
from soundbrowser.cli.options import PATH, library_option, library_path, opened_library
from soundbrowser.errors import UserError


@click.command("window")
@click.argument("folders", nargs=-1, type=PATH, metavar="[FOLDER]...")
@library_option
def command(folders: Sequence[str] = ()) -> int:
    """Open the window, adding the FOLDERs to the library."""
    for folder in folders:
        if not Path(folder).exists():
            raise UserError(f"No such folder: {folder}")
    if has_display():
        return open_window(library_path(), folders)
    if not folders:
        raise UserError("There is no display to open the window on. See `soundbrowser --help`.")
    return show_a_query(library_path(), folders)


def open_window(library: str | os.PathLike[str] | None, folders: Sequence[str]) -> int:
    require_qt_libraries()
    from soundbrowser.gui.application import run

    return run(library, folders)


def show_a_query(path: str | os.PathLike[str] | None, folders: Sequence[str]) -> int:
    """What stands in for the window where there is no display."""
    from soundbrowser.cli.everyday.query import print_result
    from soundbrowser.cli.output import progress_bar
    from soundbrowser.library.contents.filters import SoundFilter, select_ids
    from soundbrowser.library.contents.folders import add_folder
    from soundbrowser.library.contents.sounds import get_sounds
    from soundbrowser.library.indexing.indexer import index
    from soundbrowser.library.searching.queries import query_file

    with opened_library(path) as library, progress_bar() as progress:
        index(library, folders, progress)
        inside = SoundFilter(folder_id=add_folder(library, folders[0]).id)
        first = get_sounds(
            library, select_ids(library, inside, order="folder", searchable=True)[:1]
        )
        if not first:
            raise UserError(f"There are no readable sounds in {folders[0]}.")
        _, result = query_file(library, first[0].path, progress=progress)
    click.echo("There is no display, so the window cannot open. Here is a query instead.")
    click.echo(f"\nSounds like {first[0].name}")
    print_result(result)
    return 0
