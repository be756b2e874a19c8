"""Compares feature sets and methods on a library's labelled sounds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.errors import UserError
from soundbrowser.evaluation.comparing.fold_runs import run_folds
from soundbrowser.evaluation.comparing.hubness import LIST_LENGTH
from soundbrowser.evaluation.comparing.plan import Plan, make_plan
from soundbrowser.evaluation.comparing.protocols import Protocol
from soundbrowser.evaluation.comparing.result import Result, Skipped
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import DEFAULT_FEATURES, feature_set
from soundbrowser.library.analysing.analyser import ensure_analysed
from soundbrowser.library.analysing.descriptions import described
from soundbrowser.library.contents.filters import EVERYTHING, SoundFilter, select_ids
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.store.store import Store
from soundbrowser.models.methods import Method, default_method, method
from soundbrowser.progress import Progress, silent

_READ_AT_ONCE = 2_000

Pairs = Sequence[tuple[FeatureSet, Sequence[Method]]]


@dataclass
class Comparison:
    plan: Plan
    sounds: list[Sound]
    """The plan's sounds, in its order."""
    results: list[Result] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def add(self, outcome: Result | Skipped) -> None:
        if isinstance(outcome, Result):
            self.results.append(outcome)
        else:
            self.skipped.append(outcome)

    @property
    def notes(self) -> list[str]:
        """What was left out, sampled or done otherwise than asked."""
        of_results = dict.fromkeys(note for result in self.results for note in result.notes)
        notes, length = [*self.plan.notes, *of_results], self.plan.protocol.occurrences
        if length > LIST_LENGTH and any(result.hubness.is_crowded for result in self.results):
            notes.append(
                f"The first {length} matches are most of the sounds, so no hub stands out."
            )
        if self._splits_packs:
            notes.append(
                "Sounds of one folder are both learnt from and tested, which flatters. The groups "
                "pattern ^([^/]+)/ holds out whole packs."
            )
        return notes

    @property
    def _splits_packs(self) -> bool:
        """Whether kinds are tested without groups, though the top folders mix them."""
        if self.plan.protocol.classes != "kind" or self.plan.protocol.groups:
            return False
        pairs = {(sound.directory.partition("/")[0], sound.label) for sound in self.sounds}
        return 1 < len({folder for folder, _ in pairs}) <= len(pairs) / 2

    def as_json(self) -> dict[str, Any]:
        return {
            "results": [result.as_json() for result in self.results],
            "skipped": [
                {"features": s.features, "method": s.method, "reason": s.reason}
                for s in self.skipped
            ],
            "notes": self.notes,
        }


def evaluate(
    library: Store,
    features: Sequence[str] = (DEFAULT_FEATURES,),
    methods: Sequence[str] = (),
    protocol: Protocol | None = None,
    chosen: SoundFilter = EVERYTHING,
    progress: Progress = silent,
) -> Comparison:
    """Every feature set with every method, or with its default method if none is named."""
    pairs = requested_pairs(features, methods)
    comparison = prepare(library, protocol or Protocol(), chosen, progress)
    # Together, so that each sound is decoded once for all of them.
    ensure_analysed(library, runnable_sets(pairs), [s.id for s in comparison.sounds], progress)
    for outcome in outcomes(library, comparison, pairs, progress):
        comparison.add(outcome)
    if not comparison.results:
        raise UserError(comparison.skipped[0].reason)
    return comparison


def evaluate_in_steps(
    library: Store,
    features: Sequence[str],
    methods: Sequence[str],
    protocol: Protocol,
    chosen: SoundFilter = EVERYTHING,
    progress: Progress = silent,
) -> Iterator[Comparison | Result | Skipped]:
    """An empty comparison, then each outcome to add to it as soon as it is known."""
    pairs = requested_pairs(features, methods)
    comparison = prepare(library, protocol, chosen, progress)
    yield comparison
    yield from outcomes(library, comparison, pairs, progress)


def requested_pairs(features: Sequence[str], methods: Sequence[str]) -> Pairs:
    """Looks the names up, each once, so that a mistake shows before any work is done."""
    sets = {found.name: found for found in map(feature_set, features)}
    named = list({found.name: found for found in map(method, methods)}.values())
    if not sets:
        raise UserError("Choose at least one feature set.")
    pairs = [(found, named or [default_method(found)]) for found in sets.values()]
    if not runnable_sets(pairs):
        raise UserError(named[0].objection(pairs[0][0]))
    return pairs


def runnable_sets(pairs: Pairs) -> list[FeatureSet]:
    return [found for found, methods in pairs if not all(m.objection(found) for m in methods)]


def prepare(
    library: Store,
    protocol: Protocol,
    chosen: SoundFilter = EVERYTHING,
    progress: Progress = silent,
) -> Comparison:
    """Chooses the sounds and their folds; there are no results yet."""
    ids = select_ids(library, chosen, searchable=True)
    found = []
    for start in range(0, len(ids), _READ_AT_ONCE):
        progress("Listing sounds", start, len(ids))
        sounds = _labelled(library, ids[start : start + _READ_AT_ONCE].tolist(), protocol)
        found += [(s.id, s.path, s.label, s.content, s.directory) for s in sounds]
    numbers, paths, labels, contents, folders = zip(*found, strict=True) if found else [()] * 5
    plan = make_plan(paths, labels, contents, protocol, folders)
    sounds = _labelled(library, [numbers[row] for row in plan.rows], protocol)
    if len(sounds) < len(plan.rows):
        raise UserError("Sounds were removed from the library just now. Try again.")
    if unready := len(select_ids(library, chosen)) - len(ids):
        plan.notes.append(f"Left out unreadable, missing or unanalysed files ({unready:,}).")
    return Comparison(plan, sounds)


def _labelled(library: Store, ids: Sequence[int], protocol: Protocol) -> list[Sound]:
    """By kind, a sound's stated kind stands in for its class, and numbers its colour."""
    sounds = get_sounds(library, ids)
    if protocol.classes == "class":
        return sounds
    # A kind that was guessed from the audio would only test the features against themselves.
    return [
        replace(sound, label=sound.kind, class_id=KINDS.index(sound.kind) + 1)
        if sound.kind in KINDS and sound.kind_source != "audio"
        else replace(sound, label=None, class_id=None)
        for sound in sounds
    ]


def outcomes(
    library: Store,
    comparison: Comparison,
    pairs: Pairs,
    progress: Progress = silent,
) -> Iterator[Result | Skipped]:
    """Feature set by feature set. One that cannot be run is skipped, and the rest go on."""
    for requested, methods in pairs:
        features = library.feature_set(requested.name)
        sensible = []
        for candidate in methods:
            if objection := candidate.objection(features):
                yield Skipped(features.name, candidate.name, objection)
            else:
                sensible.append(candidate)
        if not sensible:
            continue
        try:
            found = described(library, features, comparison.sounds, _titled(progress, features))
            by_id = dict(zip((s.id for s in found.sounds), found.descriptions, strict=True))
            descriptions = [by_id.get(sound.id) for sound in comparison.sounds]
            yield from run_folds(comparison.plan, features, descriptions, sensible, progress)
        except UserError as error:
            yield from (Skipped(features.name, m.name, str(error), True) for m in sensible)


def _titled(progress: Progress, features: FeatureSet) -> Progress:
    return lambda stage, done, total: progress(f"{features.title}: {stage}", done, total)
