"""The single numbers by which results can be set against each other."""

from collections.abc import Callable
from dataclasses import dataclass

from soundbrowser.evaluation.comparing.hubness import LIST_LENGTH, PAPERS_LIST_LENGTH
from soundbrowser.evaluation.comparing.result import Result


@dataclass(frozen=True)
class Measure:
    title: str
    summary: str
    of: Callable[[Result], float]
    is_share: bool = True
    """A share lies between 0 and 1, and more is better. Of the others, less is better."""


MEASURES = {
    "accuracy": Measure(
        "Accuracy",
        "The share of tested sounds that got their own class, ± its spread over the folds.",
        lambda result: result.predictions.accuracy,
    ),
    "balanced_accuracy": Measure(
        "Balanced accuracy",
        "Accuracy with every class counting the same, however small.",
        lambda result: result.predictions.balanced_accuracy,
    ),
    "r_precision": Measure(
        "R-precision",
        "The share of a sound's own class among as many matches as that class has sounds.",
        lambda result: result.retrieval.r_precision,
    ),
    "5nn_accuracy": Measure(
        "5-NN accuracy",
        "The share of a sound's own class among its first five matches.",
        lambda result: result.retrieval.knn_accuracy(5),
    ),
    "balanced_5nn_accuracy": Measure(
        "Balanced 5-NN accuracy",
        "5-NN accuracy with every class counting the same.",
        lambda result: result.retrieval.balanced_knn_accuracy(5),
    ),
    "hubness": Measure(
        f"Hubness, top {LIST_LENGTH}",
        "How strongly a few sounds crowd everyone's matches: near 0 is even, above 1 has hubs.",
        lambda result: result.hubs[LIST_LENGTH].skewness,
        is_share=False,
    ),
    f"hubness_{PAPERS_LIST_LENGTH}": Measure(
        f"Hubness, top {PAPERS_LIST_LENGTH}",
        "The same in lists as long as Seyerlehner's. It needs several hundred sounds.",
        lambda result: result.hubs[PAPERS_LIST_LENGTH].skewness,
        is_share=False,
    ),
    "seconds": Measure(
        "Time in seconds",
        "The time to fit and test on all folds, without analysing the sounds.",
        lambda result: result.seconds,
        is_share=False,
    ),
}
