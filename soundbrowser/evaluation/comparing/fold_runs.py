"""Runs one feature set through a plan's folds with several methods.

Everything that learns is fitted on a fold's training sounds; the space once for all methods.
"""

from collections.abc import Iterator, Sequence
from time import perf_counter

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.evaluation.comparing.hubness import LIST_LENGTHS, Hubness
from soundbrowser.evaluation.comparing.plan import Fold, Plan
from soundbrowser.evaluation.comparing.protocols import deal
from soundbrowser.evaluation.comparing.result import Result
from soundbrowser.evaluation.comparing.retrieval import Retrieval
from soundbrowser.evaluation.comparing.scores import Predictions
from soundbrowser.features.base import FeatureSet
from soundbrowser.models.classifiers.classifier import Classifier, Queries, Training
from soundbrowser.models.methods import Method
from soundbrowser.models.space_types import space_type
from soundbrowser.progress import Progress, silent

BLOCKS = 10
"""Leave-one-out that is too costly refits this many times instead."""

EXACT_LOO_REFITS = 500
EXACT_LOO_VALUES = 100_000_000
"""Leave-one-out is exact up to this many refits, reading this many feature values in all."""

_BATCH = 128


def run_folds(
    plan: Plan,
    features: FeatureSet,
    descriptions: Sequence[Floats | None],
    methods: Sequence[Method],
    progress: Progress = silent,
) -> list[Result]:
    """One result per method. `descriptions` follow the plan's sounds; None leaves one out."""
    return _FoldRuns(plan, features, descriptions, methods, progress).run()


class _Tally:
    """One method's answers so far."""

    def __init__(self, plan: Plan, method: Method) -> None:
        self.plan, self.method = plan, method
        self.retrieval = Retrieval(len(plan.classes))
        lengths = {*LIST_LENGTHS, plan.protocol.occurrences}
        self.hubs = {length: Hubness(len(plan.labels), length) for length in lengths}
        self.seconds = 0.0
        self._answers: list[Ints] = []

    def add(self, folds: Ints, sounds: Ints, predicted: Ints, matches: Ints) -> None:
        truth = self.plan.labels[sounds]
        hits = self.plan.labels[matches] == truth[:, None]
        self.retrieval.add(truth, hits)
        for hubness in self.hubs.values():
            hubness.add(matches, hits)
        self._answers.append(np.stack([sounds, truth, predicted, folds]))

    def result(self, features: FeatureSet, shared_seconds: float, notes: list[str]) -> Result:
        sounds, truth, predicted, folds = np.concatenate(self._answers, axis=1)
        folds = np.unique(folds, return_inverse=True)[1]
        return Result(
            features.name,
            self.method.name,
            self.plan.classes,
            Predictions(sounds, truth, predicted, folds, len(self.plan.classes)),
            self.retrieval,
            self.hubs[self.plan.protocol.occurrences],
            self.hubs,
            self.seconds + shared_seconds,
            tuple(notes),
        )


class _FoldRuns:
    def __init__(
        self,
        plan: Plan,
        features: FeatureSet,
        descriptions: Sequence[Floats | None],
        methods: Sequence[Method],
        progress: Progress,
    ) -> None:
        self.plan, self.features, self.progress = plan, features, progress
        self.described = {row: found for row, found in enumerate(descriptions) if found is not None}
        self.usable = np.array([found is not None for found in descriptions])
        self.tallies = [_Tally(plan, method) for method in methods]
        self.notes: list[str] = []
        self.shared_seconds = 0.0
        self.done = 0
        self.total = len(methods) * sum(int(self.usable[test].sum()) for test in plan.tests)

    def run(self) -> list[Result]:
        name = self.features.name
        if missing := int((~self.usable).sum()):
            self.notes.append(f"{name}: left out the sounds that could not be read ({missing:,}).")
        if self._too_costly():
            self._leave_one_out_in_blocks()
        else:
            for number, fold in enumerate(self._folds(self.plan.tests)):
                everything = self._in_fitted_space(fold.train)
                self._test(self.tallies, everything, fold, np.full(len(self.usable), number))
        if not self.done:
            raise UserError(f"Too few sounds could be read for {name}. Rescan the folders.")
        return [t.result(self.features, self.shared_seconds, self.notes) for t in self.tallies]

    def _too_costly(self) -> bool:
        refits = len(self.plan.tests)
        if self.plan.protocol.name != "loo" or refits <= BLOCKS:
            return False
        values = refits * sum(rows.size for rows in self.described.values())
        return refits > EXACT_LOO_REFITS or values > EXACT_LOO_VALUES

    def _leave_one_out_in_blocks(self) -> None:
        plan = self.plan
        self.notes.append(
            f"{self.features.name}: too costly to refit {len(plan.tests):,} times, so whatever "
            f"learns was fitted {BLOCKS} times, each without the sounds that it was tested on. "
            "Lines and neighbours still use every other sound."
        )
        block_of = deal(plan.labels, plan.units, BLOCKS, seed=0)
        trained = [tally for tally in self.tallies if tally.method.trained]
        untrained = [tally for tally in self.tallies if not tally.method.trained]
        for fold in self._folds([np.flatnonzero(block_of == n) for n in range(BLOCKS)]):
            everything = self._in_fitted_space(fold.train)
            self._test(trained, everything, fold, plan.units)
            on_all = Fold(np.flatnonzero(self.usable), fold.test)
            self._test(untrained, everything, on_all, plan.units, hide_own_unit=True)

    def _folds(self, tests: list[Ints]) -> Iterator[Fold]:
        for test in tests:
            train = self.plan.fold(test).train
            if self.usable[train].any() and self.usable[test].any():
                yield Fold(train[self.usable[train]], test[self.usable[test]])

    def _in_fitted_space(self, train: Ints) -> Training:
        """All of the plan's sounds, in a space that has seen only `train`."""
        self._report()
        started = perf_counter()
        space = space_type(self.features).fit(
            self.features,
            [self.described[row] for row in train],
            self.plan.labels[train],
            lambda *_: self._report(),
        )
        # Sounds without features borrow some to keep the rows in step; no fold includes them.
        filler = self.described[int(train[0])]
        descriptions = [self.described.get(row, filler) for row in range(len(self.usable))]
        points = space.transform(descriptions)
        self.shared_seconds += perf_counter() - started
        return Training(space, points, self.plan.labels, descriptions)

    def _test(
        self,
        tallies: list[_Tally],
        everything: Training,
        fold: Fold,
        fold_numbers: Ints,
        *,
        hide_own_unit: bool = False,
    ) -> None:
        if not tallies:
            return
        training = everything.take(fold.train)
        classifiers = [self._fit(tally, training) for tally in tallies]
        for start in range(0, len(fold.test), _BATCH):
            sounds = fold.test[start : start + _BATCH]
            started = perf_counter()
            tested = everything.take(sounds)
            queries = Queries(training, tested.points, tested.descriptions)
            if hide_own_unit:
                queries.distances[self._kin(sounds, fold.train)] = np.inf
            nearest, offered = queries.nearest, np.isfinite(queries.distances).sum(1)
            self.shared_seconds += perf_counter() - started
            # Hidden sounds rank last, so each such query's list is cut to its own length.
            parts = (
                [slice(n, n + 1) for n in range(len(sounds))] if hide_own_unit else [slice(None)]
            )
            for tally, classifier in zip(tallies, classifiers, strict=True):
                started = perf_counter()
                answer = classifier.answer(queries)
                tally.seconds += perf_counter() - started
                matches = fold.train[nearest if answer.order is None else answer.order]
                for part in parts:
                    listed = matches[part, : offered[part][0]]
                    tally.add(fold_numbers[sounds[part]], sounds[part], answer.labels[part], listed)
                self.done += len(sounds)
                self._report()

    def _kin(self, sounds: Ints, others: Ints) -> Bools:
        units, contents = self.plan.units, self.plan.contents
        return (units[sounds, None] == units[others]) | (contents[sounds, None] == contents[others])

    def _fit(self, tally: _Tally, training: Training) -> Classifier:
        self._report()
        started = perf_counter()
        fitted = tally.method.fit(
            training.space, training.points, training.labels, training.descriptions
        )
        tally.seconds += perf_counter() - started
        return fitted

    def _report(self) -> None:
        self.progress(f"Testing {self.features.title}", self.done, self.total)
