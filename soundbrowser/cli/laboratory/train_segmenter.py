import logging
import re
from pathlib import Path

import click

from soundbrowser.cli.options import PATH, json_option, library_option
from soundbrowser.cli.output import print_json, progress_bar
from soundbrowser.library.basics.text import one_line

log = logging.getLogger(__name__)


def _orders(
    context: click.Context, option: click.Parameter, given: str | None
) -> tuple[int, int] | None:
    if given is None:
        return None
    if not (found := re.fullmatch(r"(\d{1,4})(?:[-–](\d{1,4}))?", given.strip())):
        raise click.BadParameter("Give the first and the last, such as 11-13.")
    return int(found[1]), int(found[2] or found[1])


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
@click.option("--orders", callback=_orders, metavar="A-B", help="With paper: the MFCCs [11-13].")
@click.option("--depth", type=int, metavar="N", help="With paper: the tree's levels [15].")
@click.option("--rate", type=int, metavar="HZ", help="With paper: 16000 or 48000 [16000].")
@library_option
@json_option
def command(
    orchestra: str,
    percussion: str,
    out: str,
    kind: str,
    orders: tuple[int, int] | None,
    depth: int | None,
    rate: int | None,
    as_json: bool,
) -> None:
    """Train a model for `segment` on an ORCHESTRA folder and a PERCUSSION folder."""
    from soundbrowser.features.wang.percussion import Cepstra
    from soundbrowser.library.percussion.segments import check_model_path, save_segmenter
    from soundbrowser.library.percussion.training import sounds_in, train
    from soundbrowser.models.percussion.fitting import PAPER_LEVELS, PaperRecipe

    recipe, usual = None, Cepstra()
    if kind == "paper":
        first, last = orders or (usual.first, usual.last)
        cepstra = Cepstra(first, last, usual.rate if rate is None else rate)
        recipe = PaperRecipe(cepstra, PAPER_LEVELS if depth is None else depth)
    elif (orders, depth, rate) != (None, None, None):
        raise click.UsageError("--orders, --depth and --rate need --model paper.")
    path = Path(out)
    check_model_path(path)
    with progress_bar() as progress:
        training = train(
            sounds_in(Path(orchestra)),
            sounds_in(Path(percussion)),
            recipe=recipe,
            progress=progress,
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
