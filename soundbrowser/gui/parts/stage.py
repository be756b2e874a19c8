"""A view's content, or why it is not there yet, in the same words in every view."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtWidgets import QWidget

from soundbrowser.gui.kit.widgets.controls import STRETCH, row
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.parts.job_bar import JobBar
from soundbrowser.gui.state.jobs import Job
from soundbrowser.gui.state.session import Session


class Stage(ContentOrHint):
    """While `job` runs, the hint shows its progress. The focus goes to the hint, or to `main`."""

    def __init__(self, session: Session, content: QWidget, main: QWidget, job: Job) -> None:
        super().__init__(content)
        self._session, self._main = session, main
        self._hint = self.lines.parentWidget() or self
        # Ahead of the bar, which hides: Qt would send its button's focus to the window's top.
        job.changed.connect(self._leave_bar)
        self._job, self.progress = job, JobBar(job)
        self.lines.insertLayout(self.lines.count() - 1, row(STRETCH, self.progress, STRETCH))
        self.setFocusProxy(self._hint)

    def show_content(self) -> None:
        if self.is_hinting:
            with self._focus_following(self._main):
                super().show_content()

    def show_hint(
        self, title: str, advice: str = "", action: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        self._hint.setAccessibleName(f"{title} {advice}")
        if self.progress.cancel.hasFocus() or (action and self.button.hasFocus()):
            super().show_hint(title, advice, action)
        else:
            with self._focus_following(self._hint):
                super().show_hint(title, advice, action)

    def _leave_bar(self) -> None:
        if self.progress.cancel.hasFocus() and not self._job.running:
            self._hint.setFocus()

    @contextmanager
    def _focus_following(self, target: QWidget) -> Iterator[None]:
        had_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        yield
        self.setFocusProxy(target)
        if had_focus:
            target.setFocus()

    def show_lack(self, about: str, *, classes: bool = False) -> bool:
        """Whether the library lacks sounds, or two `classes`; if so, says what to do."""
        session, summary = self._session, self._session.catalogue.summary
        if not session.catalogue.loaded:
            self.show_hint("")
        elif summary.searchable and (len(summary.classes) >= 2 or not classes):
            return False
        elif session.indexing.job.running:
            self.show_hint("Analysing your sounds…", about)
        elif not summary.searchable:
            folder = "with a subfolder for each class" if classes else "of sounds"
            add = "Add Folder…", session.actions["add-folder"].trigger
            self.show_hint("No sounds yet", f"{about} Add a folder {folder}.", add)
        else:
            self.show_hint(
                "This needs two classes or more",
                "Add a folder with a subfolder for each class, or give sounds a class in Browse.",
                ("Go to Browse", session.actions["browse"].trigger),
            )
        return True
