import click

from soundbrowser.cli.options import json_option, library_option, opened_library
from soundbrowser.cli.output import print_json, print_table, progress_bar


@click.command("duplicates")
@library_option
@json_option
def command(as_json: bool) -> None:
    """List identical and near-identical sounds. Deletes nothing."""
    from soundbrowser.library.contents.sounds import get_sounds
    from soundbrowser.library.organising.duplicates import find_duplicates

    with opened_library() as library, progress_bar() as progress:
        groups = [
            (group.identical, get_sounds(library, group.sound_ids))
            for group in find_duplicates(library, progress)
        ]
    if as_json:
        print_json({"groups": [[sound.path for sound in sounds] for _, sounds in groups]})
    elif groups:
        rows = (
            [number, "identical" if identical else "near-identical", sound.format, sound.path]
            for number, (identical, sounds) in enumerate(groups, 1)
            for sound in sounds
        )
        print_table(["group>", "kind", "format", "path"], rows)
    else:
        click.echo("No duplicates.")
