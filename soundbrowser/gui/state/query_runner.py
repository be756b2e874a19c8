"""The query, the way back to earlier ones, and its matches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from soundbrowser.arrays import Ints
from soundbrowser.gui.state.background import Background
from soundbrowser.gui.state.catalogue import Catalogue
from soundbrowser.gui.state.index_loader import IndexLoader
from soundbrowser.gui.state.playback import Span
from soundbrowser.library.analysing.pictures import thumbnails
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.packs import Packs
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.searching.probes import Probe, blend, probe_file
from soundbrowser.library.searching.search import Result, search_by_each
from soundbrowser.library.searching.search_index import SearchIndex
from soundbrowser.library.store.store import Store
from soundbrowser.models.methods import method
from soundbrowser.progress import Progress

MATCHES = 100
MOST_BLENDED = 200
_HISTORY = 200


@dataclass(frozen=True)
class Query:
    """One sound or its region; several, for more like them all; or a place between two."""

    paths: tuple[str, ...]
    span: Span | None = None
    mu: float | None = None
    sampled: bool = False
    """The paths stand for a larger selection."""


@dataclass(frozen=True)
class Scope:
    """Where matches come from, seen from the query. One that has no pack or kind is not bound."""

    elsewhere: bool = False
    same_kind: bool = False

    def narrowed(self, library: Store, packs: Packs, asked: Sequence[Sound], ids: Ints) -> Ints:
        if self.same_kind and (kinds := {sound.kind for sound in asked if sound.kind}):
            alike = [select_ids(library, SoundFilter(kind=kind)) for kind in kinds]
            ids = ids[np.isin(ids, np.concatenate(alike))]
        if self.elsewhere and asked:
            ids = ids[~np.isin(ids, packs.companions(library, asked))]
        return ids


@dataclass(frozen=True)
class Answer:
    query: Query
    results: Mapping[str, Result]
    """By method: the chosen one, and NFL and NN wherever they apply."""
    thumbnails: Mapping[int, bytes] = field(default_factory=dict)
    asked: Sequence[Sound] = ()
    """Those of the query's sounds that are in the library."""


class QueryRunner(QObject):
    query_changed = Signal()
    answered = Signal()
    """There is a new `answer`, or none and perhaps a `problem`."""

    def __init__(
        self,
        library: Store,
        background: Background,
        catalogue: Catalogue,
        index_loader: IndexLoader,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._library, self._catalogue, self._index_loader = library, catalogue, index_loader
        self.query: Query | None = None
        self.answer: Answer | None = None
        self.problem: str | None = None
        self.weights: dict[str, float] = {}
        self.scope = Scope()
        self.earlier: list[Query] = []
        self.later: list[Query] = []
        self._lane = background.lane()
        self._probes: tuple[object, list[Probe]] = (None, [])
        self._stale = False
        self._ranked_for: tuple[object, Ints | None] = (None, None)
        catalogue.listed.connect(self._follow_listing)
        index_loader.changed.connect(self._rank_again)

    @property
    def result(self) -> Result | None:
        """By the chosen method."""
        return self.answer.results.get(self._index_loader.method) if self.answer else None

    @property
    def ranking(self) -> bool:
        return self._lane.busy

    def ask(self, query: Query) -> None:
        if query == self.query:
            return
        if self.query:
            self.earlier = [*self.earlier[-_HISTORY:], self.query]
        self.later.clear()
        self._switch(query)

    def slide(self, mu: float) -> None:
        """Moves along the line between the query's two sounds."""
        if self.query:
            self.query = replace(self.query, mu=mu)
            self._rank_again()

    def weigh(self, weights: Mapping[str, float]) -> None:
        self.weights = dict(weights)
        self._rank_again()

    def narrow(self, **changes: bool) -> None:
        self.scope = replace(self.scope, **changes)
        self._rank_again()

    def step(self, *, back: bool) -> None:
        source, other = (self.earlier, self.later) if back else (self.later, self.earlier)
        if source and self.query:
            other.append(self.query)
            self._switch(source.pop())

    def _switch(self, query: Query) -> None:
        self.query = query
        self._rank()
        self.query_changed.emit()

    def _follow_listing(self) -> None:
        """Sorting the table, or typing words, leaves the matches as they are."""
        (summary, before), now = self._ranked_for, self._catalogue.among
        is_same = before is now if before is None or now is None else np.array_equal(before, now)
        if summary is not self._catalogue.summary or not is_same:
            self._rank_again()

    def _rank_again(self) -> None:
        """Lets a ranking under way finish, so that a moving slider shows results as it goes."""
        if self._lane.busy:
            self._stale = True
        else:
            self._rank()

    def _rank(self) -> None:
        self._stale = False
        query, index = self.query, self._index_loader.index
        if not query or not index:
            self._lane.cancel()
            self._take(None)
            return
        among, weights, chosen = self._catalogue.among, self.weights, self._index_loader.method
        self._ranked_for = self._catalogue.summary, among
        scope, packs = self.scope, self._catalogue.summary.packs

        def rank(progress: Progress) -> Answer:
            shares = None if query.mu is None else (1 - query.mu, query.mu)
            probe = blend(index, self._probe(index, query, progress), shares)
            progress("Ranking", 0, 0)
            asked, allowed = get_sounds(self._library, probe.own_ids), among
            if scope != Scope():
                ids = index.ids if among is None else among
                allowed = scope.narrowed(self._library, packs, asked, ids)
            methods = [
                how
                for how in map(method, dict.fromkeys([chosen, "nfl", "nn"]))
                if not how.objection(index.space.features)
            ]
            results = search_by_each(
                self._library, index, probe, methods, top=MATCHES, among=allowed, weights=weights
            )
            sounds = [match.sound for result in results.values() for match in result.matches]
            return Answer(query, results, thumbnails(self._library, sounds), asked)

        self._lane.run(rank, self._take, lambda cause: self._take(None, cause))

    def _probe(self, index: SearchIndex, query: Query, progress: Progress) -> Sequence[Probe]:
        key = index, query.paths, query.span
        if self._probes[0] != key:
            start, end = query.span or (None, None)
            probes = []
            for path in query.paths:
                progress("Reading", 0, 0)
                probes.append(
                    probe_file(
                        self._library,
                        index,
                        path,
                        start,
                        end,
                        progress,
                        find_copies=len(query.paths) == 1,
                    )
                )
            self._probes = key, probes
        return self._probes[1]

    def _take(self, answer: Answer | None, problem: str | None = None) -> None:
        self.answer, self.problem = answer, problem
        self.answered.emit()
        if self._stale:
            self._rank()
