"""A view's content, or why it is not there yet, in the same words in every view."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from soundbrowser.gui.jobs import Job
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import STRETCH, row
from soundbrowser.gui.widgets.job_bar import JobBar
from soundbrowser.gui.widgets.pages import ContentOrHint


class Stage(ContentOrHint):
    """While `job` runs, the hint shows its progress."""

    def __init__(self, session: Session, content: QWidget, job: Job) -> None:
        super().__init__(content)
        self._session = session
        self.progress = JobBar(job)
        self.lines.insertLayout(self.lines.count() - 1, row(STRETCH, self.progress, STRETCH))
        job.ended.connect(self._keep_focus)

    def show_hint(
        self, title: str, advice: str = "", action: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        if action is None:
            self._keep_focus()
        super().show_hint(title, advice, action)

    def _keep_focus(self) -> None:
        """From a button that is about to vanish, Qt would send it to the top of the window."""
        if self.button.hasFocus() or self.progress.cancel.hasFocus():
            self.advice.setFocus()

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
