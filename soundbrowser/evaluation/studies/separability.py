"""How well single features part a library's classes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.evaluation.comparing.compare import prepare
from soundbrowser.evaluation.comparing.plan import Plan, make_plan
from soundbrowser.evaluation.comparing.protocols import Protocol
from soundbrowser.evaluation.studies.columns import column_names, fit_columns
from soundbrowser.evaluation.studies.rankings import MOST_STEPS, Ranker, Ranking, distance_blocks
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import feature_set
from soundbrowser.library.analysing.analyser import ensure_analysed, install_models
from soundbrowser.library.analysing.descriptions import described
from soundbrowser.library.contents.filters import EVERYTHING, SoundFilter
from soundbrowser.library.contents.sounds import Sound
from soundbrowser.library.store.store import Store
from soundbrowser.models.classifiers.selection import forward_selection, single_feature_distances
from soundbrowser.models.spaces.space import mean_rows, varying
from soundbrowser.progress import Progress, silent

BEST_COUNT = 9
MOST_PAIRS = 1225
"""Those of 50 classes; beyond that, the pairs that are hardest to tell apart."""


@dataclass(frozen=True)
class FeatureTable:
    """A row of features for each of the plan's sounds; frames are averaged."""

    features: str
    plan: Plan
    sounds: list[Sound]
    descriptions: Floats

    @cached_property
    def names(self) -> tuple[str, ...]:
        return column_names(feature_set(self.features))

    @cached_property
    def values(self) -> Floats:
        return self.learnt_from(np.arange(len(self.sounds)))

    def learnt_from(self, train: Ints) -> Floats:
        """Every sound's features, where a KLT has seen only the rows `train`."""
        known = self.descriptions[train], self.plan.labels[train]
        return fit_columns(feature_set(self.features), *known)(self.descriptions)

    @property
    def notes(self) -> list[str]:
        return self.plan.notes + constant_notes(self.names, self.values, "so ranked last")


@dataclass(frozen=True)
class RankedFeatures:
    table: FeatureTable
    ranker: Ranker
    ranking: Ranking

    @property
    def names(self) -> list[str]:
        """Best first."""
        return [self.table.names[column] for column in self.ranking.order]

    @property
    def notes(self) -> list[str]:
        if not self.ranker.stepwise or len(self.ranking.order) <= MOST_STEPS:
            return self.table.notes
        stopped = f"Chose {MOST_STEPS} features one by one; the rest follow by their own merit."
        return [*self.table.notes, stopped]

    def as_json(self) -> dict[str, Any]:
        scored = zip(self.names, self.ranking.scores.tolist(), strict=True)
        return {"ranking": [{"name": n, "score": s} for n, s in scored], "notes": self.notes}


@dataclass(frozen=True)
class PairMap:
    pairs: Ints
    """(pairs, 2) class numbers."""
    distances: Floats
    """(pairs, features) Bhattacharyya distances."""
    best: Ints
    """The columns that forward selection by the Chernoff bound picks first."""
    notes: list[str]


def constant_notes(columns: Sequence[str], values: Floats, consequence: str) -> list[str]:
    names = np.delete(columns, varying(values)).tolist()
    if not names:
        return []
    listed = "; ".join(names[:4]) + (f" and {len(names) - 4:,} more" if len(names) > 4 else "")
    return [f"The same for every sound, {consequence}: {listed}."]


def feature_tables(
    library: Store,
    sets: Sequence[FeatureSet],
    chosen: SoundFilter = EVERYTHING,
    protocol: Protocol | None = None,
    progress: Progress = silent,
) -> list[FeatureTable]:
    """One table per feature set, all of the same labelled sounds."""
    prepared = prepare(library, protocol or Protocol(), chosen, progress)
    plan, sounds = prepared.plan, prepared.sounds
    # Together, so that each sound is decoded once for all of them.
    install_models(sets, progress)
    ensure_analysed(library, sets, [sound.id for sound in sounds], progress)
    rows = []
    for features in sets:
        found = described(library, features, sounds, progress)
        rows.append(dict(zip(found.sounds, mean_rows(found.descriptions), strict=True)))
        sounds = found.sounds
    if lost := len(prepared.sounds) - len(sounds):
        notes = [*plan.notes, f"Left out {lost:,} that could not be analysed."]
        labels, contents = [s.label for s in sounds], [s.content for s in sounds]
        paths, folders = [s.path for s in sounds], [s.directory for s in sounds]
        plan = make_plan(paths, labels, contents, plan.protocol, folders)
        plan = replace(plan, notes=list(dict.fromkeys(notes + plan.notes)))
        sounds = [sounds[row] for row in plan.rows]
    return [
        FeatureTable(each.name, plan, sounds, np.array([row[s] for s in sounds]))
        for each, row in zip(sets, rows, strict=True)
    ]


def rank_features(
    table: FeatureTable, ranker: Ranker, progress: Progress = silent
) -> RankedFeatures:
    return RankedFeatures(table, ranker, ranker.rank(table.values, table.plan.labels, progress))


def pair_map(values: Floats, labels: Ints, progress: Progress = silent) -> PairMap:
    """Every feature's distance for every pair of classes (Breebaart, figures 1 to 4)."""
    pairs, kept = single_feature_distances(values[:, :1], labels).pairs, varying(values)
    shown, notes = np.arange(len(pairs)), []
    if len(pairs) > MOST_PAIRS:
        notes.append(f"The map shows the {MOST_PAIRS:,} closest of {len(pairs):,} class pairs.")
        totals = sum(block.sum(1) for block in distance_blocks(values, labels))
        shown = np.sort(np.argsort(totals)[:MOST_PAIRS])
    distances = np.hstack([block[shown] for block in distance_blocks(values, labels)])
    distances[:, np.setdiff1d(np.arange(values.shape[1]), kept)] = 0
    if len(kept):
        kept = kept[forward_selection(values[:, kept], labels, BEST_COUNT, progress).order]
    return PairMap(pairs[shown], distances, kept, notes)


def quartiles(values: Floats, labels: Ints) -> Floats:
    """(classes, 3): the lower quartile, median and upper quartile of one feature."""
    return np.array([np.percentile(values[labels == c], [25, 50, 75]) for c in np.unique(labels)])
