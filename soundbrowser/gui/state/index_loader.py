"""Keeps the search index of the chosen features loaded and current."""

import time
from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from soundbrowser.features.registry import DEFAULT_FEATURES
from soundbrowser.gui.state.background import Background
from soundbrowser.gui.state.catalogue import Catalogue
from soundbrowser.gui.state.indexing import Indexing
from soundbrowser.library.analysing.analyser import has_models
from soundbrowser.library.searching.catching_up import caught_up
from soundbrowser.library.searching.queries import search_method
from soundbrowser.library.searching.search_index import (
    SearchIndex,
    current_revision,
    stored_index,
    stored_stamp,
)
from soundbrowser.library.store.store import Store
from soundbrowser.library.window_tasks import prepare_search
from soundbrowser.models.methods import DEFAULT_METHOD
from soundbrowser.progress import Progress

_SETTLE_MS = 500
"""A run of edits is followed by one refit."""
_SOUNDS_PER_MS = 50
"""The larger the library, the longer its refit waits for more edits."""
_POLL_MS = 50
"""While the indexer runs."""


@dataclass(frozen=True)
class _State:
    features: str = DEFAULT_FEATURES
    method: str = DEFAULT_METHOD
    index: SearchIndex | None = None
    stamp: object = None
    """Of the stored index that it came from."""
    revision: str = ""
    """The library's, with which it has caught up."""
    next_poll: float = 0.0


class IndexLoader(QObject):
    changed = Signal()
    """The features, the method, the index or its `problem`."""
    index_changed = Signal()
    model_wanted = Signal(str)
    """The user chose features that need a pretrained model; `use` them once it is there."""

    def __init__(
        self,
        library: Store,
        background: Background,
        catalogue: Catalogue,
        indexing: Indexing,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._library, self._catalogue, self._indexing = library, catalogue, indexing
        self.features, self.method = DEFAULT_FEATURES, DEFAULT_METHOD
        self.index: SearchIndex | None = None
        """It follows changes at once, and its refit later. None until the features are analysed."""
        self.problem: str | None = None
        self.job = background.job()
        self.job.cancelled.connect(lambda: self._fail("The analysis was stopped."))
        self._lane = background.lane()
        self._state = _State()
        self._attempted = ""
        self._stale = False
        self._settle = QTimer(self, singleShot=True)
        self._settle.timeout.connect(self._prepare)
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._reload_when_due)
        indexing.job.changed.connect(self._follow_indexer)
        catalogue.edited.connect(self.reload)
        catalogue.changed.connect(self.reload)
        background.job_ended.connect(self.reload)

    @property
    def busy(self) -> bool:
        return self._settle.isActive() or self.job.running

    def choose(self, features: str, method: str | None = None) -> None:
        """The user's choice, which becomes the library's default."""
        if not self._library.feature_set(features).pretrained or features == self.features:
            self.use(features, method)
            return
        if method:
            self.use(self.features, method)
        self.model_wanted.emit(features)
        self.changed.emit()

    def use(self, features: str, method: str | None = None) -> None:
        def store(library: Store) -> None:
            library.set_setting("search/features", features)
            if method:
                library.set_setting("search/method", method)

        if features != self.features:
            self.job.cancel()
        self._attempted, self.problem = "", None
        self._catalogue.edit(store, lambda _: self._read())

    def _follow_indexer(self) -> None:
        if not self._indexing.job.running:
            self._poll.stop()
        elif not self._poll.isActive():
            self._poll.start()

    def _reload_when_due(self) -> None:
        if not self._lane.busy and time.monotonic() > self._state.next_poll:
            self._read()

    def reload(self) -> None:
        if self._lane.busy:
            self._stale = True
        else:
            self._read()

    def _read(self) -> None:
        library, held, self._stale = self._library, self._state, False

        def read(progress: Progress) -> _State:
            started = time.monotonic()
            features = library.feature_set()
            if not has_models(features):  # never download unasked
                features = library.feature_set(DEFAULT_FEATURES)
            stamp, revision = stored_stamp(library, features), current_revision(library, features)
            index, reached = held.index, held.revision
            if not index or stamp != held.stamp:
                index = stored_index(library, features)
                reached = index.revision if index else revision
            if index and reached != revision:
                index = caught_up(library, index)
            how, now = search_method(library, features).name, time.monotonic()
            # Looking in vain takes at most a tenth of the time.
            rest = (now - started) * (10 if index is held.index else 1)
            return _State(features.name, how, index, stamp, revision, now + rest)

        self._lane.run(read, self._take)

    def _take(self, state: _State) -> None:
        before = self.features, self.method
        self.features, self.method = state.features, state.method
        self._state = state
        if is_new := state.index is not self.index:
            self.index, self.problem = state.index, None
            self.index_changed.emit()
        if is_new or before != (self.features, self.method):
            self.changed.emit()
        if self._stale:
            self._read()
        elif not state.index:
            self._prepare()
        elif state.index.revision != state.revision:
            self._settle.start(max(_SETTLE_MS, len(state.index.ids) // _SOUNDS_PER_MS))
        else:
            self._attempted = ""  # so that it is built again if its files are lost

    def _prepare(self) -> None:
        summary = self._catalogue.summary
        # The indexer builds the default index itself. A revision that failed is not retried.
        by_indexer = self._indexing.job.running and (
            self.features == DEFAULT_FEATURES or self.index
        )
        if by_indexer or self.job.running or self._state.revision == self._attempted:
            return
        if summary.searchable:
            self._attempted = self._state.revision
            self.job.start("Preparing the search", prepare_search, self.features, failed=self._fail)

    def _fail(self, cause: str) -> None:
        self.problem = cause
        self.changed.emit()

    def close(self) -> None:
        self._settle.stop()
        self._poll.stop()
