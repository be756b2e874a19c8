"""A page that shows the result of one background study, and keeps it up to date."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

from PySide6.QtCore import Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import feature_set, listed_names, variant_names
from soundbrowser.gui.kit.widgets.controls import STRETCH, column
from soundbrowser.gui.kit.widgets.notes import Notes
from soundbrowser.gui.kit.widgets.view_bar import labelled_row
from soundbrowser.gui.parts.choices import Choice, ClassesChoice, FolderChoice, GroupsField
from soundbrowser.gui.parts.stage import Stage
from soundbrowser.gui.state.session import Session
from soundbrowser.library.analysing.analyser import has_models
from soundbrowser.library.basics.text import one_line

Table = tuple[Sequence[str], Iterable[Sequence[object]]]


def usable_sets() -> list[FeatureSet]:
    """Those that need no download."""
    names = listed_names() + variant_names()
    return [features for features in map(feature_set, names) if has_models(features)]


class Page(QWidget):
    title: ClassVar[str]
    summary: ClassVar[str]
    doing: ClassVar[str]
    """The job's title."""
    study: ClassVar[Callable[..., Any]]
    """Takes the library, the sounds' filter and the page's `arguments`."""
    automatic: ClassVar[bool] = True
    """Whether the study starts by itself when the page shows, or its choices or sounds change."""
    needs_classes: ClassVar[bool] = True
    uses_groups: ClassVar[bool] = False

    changed = Signal()

    def __init__(
        self, session: Session, folder: FolderChoice, classes: ClassesChoice, groups: GroupsField
    ) -> None:
        """`folder`, `classes` and `groups` are the same for all pages."""
        super().__init__()
        self.session, self.groups, self._folder = session, groups, folder
        self.classes = classes
        self.result: Any = None
        self.status = ""
        """What the result rests on."""
        self.can_run = False
        self.job = session.background.job()
        self.notes = Notes()
        self._asked: tuple[Any, ...] | None = None
        self._revision: tuple[int, int] | None = None
        self.job.cancelled.connect(self._show_cancelled)
        self.job.ended.connect(self.changed)
        for signal in (session.catalogue.changed, session.indexing.job.ended, self.job.ended):
            signal.connect(self.catch_up)
        for control in (folder, classes, groups):
            control.chosen.connect(self.catch_up)
        self.build()

    def build(self) -> None:
        """Makes the page's parts and `stage`, and lays them out."""
        raise NotImplementedError

    def arguments(self) -> tuple[Any, ...]:
        raise NotImplementedError

    def present(self, result: Any) -> None:
        raise NotImplementedError

    def table(self) -> Table:
        """The result, to be saved."""
        raise NotImplementedError

    def offer_choices(self) -> None:
        """Called whenever the page shows: a model may have been downloaded since."""
        raise NotImplementedError

    def choice(self, key: str, purpose: str, default: str) -> Choice:
        made = Choice(self.session.preferences, f"features/{key}", purpose, default, 19)
        made.chosen.connect(self.catch_up)
        return made

    def staged(self, content: QWidget, main: QWidget) -> QWidget:
        """`content` above the notes, or in their place a hint. `main` takes the focus."""
        both = QWidget()
        both.setLayout(column(content, self.notes, spacing=0))
        self.stage = Stage(self.session, both, main, self.job)
        self.setFocusProxy(self.stage)
        return self.stage

    def lay_out(self, content: QWidget, main: QWidget, *controls: QWidget | str) -> None:
        """Strings among the controls are their labels."""
        choices = labelled_row(*controls, STRETCH, margin=10)
        self.setLayout(column(choices, self.staged(content, main), spacing=8))

    def say(self, status: str, notes: Sequence[str] = ()) -> None:
        self.status = status
        self.notes.show_notes(notes)

    def showEvent(self, event: QShowEvent) -> None:
        self.offer_choices()
        self.catch_up()

    def hideEvent(self, event: QHideEvent) -> None:
        # A study that started by itself should not hold the cores for a page that nobody sees.
        if self.automatic and self.job.running and not event.spontaneous():
            self._asked = None
            self.job.cancel()

    def catch_up(self) -> None:
        if not self.isVisible():
            return
        needs_classes = self.needs_classes and not self.classes.by_kind
        self.can_run = not self.stage.show_lack(self.summary, classes=needs_classes)
        is_calm = not (self.session.indexing.job.running or self.job.running)
        if not self.can_run:
            self._asked = self.result = None
            self.say("")
        elif not self.automatic:
            if self._asked is None:
                self.stage.show_hint(self.title, self.summary, ("Run the Test", self.run))
        elif self._request() != self._asked or (
            is_calm and self._revision not in (None, self._revisions())
        ):
            self.run()
        self.changed.emit()

    def run(self) -> None:
        request = self._request()
        if request != self._asked or self.result is None or not self.automatic:
            self._clear(f"{self.doing}…", self.summary)
        self._asked, self._revision = request, self._revisions()
        self.job.start(self.doing, type(self).study, *request, done=self._take, failed=self._fail)
        self.changed.emit()

    def _request(self) -> tuple[Any, ...]:
        return self._folder.sounds, *self.arguments()

    def _revisions(self) -> tuple[int, int]:
        return self.session.library.revision("sounds"), self.session.library.revision("classes")

    def _take(self, result: Any) -> None:
        self.result = result
        self.stage.show_content()
        self.present(result)

    def _clear(
        self, title: str, advice: str, action: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        self.result = None
        self.stage.show_hint(title, advice, action)
        self.say("")

    def _fail(self, cause: str) -> None:
        self._clear("Nothing was tested", one_line(cause))

    def _show_cancelled(self) -> None:
        self._revision = None
        self._clear("Cancelled", "What was analysed is kept.", ("Start Again", self.run))
