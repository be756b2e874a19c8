"""A page that shows the result of one background study, and keeps it up to date."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import STRETCH, ElidedLabel, column, label, row
from soundbrowser.gui.widgets.job_bar import JobBar
from soundbrowser.gui.widgets.pages import ContentOrHint
from soundbrowser.gui.wording import tooltip
from soundbrowser.library.text import one_line

Table = tuple[Sequence[str], Iterable[Sequence[object]]]


class Page(QWidget):
    title: ClassVar[str]
    summary: ClassVar[str]
    doing: ClassVar[str]
    """The job's title."""
    study: ClassVar[Callable[..., Any]]
    automatic: ClassVar[bool] = True
    """Whether the study starts by itself when the page shows, or its choices or sounds change."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.result: Any = None
        self.controls = QWidget()
        self.job = session.background.job()
        self.progress = JobBar(self.job)
        self.status, self.notes = ElidedLabel(role="muted"), ElidedLabel(role="warning")
        self._asked: tuple[Any, ...] | None = None
        self._revision: tuple[int, int] | None = None
        self.job.cancelled.connect(self._show_cancelled)
        for signal in (session.catalogue.changed, session.indexing.job.ended, self.job.ended):
            signal.connect(self.catch_up)

    def lay_out(self, content: QWidget, *controls: QWidget | str) -> None:
        """Strings among the controls are their labels."""
        widgets = (label(each, "muted") if isinstance(each, str) else each for each in controls)
        self.controls.setLayout(row(*widgets, spacing=8))
        self.body = ContentOrHint(content)
        hint = self.body.title.parentWidget()
        lines = hint.layout() if hint else None
        assert isinstance(lines, QBoxLayout)
        lines.insertLayout(lines.count() - 1, row(STRETCH, self.progress, STRETCH))
        footer = QWidget()
        footer.setLayout(row(self.status, self.notes, margins=(10, 0)))
        footer.setFixedHeight(self.fontMetrics().height() + 12)
        self.setLayout(column(self.body, footer, spacing=0))
        self.notes.hide()

    def arguments(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def present(self, result: Any) -> None:
        raise NotImplementedError

    def table(self) -> Table:
        """The result, for export."""
        raise NotImplementedError

    def offer_choices(self) -> None:
        """Called whenever the page shows: a model may have been downloaded since."""

    def say(self, status: str, notes: Sequence[str] = ()) -> None:
        self.status.setText(status)
        self.notes.setText(one_line(" ".join(notes)))
        self.notes.setToolTip(tooltip("\n".join(notes)))
        self.notes.setVisible(bool(notes))

    def showEvent(self, event: QShowEvent) -> None:
        self.offer_choices()
        self.catch_up()

    def hideEvent(self, event: QHideEvent) -> None:
        # A study that started by itself should not hold the cores for a page that nobody sees.
        if self.automatic and self.job.running and not event.spontaneous():
            self._asked = None
            self.job.cancel()

    def catch_up(self) -> None:
        session = self.session
        if not (self.isVisible() and session.catalogue.loaded):
            return
        indexing = session.indexing.job.running
        if not session.catalogue.summary.searchable:
            self._show_no_sounds(indexing)
        elif not self.automatic:
            if self._asked is None:
                self.body.show_hint(self.title, self.summary, ("Run the Test", self.run))
        elif self.arguments() != self._asked or (
            not (indexing or self.job.running) and self._revision not in (None, self._revisions())
        ):
            self.run()

    def run(self) -> None:
        arguments = self.arguments()
        if arguments != self._asked or self.result is None or not self.automatic:
            self._clear(f"{self.doing}…", self.summary)
        self._asked, self._revision = arguments, self._revisions()
        self.job.start(self.doing, type(self).study, *arguments, done=self._take, failed=self._fail)

    def _revisions(self) -> tuple[int, int]:
        return self.session.library.revision("sounds"), self.session.library.revision("classes")

    def _take(self, result: Any) -> None:
        self.result = result
        self.body.show_content()
        self.present(result)
        self.changed.emit()

    def _clear(
        self, title: str, advice: str, action: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        self.result = None
        self.body.show_hint(title, advice, action)
        self.say("")
        self.changed.emit()

    def _fail(self, cause: str) -> None:
        self._clear("Nothing to show yet", cause)

    def _show_cancelled(self) -> None:
        self._revision = None
        self._clear("Cancelled", "What was analysed is kept.", ("Start Again", self.run))

    def _show_no_sounds(self, indexing: bool) -> None:
        self._asked = None
        if indexing:
            self._clear("Analysing your sounds…", self.summary)
        else:
            add = ("Add Folder…", self.session.actions["add-folder"].trigger)
            self._clear("No sounds yet", "Add a folder with one subfolder for each class.", add)
