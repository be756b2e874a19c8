import logging

import click

from soundbrowser.cli.laboratory.classes_option import classes_option
from soundbrowser.cli.options import PATH, json_option, library_option, library_or_folder
from soundbrowser.cli.output import print_json, print_table, progress_bar

log = logging.getLogger(__name__)


@click.command("rank-features")
@click.argument("folder", type=PATH, required=False)
@click.option("--features", "name", required=True, metavar="F", help="The feature set.")
@click.option(
    "--by",
    default="bhattacharyya",
    metavar="R",
    help="bhattacharyya (the default), chernoff, infogain, gain-ratio, chi-square, svm or cfs.",
)
@classes_option
@library_option
@json_option
def command(folder: str | None, name: str, by: str, classes: str, as_json: bool) -> None:
    """Rank single features by how well they part the classes."""
    from soundbrowser.evaluation.comparing.protocols import Protocol
    from soundbrowser.evaluation.studies.rankings import ranker
    from soundbrowser.evaluation.studies.separability import feature_tables, rank_features
    from soundbrowser.features.registry import feature_set

    features, chosen = feature_set(name), ranker(by)
    protocol = Protocol(classes=classes)
    with progress_bar() as progress, library_or_folder(folder, [features], progress) as library:
        (table,) = feature_tables(library, [features], protocol=protocol, progress=progress)
        ranked = rank_features(table, chosen, progress)
    for note in ranked.notes:
        log.warning("%s", note)
    if as_json:
        print_json(ranked.as_json())
        return
    scored = enumerate(zip(ranked.names, ranked.ranking.scores, strict=True), 1)
    print_table(
        ["rank>", "feature", f"{chosen.score[0].lower()}{chosen.score[1:]}>"],
        [(place, feature, f"{score:.4f}") for place, (feature, score) in scored],
    )
