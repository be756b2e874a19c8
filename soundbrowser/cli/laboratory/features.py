import click

from soundbrowser.cli.options import PATH, json_option, library_option
from soundbrowser.cli.output import print_json, print_table, progress_bar

_MOST_COLUMNS = 8


@click.command("features")
@click.argument("file", type=PATH)
@click.option("--features", "name", default="fused", metavar="F", help="Feature set [fused].")
@library_option
@json_option
def command(file: str, name: str, as_json: bool) -> None:
    """Print one FILE's raw features. Needs no library."""
    from soundbrowser.features.registry import feature_set
    from soundbrowser.library.analysing.analyser import install_models
    from soundbrowser.library.analysing.analysis import describe
    from soundbrowser.library.searching.probes import read_named

    features = feature_set(name)
    clip = read_named(file)
    with progress_bar() as progress:
        install_models([features], progress)
    values = describe(features, clip)
    if as_json:
        print_json({"names": features.names, "values": values})
        return
    shown = values[:_MOST_COLUMNS]
    headers = ["value>"] if len(values) == 1 else [f"frame {n + 1}>" for n in range(len(shown))]
    rows = zip(features.names, shown.T, strict=True)
    print_table(["feature", *headers], ([title, *map("{:.5g}".format, row)] for title, row in rows))
    if len(shown) < len(values):
        click.echo(f"\nThe first {len(shown)} of {len(values)} frames. --json prints them all.")
