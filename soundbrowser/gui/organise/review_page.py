"""What the review window's pages share: a search in a job, and a list that follows edits."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QLayout, QWidget

from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import ElidedLabel, button, column, row
from soundbrowser.gui.widgets.job_bar import JobBar
from soundbrowser.gui.widgets.pages import ContentOrHint
from soundbrowser.gui.widgets.sound_table import SoundTable
from soundbrowser.library.store import Library


def add_key(widget: QWidget, key: str, run: Callable[[], object]) -> None:
    shortcut = QShortcut(QKeySequence(key), widget)
    shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
    shortcut.activated.connect(run)


class ReviewPage(QWidget):
    counted = Signal()
    depends_on: tuple[str, ...] = ("sounds", "classes")
    """When one of these revisions has changed, showing the page searches again."""

    def __init__(self, session: Session, title: str, search: Callable[..., Any]) -> None:
        super().__init__()
        self.session, self.title, self._search = session, title, search
        self.tables: list[SoundTable] = []
        self.count = 0
        self._found: Any = None
        self._searched_at: list[int] | None = None
        self._job, self._lane = session.background.job(), session.background.lane()
        self._job.cancelled.connect(lambda: self._show_failure("The search was stopped."))
        self._job.changed.connect(self._show_running)
        session.catalogue.changed.connect(self.update_list)

    def lay_out(self, purpose: str, content: QLayout) -> None:
        holder = QWidget()
        holder.setLayout(content)
        self.body = ContentOrHint(holder)
        self.again = button("Look Again", self.search)
        self.again.setToolTip("Starts afresh, from the library as it is now.")
        top = row(ElidedLabel(purpose, "muted"), JobBar(self._job), self.again, margins=(12, 8))
        self.setLayout(column(top, self.body, spacing=0))

    def remaining(self, library: Library, found: Any) -> Any:
        """What is left to review of the search's result. Runs off the GUI thread."""
        raise NotImplementedError

    def show_remaining(self, remaining: Any) -> int:
        """Returns how many things it shows."""
        raise NotImplementedError

    def why_empty(self, *, found_some: bool) -> tuple[str, str]:
        raise NotImplementedError

    def search(self) -> None:
        self._searched_at = self._revisions()
        self._job.start(self.title, self._search, done=self._take, failed=self._show_failure)
        if self.body.is_hinting:
            self.body.show_hint("Listening through the library…", "You can go on working.")

    def update_list(self) -> None:
        if (found := self._found) is not None and self.isVisible():
            self._lane.run(lambda _: self.remaining(self.session.library, found), self.show_list)

    def show_list(self, remaining: Any) -> None:
        self.count = self.show_remaining(remaining)
        self.counted.emit()
        if not self.count and self.isActiveWindow():
            self.session.select([])
        if self.count and self.body.is_hinting:
            self.body.show_content()
            self.tables[0].setFocus()
        elif not (self.count or self._job.running):
            self.body.show_hint(*self.why_empty(found_some=bool(self._found)))

    def showEvent(self, event: QShowEvent) -> None:
        self.update_list()
        if not self._job.running and self._searched_at != self._revisions():
            self.search()

    def hideEvent(self, event: QHideEvent) -> None:
        if not self.window().isVisible():
            self._job.cancel()

    def _revisions(self) -> list[int]:
        return [self.session.library.revision(topic) for topic in self.depends_on]

    def _take(self, found: Any) -> None:
        self._found = found
        self.update_list()

    def _show_running(self) -> None:
        self.again.setVisible(not self._job.running)

    def _show_failure(self, cause: str) -> None:
        self._searched_at = None
        if self.count:
            self.session.notify(cause)
        else:
            self.body.show_hint("Nothing to show", cause, ("Try Again", self.search))
