"""Classes for the sounds that have none, and the labels that look wrong."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.registry import DEFAULT_FEATURES
from soundbrowser.library.analysing.analyser import ensure_analysed
from soundbrowser.library.analysing.descriptions import cached_descriptions, class_numbers
from soundbrowser.library.contents.filters import rows_of, searchable_classes
from soundbrowser.library.contents.kinds import places
from soundbrowser.library.contents.sounds import class_names
from soundbrowser.library.organising.duplicates import find_duplicates
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store
from soundbrowser.models.maths.grouping import sample_by_class
from soundbrowser.models.spaces.space import UNLABELLED
from soundbrowser.models.suggesting.class_scores import FoldScorers, class_folds
from soundbrowser.models.suggesting.suggest import (
    LEAST_CONFIDENCE,
    LEAST_SUSPICION,
    Calibration,
    Guesses,
    Suggester,
)
from soundbrowser.progress import Progress, silent

log = logging.getLogger(__name__)

MOST_EXAMPLES = 10_000
"""Classes are learned from at most this many labelled sounds."""

_MOST_UNLABELLED = 5_000
_SMALLEST_JUDGED_CLASS = 3
"""In a class of two, either sound may be the odd one."""
_CHUNK = 2_000


@dataclass(frozen=True)
class Suggestion:
    sound_id: int
    label: str
    confidence: float
    """The chance that the label is right."""


@dataclass(frozen=True)
class Suspect:
    sound_id: int
    label: str
    likely: str
    confidence: float
    """The chance that it should be `likely`."""


def suggest(library: Store, progress: Progress = silent) -> list[Suggestion]:
    """The surest first. A sound that is unlike every class gets none."""
    sounds = _Sounds(library, progress)
    unlabelled = np.flatnonzero(sounds.classless)
    if not sounds.names or not len(unlabelled):
        return []
    rows, examples = sounds.examples(progress)
    if (sounds.labels[rows] == UNLABELLED).all():
        return []
    suggester = Suggester(
        sounds.features, examples, sounds.labels[rows], len(sounds.names), progress
    )
    ids, parts = [], []
    for some, descriptions in sounds.read(unlabelled, "Suggesting classes", progress):
        ids += sounds.ids[some].tolist()
        parts.append(suggester.guess(descriptions))
    guesses = Guesses.joined(parts)
    found = [
        Suggestion(number, sounds.names[label], float(confidence))
        for number, label, confidence in zip(
            ids, guesses.labels, guesses.confidences(), strict=True
        )
        if confidence >= LEAST_CONFIDENCE
    ]
    return sorted(found, key=lambda suggestion: -suggestion.confidence)


def suspects(library: Store, progress: Progress = silent) -> list[Suspect]:
    """Labelled sounds that more likely than not belong to another class, the surest first."""
    sounds = _Sounds(library, progress)
    if len(sounds.names) < 2:
        return []
    rows, examples = sounds.examples(progress)
    folds = class_folds(sounds.labels, in_runs=False)
    for group in find_duplicates(library, progress):
        # Judged by each other, copies in two classes would each be sent to the other's.
        copies = rows_of(np.array(group.sound_ids), sounds.ids)
        if len(set(sounds.labels[copies].tolist()) - {UNLABELLED}) > 1:
            folds[copies] = folds[copies[0]]
    scorers = FoldScorers(
        sounds.features, examples, sounds.labels[rows], folds[rows], len(sounds.names), progress
    )
    calibration = Calibration.fit(scorers.held_out)
    labelled = np.flatnonzero(sounds.labels != UNLABELLED)
    sizes = np.bincount(sounds.labels[labelled])
    judged = labelled[sizes[sounds.labels[labelled]] >= _SMALLEST_JUDGED_CLASS]
    found = []
    for some, descriptions in sounds.read(judged, "Checking classes", progress):
        labels = sounds.labels[some]
        likely, chances = calibration.doubt(scorers.scores(descriptions, folds[some]), labels)
        found += [
            Suspect(
                int(sounds.ids[some[place]]),
                sounds.names[labels[place]],
                sounds.names[likely[place]],
                float(chances[place]),
            )
            for place in np.flatnonzero(chances >= LEAST_SUSPICION)
        ]
    return sorted(found, key=lambda suspect: -suspect.confidence)


class _Sounds:
    """The searchable sounds as they were at one moment, by row. A place is no class here."""

    def __init__(self, library: Store, progress: Progress) -> None:
        self._library = library
        self.features = library.feature_set()
        if self.features.space != "learned":
            self.features = library.feature_set(DEFAULT_FEATURES)
        self.ids, classes = searchable_classes(library)
        self.classless = classes == NO_CLASS
        if not self.classless.all():
            current_index(library, self.features, progress)  # building it judges the classes
        mere_places = [number for number, is_place in places(library).items() if is_place]
        classes[np.isin(classes, mere_places)] = NO_CLASS
        self.labels, class_ids = class_numbers(classes)
        names = class_names(library)
        self.names = [names.get(number, "") for number in class_ids.tolist()]

    def examples(self, progress: Progress) -> tuple[Ints, list[Floats]]:
        """What to learn from. Unlabelled sounds show what else the library holds."""
        ensure_analysed(self._library, [self.features], progress=progress)
        labelled = np.flatnonzero(self.labels != UNLABELLED)
        if len(labelled) > MOST_EXAMPLES:
            log.warning(
                "The classes were learned from a sample of %s of the %s labelled sounds.",
                f"{MOST_EXAMPLES:,}",
                f"{len(labelled):,}",
            )
            labelled = labelled[sample_by_class(self.labels[labelled], MOST_EXAMPLES, at_least=5)]
        others = np.random.default_rng(0).permutation(np.flatnonzero(self.labels == UNLABELLED))
        wanted = np.sort(np.concatenate([labelled, others[:_MOST_UNLABELLED]]))
        rows, descriptions = [wanted[:0]], []
        for some, found in self.read(wanted, "Reading the sounds' features", progress):
            rows.append(some)
            descriptions += found
        return np.concatenate(rows), descriptions

    def read(
        self, rows: Ints, stage: str, progress: Progress
    ) -> Iterator[tuple[Ints, list[Floats]]]:
        """A chunk at a time: those of the rows that have a description, and the descriptions."""
        for first in range(0, len(rows), _CHUNK):
            progress(stage, first, len(rows))
            some = rows[first : first + _CHUNK]
            found = cached_descriptions(self._library, self.features, self.ids[some])
            some = some[np.isin(self.ids[some], list(found))]
            yield some, [found[number] for number in self.ids[some].tolist()]
