import logging

import click

from soundbrowser.cli.options import (
    PATH,
    json_option,
    library_option,
    library_or_folder,
    names_option,
)
from soundbrowser.cli.output import print_json, print_table, progress_bar

log = logging.getLogger(__name__)


@click.command("robustness")
@click.argument("folder", type=PATH, required=False)
@names_option("--features", "names", required=True, metavar="F,...", help="The feature sets.")
@library_option
@json_option
def command(folder: str | None, names: list[str], as_json: bool) -> None:
    """Test how far MP3 coding moves each feature.

    A feature fails for a sound if it moves past a tenth of the other sounds. The table gives the
    share of sounds that fail: the mean over a set's features, and the largest.
    """
    from soundbrowser.evaluation.studies.robustness import robustness
    from soundbrowser.features.registry import feature_set

    sets = [feature_set(name) for name in names]
    with progress_bar() as progress, library_or_folder(folder, sets, progress) as library:
        found = robustness(library, sets, progress=progress)
    for note in found.notes:
        log.warning("%s", note)
    if as_json:
        print_json(found.as_json())
        return
    print_table(
        ["features", "kbit/s>", "mean>", "max>", "least robust feature"],
        [
            (
                result.features,
                result.kilobits,
                f"{result.mean:.3f}",
                f"{result.max:.3f}",
                result.worst,
            )
            for result in found.results
        ],
    )
