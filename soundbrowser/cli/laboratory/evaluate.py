import logging
from typing import TYPE_CHECKING

import click

from soundbrowser.cli.laboratory.classes_option import classes_option
from soundbrowser.cli.options import (
    PATH,
    json_option,
    library_option,
    library_or_folder,
    names_option,
)
from soundbrowser.cli.output import print_json, print_table, progress_bar

if TYPE_CHECKING:
    from soundbrowser.evaluation.comparing.compare import Comparison
    from soundbrowser.evaluation.comparing.result import Result

log = logging.getLogger(__name__)


@click.command("evaluate", short_help="Compare methods on labelled sounds.")
@click.argument("folder", required=False, type=PATH)
@names_option("--features", default=["fused"], metavar="F,...", help="Feature sets [fused].")
@names_option(
    "--method", "methods", metavar="M,...", help="Methods [nfl, or nn where that makes no sense]."
)
@click.option(
    "--protocol",
    "protocol_name",
    default="kfold",
    metavar="P",
    help="kfold, loo, alternate or random [kfold].",
)
@click.option("--folds", type=int, default=5, metavar="K", help="Folds of kfold [5].")
@click.option("--repeats", type=int, metavar="N", help="Draws of a split [kfold 1, random 10].")
@click.option(
    "--groups",
    metavar="REGEX",
    help="Captures a group from each file's name, or else its folders; no split parts a group.",
)
@click.option(
    "--occurrences",
    type=int,
    default=10,
    metavar="N",
    help="Hubness counts how often a sound is among the first N matches [10].",
)
@classes_option
@library_option
@json_option
def command(
    folder: str | None,
    features: list[str],
    methods: list[str],
    protocol_name: str,
    folds: int,
    repeats: int | None,
    groups: str | None,
    occurrences: int,
    classes: str,
    as_json: bool,
) -> None:
    """Compare methods on the labelled sounds of FOLDER, or of the library."""
    from soundbrowser.evaluation.comparing.compare import evaluate, requested_pairs, runnable_sets
    from soundbrowser.evaluation.comparing.protocols import Protocol

    protocol = Protocol(protocol_name.strip().lower(), folds, repeats, groups, occurrences, classes)
    sets = runnable_sets(requested_pairs(features, methods))
    with progress_bar() as progress, library_or_folder(folder, sets, progress) as library:
        comparison = evaluate(library, features, methods, protocol, progress=progress)
    for note in [*comparison.notes, *dict.fromkeys(s.reason for s in comparison.skipped)]:
        log.warning("%s", note)
    if as_json:
        print_json(comparison.as_json())
        return
    click.echo(f"{comparison.plan.summary}\n")
    _print_scores(comparison)
    if len(comparison.results) == 1:
        click.echo()
        _print_classes(comparison.results[0], classes)


def _fraction(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}"


def _print_scores(comparison: "Comparison") -> None:
    scores = ["accuracy", "spread", "balanced", "R-precision", "5-NN", "hubness", "seconds"]
    print_table(
        ["features", "method", *(f"{name}>" for name in scores)],
        [
            [
                result.features,
                result.method,
                _fraction(result.predictions.accuracy),
                _fraction(result.predictions.spread),
                _fraction(result.predictions.balanced_accuracy),
                _fraction(result.retrieval.r_precision),
                _fraction(result.retrieval.knn_accuracy(5)),
                f"{result.hubness.skewness:.2f}",
                f"{result.seconds:.1f}",
            ]
            for result in comparison.results
        ],
    )


def _print_classes(result: "Result", heading: str) -> None:
    print_table(
        [heading, "tests>", "recall>", "precision>", "most often taken for"],
        [
            [
                row.name,
                row.tests,
                _fraction(row.recall),
                _fraction(row.precision),
                row.taken_for and f"{row.taken_for} ({row.taken_for_count})",
            ]
            for row in result.by_class()
        ],
    )
