import re
from itertools import pairwise
from typing import TYPE_CHECKING

import click

from soundbrowser.cli.options import json_option, library_option, opened_library
from soundbrowser.cli.output import print_json, print_table

if TYPE_CHECKING:
    from soundbrowser.library.contents.sounds import Sound

_KEYS = ["path", "label", "rate", "channels", "frames", "status", "reason", "tempo", "key", "root"]
_KEYS += ["kind", "loop", "loudness", "brightness", "tags", "sources"]


class _Searching(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """`-word` belongs to the search. After a space, Click does not take it for options."""
        spaced = [
            f" {arg}" if re.match("-(?!h$)[^-]", arg) and before != "--library" else arg
            for before, arg in pairwise(["", *args])
        ]
        return super().parse_args(ctx, spaced)


@click.command("list", cls=_Searching, short_help="List or search sounds.")
@click.argument("words", nargs=-1, metavar="[TEXT]")
@library_option
@json_option
def command(words: tuple[str, ...], as_json: bool) -> None:
    """List sounds, or search their names, folders, classes, kinds and tags.

    TEXT may hold "a phrase", -word, OR, kind:kick, is:loop, is:oneshot, bpm:118-122, key:Am,
    root:E, len:<2 and tag:dark. In the table, ~ marks what was estimated from the audio.
    """
    from soundbrowser.library.contents.filters import checked_search
    from soundbrowser.library.contents.sounds import get_sounds

    with opened_library() as library:
        text = " ".join(word.strip() for word in words)
        sounds = get_sounds(library, checked_search(library, text, "folder"))
    if as_json:
        print_json([{key: getattr(sound, key) for key in _KEYS} for sound in sounds])
    elif not sounds:
        click.echo(
            "No sound matches." if words else "No sounds yet. Run `soundbrowser index FOLDER`."
        )
    else:
        rows = [_cells(sound) for sound in sounds]
        filled = [header for header in rows[0] if any(row[header] for row in rows)]
        print_table(filled, ([row[header] for header in filled] for row in rows))


def _cells(sound: "Sound") -> dict[str, object]:
    def marked(name: str, pattern: str = "{}") -> str | None:
        if (value := getattr(sound, name)) is None:
            return None
        return "~" * (sound.sources.get(name) == "audio") + pattern.format(value)

    return {
        "status": sound.status,
        "class": sound.label,
        "kind": marked("kind"),
        "bpm>": marked("tempo", "{:g}"),
        "key": marked("key"),
        "root": marked("root"),
        "seconds>": sound.seconds and f"{sound.seconds:.2f}",
        "rate>": sound.rate,
        "channels>": sound.channels,
        "tags": ", ".join(sound.tags),
        "path": f"{sound.path}  ({sound.reason})" if sound.reason else sound.path,
    }
