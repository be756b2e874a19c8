from dataclasses import asdict
from typing import Any

import click

from soundbrowser.cli.failures import report
from soundbrowser.cli.options import PATH, json_option, library_option
from soundbrowser.cli.output import print_json, print_table, progress_bar
from soundbrowser.errors import UnreadableSound, UserError


@click.command("segment")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@click.option(
    "--model",
    default="default",
    metavar="M",
    help="default, paper, or a file from train-segmenter [default].",
)
@library_option
@json_option
def command(files: tuple[str, ...], model: str, as_json: bool) -> None:
    """Mark each FILE's orchestra, percussion and silence. Needs no library."""
    from soundbrowser.library.percussion.segments import file_timeline, load_segmenter

    segmenter = load_segmenter(model)
    results: list[dict[str, Any]] = []
    for path in files:
        try:
            with progress_bar() as progress:
                segments = file_timeline(path, segmenter, progress).segments()
        except UnreadableSound as error:
            report(UserError(f"Cannot read {path}: {error}"))
        else:
            results.append({"path": path, "segments": [asdict(part) for part in segments]})
    if results and as_json:
        print_json(results)
    elif results:
        print_table(
            ["start (s)>", "end (s)>", "label", "path"],
            (
                [f"{part['start']:.3f}", f"{part['end']:.3f}", part["label"], result["path"]]
                for result in results
                for part in result["segments"]
            ),
        )
    if len(results) < len(files):
        click.get_current_context().exit(1)
