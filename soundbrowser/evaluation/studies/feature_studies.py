"""What each page of the Features view shows, from the names of what the user chose."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.evaluation.comparing.plan import Plan
from soundbrowser.evaluation.comparing.protocols import Protocol
from soundbrowser.evaluation.studies.overlap import Overlap, overlap
from soundbrowser.evaluation.studies.rankings import ranker
from soundbrowser.evaluation.studies.rankings_curve import Curve, accuracy_curve
from soundbrowser.evaluation.studies.robustness import Robustness, robustness
from soundbrowser.evaluation.studies.separability import (
    PairMap,
    RankedFeatures,
    feature_tables,
    pair_map,
    rank_features,
)
from soundbrowser.library.contents.filters import SoundFilter
from soundbrowser.library.store.store import Store
from soundbrowser.models.methods import method
from soundbrowser.progress import Progress


@dataclass(frozen=True)
class RankingStudy:
    ranked: RankedFeatures
    pairs: PairMap


@dataclass(frozen=True)
class AccuracyStudy:
    plan: Plan
    curve: Curve


@dataclass(frozen=True)
class OverlapStudy:
    plan: Plan
    sets: tuple[str, str]
    overlap: Overlap
    curves: list[Curve]
    """For the first set, the second, and both: an SVM on the best by chi-square."""


def study_ranking(
    library: Store, chosen: SoundFilter, name: str, by: str, classes: str, progress: Progress
) -> RankingStudy:
    sets, protocol = [library.feature_set(name)], Protocol(classes=classes)
    (table,) = feature_tables(library, sets, chosen, protocol, progress)
    ranked = rank_features(table, ranker(by), progress)
    return RankingStudy(ranked, pair_map(table.values, table.plan.labels, progress))


def study_accuracy(
    library: Store,
    chosen: SoundFilter,
    name: str,
    by: str,
    classifier: str,
    groups: str | None,
    classes: str,
    progress: Progress,
) -> AccuracyStudy:
    sets, protocol = [library.feature_set(name)], Protocol(groups=groups, classes=classes)
    (table,) = feature_tables(library, sets, chosen, protocol, progress)
    curve = accuracy_curve(table.learnt_from, table.plan, ranker(by), method(classifier), progress)
    return AccuracyStudy(table.plan, curve)


def study_overlap(
    library: Store,
    chosen: SoundFilter,
    first: str,
    second: str,
    groups: str | None,
    classes: str,
    progress: Progress,
) -> OverlapStudy:
    if first == second:
        raise UserError("Choose two different feature sets.")
    sets = [library.feature_set(name) for name in (first, second)]
    protocol = Protocol(groups=groups, classes=classes)
    a, b = feature_tables(library, sets, chosen, protocol, progress)
    found = overlap(a.values, b.values, a.plan.labels, progress)

    def both(train: Ints) -> Floats:
        return np.hstack([a.learnt_from(train), b.learnt_from(train)])

    curves = [
        accuracy_curve(values, a.plan, ranker("chi-square"), method("svm"), progress)
        for values in (a.learnt_from, b.learnt_from, both)
    ]
    return OverlapStudy(a.plan, (first, second), found, curves)


def study_robustness(
    library: Store, chosen: SoundFilter, names: Sequence[str], progress: Progress
) -> Robustness:
    return robustness(library, [library.feature_set(name) for name in names], chosen, progress)
