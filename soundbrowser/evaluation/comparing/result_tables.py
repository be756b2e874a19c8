"""A comparison's results as CSV files."""

from collections.abc import Sequence

from soundbrowser.evaluation.comparing.measures import MEASURES
from soundbrowser.evaluation.comparing.plan import Plan
from soundbrowser.evaluation.comparing.result import Result
from soundbrowser.library.exporting.tables import write_csv


def write_scores(path: str, results: Sequence[Result]) -> None:
    def row(result: Result) -> list[object]:
        scores = [measure.of(result) for measure in MEASURES.values()]
        rounded = [s if s is None else round(s, 4) for s in [*scores, result.predictions.spread]]
        return [result.features, result.method, *rounded]

    write_csv(path, ["features", "method", *MEASURES, "spread"], map(row, results))


def write_confusion(path: str, result: Result) -> None:
    counts = result.predictions.confusion.tolist()
    rows = ([name, *row] for name, row in zip(result.classes, counts, strict=True))
    write_csv(path, ["true \\ predicted", *result.classes], rows)


def write_answers(path: str, plan: Plan, result: Result) -> None:
    """A row for each time that a sound was tested."""
    found = result.predictions
    rows = (
        [plan.paths[sound], plan.classes[truth], plan.classes[predicted], int(fold) + 1]
        for sound, truth, predicted, fold in zip(
            found.sounds, found.truth, found.predicted, found.folds, strict=True
        )
    )
    write_csv(path, ["path", "label", "predicted", "fold"], rows)
