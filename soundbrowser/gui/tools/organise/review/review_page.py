"""What the review window's pages share: a search in a job, and a list that follows edits."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QSizePolicy, QWidget

from soundbrowser.gui.kit.widgets.controls import ElidedLabel, button, column, row
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.parts.job_bar import JobBar
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.gui.state.session import Session
from soundbrowser.library.store.store import Store

_SEARCHING = "Listening through the library…", "You can go on working."


def pick_row(table: SoundTable, row: int) -> None:
    """Qt's `selectRow` would add to the selection while Ctrl is down, as it is in Ctrl+Z."""
    flag = QItemSelectionModel.SelectionFlag
    index = table.sounds.index(max(row, 0), 0)
    table.selectionModel().setCurrentIndex(index, flag.ClearAndSelect | flag.Rows)


class ReviewPage(QWidget):
    listed = Signal()
    """The list, or the hint in its place, has changed."""
    depends_on: tuple[str, ...] = ("sounds", "classes")
    """When one of these revisions has changed, showing the page searches again."""

    def __init__(self, session: Session, title: str, search: Callable[..., Any]) -> None:
        super().__init__()
        self.session, self.title, self._search = session, title, search
        self.tables: list[SoundTable] = []
        self.keys = ""
        """A reminder of the page's own keys."""
        self.count = 0
        self._found: Any = None
        self._searched_at: list[int] | None = None
        self.job, self._lane = session.background.job(), session.background.lane()
        self.job.cancelled.connect(lambda: self._show_failure("The search was stopped."))
        self.job.changed.connect(self._show_running)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # it holds the focus while it has no list
        session.catalogue.changed.connect(self.update_list)

    def lay_out(self, purpose: str, content: QLayout) -> None:
        holder = QWidget()
        holder.setLayout(content)
        self.body = ContentOrHint(holder)
        self.again = button("Look Again", self.search)
        self.again.setToolTip("Starts afresh, from the library as it is now (F5).")
        about = ElidedLabel(purpose, "muted")
        about.setMinimumHeight(self.again.sizeHint().height())  # so that the list never jumps
        progress = JobBar(self.job)
        progress.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        top = row(about, progress, self.again, margins=(12, 8))
        self.setLayout(column(top, self.body, spacing=0))
        self.setAccessibleName(self.title)

    def remaining(self, library: Store, found: Any) -> Any:
        """What is left to review of the search's result. Runs off the GUI thread."""
        raise NotImplementedError

    def show_remaining(self, remaining: Any) -> int:
        """Returns how many things it shows."""
        raise NotImplementedError

    def why_empty(self, *, found_some: bool) -> tuple[str, str]:
        raise NotImplementedError

    def take_focus(self) -> None:
        (self if self.body.is_hinting else self.tables[0]).setFocus()

    def search(self) -> None:
        if self.again.hasFocus() or self.body.button.hasFocus():  # both are about to hide
            self.take_focus()
        self._searched_at = self._revisions()
        self.job.start("Reviewing", self._search, done=self._take, failed=self._show_failure)
        if self.body.is_hinting:
            self._hint(*_SEARCHING)

    def update_list(self) -> None:
        if (found := self._found) is not None and self.isVisible():
            self._lane.run(
                lambda _: self.remaining(self.session.library, found),
                self.show_list,
                self._show_failure,
            )

    def show_list(self, remaining: Any) -> None:
        waits_for_list = self.window().focusWidget() is self
        self.count = self.show_remaining(remaining)
        if self.count:
            self.body.show_content()
            if waits_for_list:
                self.take_focus()
            self.listed.emit()
        elif self.job.running:
            self._hint(*_SEARCHING)
        elif not self.session.catalogue.summary.sounds:
            self._hint("No sounds yet", "Add a folder of sounds with File ▸ Add Folder.")
        elif not self._found and self._searched_at != self._revisions():
            self._hint("The library has changed", "Look Again goes through it as it is now.")
        else:
            self._hint(*self.why_empty(found_some=bool(self._found)))

    def showEvent(self, event: QShowEvent) -> None:
        self.update_list()
        if not self.job.running and self._searched_at != self._revisions():
            self.search()

    def _hint(
        self, title: str, advice: str, action: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        focused = self.window().focusWidget()
        if focused and self.body.isAncestorOf(focused):
            self.setFocus()
        self.body.show_hint(title, advice, action)
        self.setAccessibleDescription(f"{title} {advice}")
        self.listed.emit()

    def _revisions(self) -> list[int]:
        return [self.session.library.revision(topic) for topic in self.depends_on]

    def _take(self, found: Any) -> None:
        self._found = found
        self.update_list()

    def _show_running(self) -> None:
        self.again.setVisible(not self.job.running)

    def _show_failure(self, cause: str) -> None:
        self._searched_at = None
        if self.count:
            self.session.notify(cause)
        else:
            self._hint("Nothing to show", cause, ("Try Again", self.search))
