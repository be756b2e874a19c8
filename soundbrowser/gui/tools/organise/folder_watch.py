"""Rescans a folder when its files change."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, Signal

from soundbrowser.gui.state.session import Session
from soundbrowser.library.indexing.watching import Watcher


class FolderWatch(QObject):
    _due = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._closed = False
        # Wrapped, because Qt's strings cannot hold every path.
        self.watcher = Watcher(session.library, lambda path: self._due.emit(lambda: path))
        self._due.connect(self._rescan, Qt.ConnectionType.QueuedConnection)
        session.catalogue.changed.connect(self._follow)
        session.closing.connect(self._close)

    def _follow(self) -> None:
        self.watcher.watch(self._session.catalogue.summary.folders)

    def _rescan(self, wrapped: Callable[[], str]) -> None:
        indexed = {str(folder.path) for folder in self._session.catalogue.summary.folders}
        if not self._closed and wrapped() in indexed:
            self._session.indexing.rescan([wrapped()])

    def _close(self) -> None:
        self._closed = True
        self.watcher.close()
