import click

from soundbrowser.cli.options import json_option, library_option, opened_library
from soundbrowser.cli.output import print_json, print_table

_KEYS = ("path", "label", "rate", "channels", "frames", "status", "reason", "tempo", "key", "root")


@click.command("list", short_help="List or search sounds.")
@click.argument("words", nargs=-1, metavar="[TEXT]")
@library_option
@json_option
def command(words: tuple[str, ...], as_json: bool) -> None:
    """List sounds, or search their names, folders, classes and tags."""
    from soundbrowser.library.contents.filters import SoundFilter, select_ids
    from soundbrowser.library.contents.sounds import get_sounds

    with opened_library() as library:
        sounds = get_sounds(
            library, select_ids(library, SoundFilter(" ".join(words)), order="folder")
        )
    if as_json:
        print_json([{key: getattr(sound, key) for key in _KEYS} for sound in sounds])
    elif not sounds:
        click.echo(
            "No sound matches." if words else "No sounds yet. Run `soundbrowser index FOLDER`."
        )
    else:
        print_table(
            ["status", "class", "seconds>", "rate>", "channels>", "path"],
            (
                [
                    *(sound.status, sound.label, sound.seconds and f"{sound.seconds:.2f}"),
                    *(sound.rate, sound.channels),
                    f"{sound.path}  ({sound.reason})" if sound.reason else sound.path,
                ]
                for sound in sounds
            ),
        )
