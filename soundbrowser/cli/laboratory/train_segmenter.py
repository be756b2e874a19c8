import logging
from pathlib import Path

import click

from soundbrowser.cli.options import PATH, json_option, library_option
from soundbrowser.cli.output import print_json, progress_bar
from soundbrowser.library.basics.text import one_line

log = logging.getLogger(__name__)


@click.command("train-segmenter", short_help="Train a model for `segment`.")
@click.argument("orchestra", type=PATH)
@click.argument("percussion", type=PATH)
@click.option("--out", required=True, type=PATH, metavar="FILE", help="The model file to write.")
@click.option(
    "--model",
    "kind",
    type=click.Choice(["default", "paper"]),
    default="default",
    help="Whose features and trees to use [default].",
)
@library_option
@json_option
def command(orchestra: str, percussion: str, out: str, kind: str, as_json: bool) -> None:
    """Train a model for `segment` on an ORCHESTRA folder and a PERCUSSION folder."""
    from soundbrowser.library.percussion.segments import check_model_path, save_segmenter
    from soundbrowser.library.percussion.training import sounds_in, train

    path = Path(out)
    check_model_path(path)
    with progress_bar() as progress:
        training = train(
            sounds_in(Path(orchestra)), sounds_in(Path(percussion)), kind=kind, progress=progress
        )
    for note in training.notes:
        log.warning("%s", note)
    save_segmenter(training.segmenter, path)
    if as_json:
        counts = {"orchestra": training.orchestra, "percussion": training.percussion}
        print_json({"path": str(path), **counts})
    else:
        click.echo(
            f"Trained on {training.orchestra:,} orchestra and {training.percussion:,} percussion "
            f"sounds. Wrote {one_line(str(path))}"
        )
