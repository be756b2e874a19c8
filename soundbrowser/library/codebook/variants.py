"""Codebooks to listen through: the stored one, other sizes of it, a class's or a sound's."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.library.analysing.descriptions import described
from soundbrowser.library.codebook.stored import (
    codebook_features,
    rebuild_advice,
    require_sounds,
    stored_codebook,
)
from soundbrowser.library.contents.filters import searchable_classes
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.searching.fitting import kept_revision, kept_space
from soundbrowser.library.searching.search_index import current_index, stored_index
from soundbrowser.library.store.store import Store
from soundbrowser.models.codebook.codebook import (
    CodebookSpace,
    codewords_from,
    shared_codewords,
    sound_centres,
)
from soundbrowser.models.ranking.lines import nearest_rows
from soundbrowser.progress import Progress, silent

TRIAL_SOUNDS = 1000
"""A codebook that is only tried out learns from, and is counted on, at most this many sounds."""


@dataclass(frozen=True)
class Choice:
    """A codebook: the library's, unless a class or a sound is named. No size is the stored one."""

    size: int | None = None
    class_id: int | None = None
    sound_id: int | None = None


@dataclass(frozen=True)
class Use:
    sound: Sound
    share: float
    """Of its events: those on the codeword, or those that overlap with another sound's."""
    histogram: Floats


@dataclass(frozen=True, eq=False)
class Book:
    """A codebook, and how the library's sounds use it."""

    space: CodebookSpace
    ids: Ints
    histograms: Floats
    stored: bool
    """Whether searches use it."""
    sampled: bool = False
    """Whether `ids` are only a sample of the library."""

    def equals(self, other: "Book") -> bool:
        same_words = np.array_equal(self.space.codewords, other.space.codewords)
        return same_words and np.array_equal(self.ids, other.ids)

    def users(self, library: Store, codeword: int, count: int = 50) -> list[Use]:
        """The sounds with the largest share of their events on a codeword."""
        return self._largest(library, np.array(self.histograms[:, codeword]), count)

    def matches(
        self, library: Store, histogram: Floats, *, without: int | None, count: int = 50
    ) -> list[Use]:
        """The sounds whose histograms overlap most with this one."""
        overlaps = 1 - self.space.distances(histogram[None], self.histograms)[0]
        return self._largest(library, np.where(self.ids == without, 0, overlaps), count)

    def _largest(self, library: Store, shares: Floats, count: int) -> list[Use]:
        rows = nearest_rows(np.where(shares > 1e-5, -shares, np.inf), count)
        row_of = dict(zip(self.ids[rows].tolist(), rows, strict=True))
        return [
            Use(sound, float(shares[row_of[sound.id]]), np.array(self.histograms[row_of[sound.id]]))
            for sound in get_sounds(library, row_of)
        ]


@dataclass(frozen=True, eq=False)
class Standing:
    """The stored codebook as it is now."""

    book: Book | None
    current: bool
    """Whether `book` covers every sound. If not, `update_stored` mends that."""
    sounds: int
    sizes: Mapping[str, int]
    advice: str | None
    revision: tuple[int, int]
    """Changes with the sounds and with the codewords."""
    classes_revision: int


def standing(library: Store) -> Standing:
    """Quick: it builds and analyses nothing."""
    features = codebook_features(library)
    revision = library.revision("sounds"), kept_revision(library, features)
    ids, _ = searchable_classes(library)
    space, index = kept_space(library, features), stored_index(library, features)
    book, current = None, False
    if isinstance(space, CodebookSpace):
        book = Book(space, ids[:0], np.empty((0, len(space.codewords))), stored=True)
        if index and np.array_equal(index.space.state["codewords"], space.codewords):
            book = Book(space, index.ids, index.sound_points, stored=True)
            # A change of classes outdates the index, but none of its histograms.
            current = np.array_equal(index.ids, ids)
    advice, classes = rebuild_advice(library), library.revision("classes")
    return Standing(book, current, len(ids), features.options, advice, revision, classes)


def update_stored(library: Store, progress: Progress = silent) -> None:
    """Counts new sounds on the stored codebook, which is built if there is none."""
    current_index(library, stored_codebook(library, progress).features, progress)


def trial_book(library: Store, choice: Choice, progress: Progress = silent) -> Book:
    """Makes a codebook without storing it."""
    features = codebook_features(library)
    size = choice.size or features.options["size"]
    require_sounds(library)
    ids, classes = searchable_classes(library)

    def events_of(chosen: Ints) -> tuple[Ints, list[Floats]]:
        if len(chosen) > TRIAL_SOUNDS:
            chosen = np.sort(np.random.default_rng(0).choice(chosen, TRIAL_SOUNDS, replace=False))
        found = described(library, features, get_sounds(library, chosen), progress)
        if not found.sounds:
            raise UserError("That codebook has no readable sound to learn from. Choose another.")
        strongest = [events[: features.options["events"]] for events in found.descriptions]
        return np.array([sound.id for sound in found.sounds]), strongest

    counted, events = events_of(ids)
    per_sound = features.options["centres"]
    if choice.sound_id is not None:
        _, (own,) = events_of(ids[ids == choice.sound_id])
        codewords = codewords_from(own, size, progress)
    elif choice.class_id is not None:
        _, members = events_of(ids[classes == choice.class_id])
        codewords = codewords_from(sound_centres(members, per_sound, progress), size, progress)
    else:
        codewords = shared_codewords(sound_centres(events, per_sound, progress), size, progress)
    space = CodebookSpace(features, {"codewords": codewords})
    histograms = []
    for start in range(0, len(events), 100):
        progress("Counting codewords", start, len(events))
        histograms.append(space.transform(events[start : start + 100]))
    return Book(
        space, counted, np.vstack(histograms), stored=False, sampled=len(ids) > TRIAL_SOUNDS
    )
