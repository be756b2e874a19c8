"""Every way to rank single features by how well they part the classes."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.evaluation.studies import information
from soundbrowser.models.classifiers.selection import forward_selection, single_feature_distances
from soundbrowser.models.spaces.space import spread, varying
from soundbrowser.progress import Progress, silent

DEFAULT_RANKER = "bhattacharyya"
MOST_STEPS = 128
"""A ranker that adds one feature at a time stops here; the rest follow by their own merit."""


@dataclass(frozen=True)
class Ranking:
    order: Ints
    """Every column, best first."""
    scores: Floats
    """In that order."""
    places: Floats
    """Each column's place from 1; columns that tie share the mean of their places."""


@dataclass(frozen=True)
class Ranker:
    name: str
    title: str
    summary: str
    """One sentence, for a tooltip."""
    score: str
    """What the scores are."""
    compute: Callable[[Floats, Ints, Progress], Ranking]
    stepwise: bool = False
    """Whether a score is that of a feature together with all before it."""

    def rank(self, values: Floats, labels: Ints, progress: Progress = silent) -> Ranking:
        """`values` is (sounds, features). Constant features come last."""
        classes, numbers = np.unique(labels, return_inverse=True)
        width, kept = values.shape[1], varying(values)
        if len(classes) < 2 or len(kept) == 0:
            return _by_score(np.zeros(width))
        found = self.compute(values[:, kept], numbers, progress)
        places = np.full(width, (len(kept) + 1 + width) / 2)
        places[kept] = found.places
        constant = np.setdiff1d(np.arange(width), kept)
        scores = np.pad(found.scores, (0, len(constant)), "edge" if self.stepwise else "constant")
        return Ranking(np.r_[kept[found.order], constant], scores, places)


def _by_score(scores: Floats, tie_breaker: Floats | None = None) -> Ranking:
    order = np.lexsort((-(scores if tie_breaker is None else tie_breaker), -scores))
    _, tie, sizes = np.unique(-scores, return_inverse=True, return_counts=True)
    return Ranking(order, scores[order], (sizes.cumsum() - (sizes - 1) / 2)[tie])


def _by_steps(chosen: Ints, scores: Floats, own_merit: Floats) -> Ranking:
    rest = np.argsort(-own_merit, kind="stable")
    order = np.r_[chosen, rest[~np.isin(rest, chosen)]]
    scores = np.pad(scores, (0, len(order) - len(scores)), mode="edge")
    return Ranking(order, scores, np.argsort(order) + 1.0)


def distance_blocks(values: Floats, labels: Ints) -> Iterator[Floats]:
    """(class pairs, some features) Bhattacharyya distances; all at once can take gigabytes."""
    for start in range(0, values.shape[1], 32):
        yield single_feature_distances(values[:, start : start + 32], labels).distances


def _mean_distance(values: Floats, labels: Ints) -> Floats:
    blocks = distance_blocks(values, labels)
    return np.concatenate([block.mean(0, dtype=np.float64) for block in blocks])


def _bhattacharyya(values: Floats, labels: Ints, progress: Progress) -> Ranking:
    return _by_score(_mean_distance(values, labels))


def _chernoff(values: Floats, labels: Ints, progress: Progress) -> Ranking:
    selection = forward_selection(values, labels, MOST_STEPS, progress)
    return _by_steps(selection.order, selection.bounds, _mean_distance(values, labels))


def _by_table(
    measure: Callable[[Ints], Floats], values: Floats, labels: Ints, progress: Progress
) -> Ranking:
    intervals = information.discretise(values, labels, progress)
    scores = measure(information.contingency(intervals, labels))
    return _by_score(scores, _mean_distance(values, labels))


def _svm(values: Floats, labels: Ints, progress: Progress) -> Ranking:
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import LinearSVC

    standard = (values - values.mean(0, dtype=np.float64)) / spread(values)
    count = int(labels.max()) + 1
    weights = np.zeros(values.shape[1])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        for label in range(count):
            progress("Ranking features", label, count)
            machine = LinearSVC(C=0.1, tol=1e-2, random_state=0).fit(standard, labels == label)
            weights += machine.coef_[0] ** 2
    return _by_score(weights / count)


def _cfs(values: Floats, labels: Ints, progress: Progress) -> Ranking:
    """Greedily by Hall's merit, Σ r(feature, class) / √(k + Σ r(feature, other feature))."""
    intervals = information.discretise(values, labels, progress)

    def correlations(other: Ints) -> Floats:
        return information.symmetric_uncertainty(information.contingency(intervals, other))

    relevance, redundancy = correlations(labels), np.zeros(values.shape[1])
    chosen: list[int] = []
    merits = []
    shared = 0.0
    steps = min(MOST_STEPS, values.shape[1])
    for step in range(steps):
        progress("Choosing features", step, steps)
        merit = (relevance[chosen].sum() + relevance) / np.sqrt(step + 1 + shared + 2 * redundancy)
        # A feature that tells nothing repeats nothing either, and must not win by that.
        preference = np.where(relevance > 0, merit, -1)
        preference[chosen] = -np.inf
        best = int(preference.argmax())
        chosen.append(best)
        merits.append(merit[best])
        shared += 2 * redundancy[best]
        redundancy += correlations(intervals[:, best])
    return _by_steps(np.array(chosen), np.array(merits), relevance)


RANKERS = {
    entry.name: entry
    for entry in (
        Ranker(
            "bhattacharyya",
            "Bhattacharyya distance",
            "How far apart each feature alone sets two classes, averaged over all pairs.",
            "Mean Bhattacharyya distance",
            _bhattacharyya,
        ),
        Ranker(
            "chernoff",
            "Chernoff forward selection",
            "Adds, one at a time, the feature that most lowers a bound on the error.",
            "Error bound with this feature and those above",
            _chernoff,
            stepwise=True,
        ),
        Ranker(
            "infogain",
            "Information gain",
            "How much knowing the feature tells about the class.",
            "Information gain (bits)",
            partial(_by_table, information.information_gain),
        ),
        Ranker(
            "gain-ratio",
            "Gain ratio",
            "Information gain, without the advantage of features that have many intervals.",
            "Gain ratio",
            partial(_by_table, information.gain_ratio),
        ),
        Ranker(
            "chi-square",
            "Chi-square",
            "How far the feature is from being independent of the class.",
            "Chi-square",
            partial(_by_table, information.chi_square),
        ),
        Ranker(
            "svm",
            "SVM weights",
            "How heavily linear support vector machines lean on the feature.",
            "Mean squared weight",
            _svm,
        ),
        Ranker(
            "cfs",
            "Correlation-based selection",
            "Adds, one at a time, features that tell the class and do not repeat each other.",
            "Merit of this feature and those above",
            _cfs,
            stepwise=True,
        ),
    )
}


def ranker(name: str) -> Ranker:
    """Hyphens, underscores and letter case do not matter."""
    wanted = name.strip().lower().replace("-", "").replace("_", "")
    for entry in RANKERS.values():
        if wanted == entry.name.replace("-", ""):
            return entry
    raise UserError(f"There is no ranking {name!r}. Choose from: {', '.join(RANKERS)}.")
