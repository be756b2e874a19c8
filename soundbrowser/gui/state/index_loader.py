"""Keeps the search index of the chosen features loaded and current."""

from dataclasses import dataclass

from PySide6.QtCore import QObject, QTimer, Signal

from soundbrowser.features.registry import DEFAULT_FEATURES
from soundbrowser.gui.state.background import Background
from soundbrowser.gui.state.catalogue import Catalogue
from soundbrowser.gui.state.indexing import Indexing
from soundbrowser.library.analysing.analyser import has_models
from soundbrowser.library.searching.queries import search_method
from soundbrowser.library.searching.search_index import (
    SearchIndex,
    current_revision,
    is_stored,
    stored_index,
)
from soundbrowser.library.store.store import Store
from soundbrowser.library.window_tasks import prepare_search
from soundbrowser.models.methods import DEFAULT_METHOD
from soundbrowser.progress import Progress

_SETTLE_MS = 500
"""A run of edits is followed by one refit."""


@dataclass(frozen=True)
class _State:
    features: str
    method: str
    index: SearchIndex | None
    wanted_revision: str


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
        """May lag a moment behind the library; None until the features have been analysed."""
        self.problem: str | None = None
        self.job = background.job()
        self.job.cancelled.connect(lambda: self._fail("The analysis was stopped."))
        self._lane = background.lane()
        self._attempted = self._wanted = ""
        self._settle = QTimer(self, interval=_SETTLE_MS, singleShot=True)
        self._settle.timeout.connect(self._prepare)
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
        self._catalogue.edit(store, lambda _: self.reload())

    def reload(self) -> None:
        library, held = self._library, self.index

        def read(progress: Progress) -> _State:
            features = library.feature_set()
            if not has_models(features):  # never download unasked
                features = library.feature_set(DEFAULT_FEATURES)
            revision = current_revision(library, features)
            is_current = held and held.revision == revision and is_stored(library, features)
            index = held if is_current else stored_index(library, features)
            return _State(features.name, search_method(library, features).name, index, revision)

        self._lane.run(read, self._take)

    def _take(self, state: _State) -> None:
        before = self.features, self.method
        self.features, self.method = state.features, state.method
        is_new = _identity(state.index) != _identity(self.index)
        if is_new:
            self.index, self.problem = state.index, None
            self.index_changed.emit()
        if is_new or before != (self.features, self.method):
            self.changed.emit()
        self._wanted = state.wanted_revision
        if not state.index:
            self._prepare()
        elif state.index.revision != state.wanted_revision:
            self._settle.start()
        else:
            self._attempted = ""  # so that it is built again if its files are lost

    def _prepare(self) -> None:
        summary = self._catalogue.summary
        # The indexer builds the default index itself. A revision that failed is not retried.
        by_indexer = self._indexing.job.running and (
            self.features == DEFAULT_FEATURES or self.index
        )
        if by_indexer or self.job.running or self._wanted == self._attempted:
            return
        if summary.searchable:
            self._attempted = self._wanted
            self.job.start("Preparing the search", prepare_search, self.features, failed=self._fail)

    def _fail(self, cause: str) -> None:
        self.problem = cause
        self.changed.emit()

    def close(self) -> None:
        self._settle.stop()


def _identity(index: SearchIndex | None) -> str | None:
    return index.build if index else None
