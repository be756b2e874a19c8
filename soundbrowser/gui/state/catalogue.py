"""What the library holds and which of it is on show, kept up to date in the background."""

import dataclasses
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QColor

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.state.background import Background
from soundbrowser.library.contents.filters import EVERYTHING, SoundFilter, select_ids
from soundbrowser.library.contents.summary import Summary, summarise
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress

_Result = TypeVar("_Result")

_POLL_MS = 400


@dataclass(frozen=True)
class _Listing:
    ids: Ints
    among: Ints | None


class Catalogue(QObject):
    changed = Signal()
    """The library's contents, through this window or any other process. `summary` is new."""
    edited = Signal()
    """By this window, a moment before `changed`."""
    filter_changed = Signal()
    listed = Signal()
    """`ids` and `among` have caught up with the filter and the library."""

    def __init__(self, library: Store, background: Background, parent: QObject) -> None:
        super().__init__(parent)
        self._library = library
        self.summary = Summary()
        self.loaded = False
        self.filter = EVERYTHING
        self.order = ("name", False)
        self.ids: Ints = np.empty(0, np.int64)
        """The sounds that pass the filter, in the table's order."""
        self.among: Ints | None = None
        """The sounds that may be matches, ascending; None for all."""
        self.confined = False
        """Whether the sidebar's choice narrows the matches, as the filters do."""
        self._class_ids: dict[str, int] = {}
        self._reader, self._lister = background.lane(), background.lane()
        self._writer = background.lane(keeps_all=True)
        self._version: int | None = None
        self._next_read = 0.0
        self._stale = self._stale_list = False
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._read_when_due)
        background.job_ended.connect(self.refresh)

    def start(self) -> None:
        self._poll.start()
        self._list()
        self.refresh()

    def set_filter(self, chosen: SoundFilter) -> None:
        if chosen != self.filter:
            self.filter = chosen
            self._list()
            self.filter_changed.emit()

    def narrow(self, **changes: Any) -> None:
        self.set_filter(dataclasses.replace(self.filter, **changes))

    def confine(self, confined: bool) -> None:
        if confined != self.confined:
            self.confined = confined
            self._list()

    def sort(self, order: str, descending: bool) -> None:
        self.order = order, descending
        self._list()

    def class_colour(self, name: str | None) -> QColor:
        return theme.class_colour(self._class_ids.get((name or "").casefold()))

    def edit(
        self, change: Callable[[Store], _Result], done: Callable[[_Result], object] | None = None
    ) -> None:
        """Changes the library off the GUI thread. Edits run in order, and none is dropped."""

        def finished(result: _Result) -> None:
            self.edited.emit()
            self.refresh()
            if done:
                done(result)

        self._writer.run(lambda _: change(self._library), finished)

    def _read_when_due(self) -> None:
        if time.monotonic() > self._next_read and not self._reader.busy:
            self.refresh()

    def refresh(self) -> None:
        if self._reader.busy:
            self._stale = True
            return
        self._stale = False
        known = self._version

        def read(progress: Progress) -> tuple[int, Summary | None, float]:
            started = time.monotonic()
            # Differs from one call to the next if any other connection has written.
            version = self._library.database.value("PRAGMA data_version")
            summary = None if version == known else summarise(self._library)
            return version, summary, time.monotonic() - started

        self._reader.run(read, self._take_summary)

    def _take_summary(self, read: tuple[int, Summary | None, float]) -> None:
        self._version, summary, took = read
        self._next_read = time.monotonic() + 20 * took  # a large library is read less often
        if summary:
            self.summary = summary
            self._class_ids = {each.name.casefold(): each.id for each in summary.classes}
            if self._lister.busy:
                self._stale_list = True
            else:
                self._list()
            self.loaded = True
            self.changed.emit()
        if self._stale:
            self.refresh()

    def _list(self) -> None:
        chosen, (order, descending) = self.filter, self.order
        narrowed = chosen.for_matches(self.confined)
        self._stale_list = False

        def read(progress: Progress) -> _Listing:
            # The next key's listing must not wait for this one.
            with self._library.database.interruptible(lambda: progress("Listing", 0, 0)):
                ids = select_ids(self._library, chosen, order=order, descending=descending)
                among = None if narrowed == EVERYTHING else select_ids(self._library, narrowed)
            return _Listing(ids, among)

        self._lister.run(read, self._take_listing)

    def _take_listing(self, listing: _Listing) -> None:
        self.ids, self.among = listing.ids, listing.among
        self.listed.emit()
        if self._stale_list:
            self._list()

    def close(self) -> None:
        self._poll.stop()
