from typing import TYPE_CHECKING, Any

import click

from soundbrowser.cli.options import PATH, json_option, library_option, opened_library
from soundbrowser.cli.output import print_json, print_table, progress_bar
from soundbrowser.library.basics.text import one_line

if TYPE_CHECKING:
    from soundbrowser.library.searching.search import Match, Result


@click.command("query")
@click.argument("file", required=False, type=PATH)
@click.option("--words", metavar="TEXT", help="Find sounds like those that these words find.")
@click.option("--features", metavar="F", help="Feature set [the library's; at first fused].")
@click.option("--method", metavar="M", help="nfl, nn, knn, nc, ... [the library's; at first nfl].")
@click.option(
    "--top", type=click.IntRange(1), default=10, metavar="N", help="Matches to list [10]."
)
@click.option("--start", type=float, metavar="S", help="Search with FILE from this second on.")
@click.option("--end", type=float, metavar="S", help="Search with FILE up to this second.")
@click.option("--where", metavar="TEXT", help="Only sounds that this search finds, as in `list`.")
@library_option
@json_option
def command(file: str | None, words: str | None, as_json: bool, **options: Any) -> None:
    """Rank the library against a sound FILE."""
    from soundbrowser.library.searching.queries import query_file

    if (file is None) == (words is None):
        raise click.UsageError("Give either a FILE or --words.")
    if file is None and any(options.pop(name) is not None for name in ("method", "start", "end")):
        raise click.UsageError("--method, --start and --end go with a FILE, not --words.")
    options["where"] = options["where"] or ""
    with opened_library() as library, progress_bar() as progress:
        if file is not None:
            method, result = query_file(library, file, progress=progress, **options)
            lines = method.name == "nfl"
        else:
            from soundbrowser.library.searching.words import query_words

            result, lines = query_words(library, words or "", progress=progress, **options), True
    if as_json:
        matches = [_as_json(match, lines) for match in result.matches]
        print_json({"label": result.label, "matches": matches})
    else:
        print_result(result)


def _as_json(match: "Match", lines: bool) -> dict[str, Any]:
    keys = {"path": match.sound.path, "label": match.sound.label, "distance": match.distance}
    keys["kind"] = match.sound.kind
    if lines:
        keys |= {"partner": match.partner.path if match.partner else None, "mu": match.mu}
    if match.span:
        keys |= {"start": match.span[0], "end": match.span[1]}
    return keys


def print_result(result: "Result") -> None:
    if not result.matches:
        click.echo("No matches.")
        return
    if result.label:
        click.echo(f"Class: {one_line(result.label)}\n")
    matches = result.matches
    columns: dict[str, list[Any]] = {
        "#>": list(range(1, len(matches) + 1)),
        "distance>": [f"{match.distance:.4f}" for match in matches],
        "class": [match.sound.label for match in matches],
        "kind": [match.sound.kind for match in matches],
        "partner": [match.partner and match.partner.name for match in matches],
        "mu>": [match.partner and f"{match.mu:.2f}" for match in matches],
        "seconds>": [match.span and "{:.1f}-{:.1f}".format(*match.span) for match in matches],
        "path": [match.sound.path for match in matches],
    }
    filled = {header: cells for header, cells in columns.items() if any(cells)}
    print_table(list(filled), zip(*filled.values(), strict=True))
