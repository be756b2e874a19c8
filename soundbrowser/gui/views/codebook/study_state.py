"""Which sound goes through which codebook, and the background work that follows from that."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from soundbrowser.gui.state.session import Session, Shown
from soundbrowser.library.codebook.stored import Built, build_codebook
from soundbrowser.library.codebook.study import Study, study
from soundbrowser.library.codebook.variants import (
    Book,
    Choice,
    Standing,
    standing,
    trial_book,
    update_stored,
)
from soundbrowser.library.contents.sounds import get_sounds

_TRIALS_KEPT = 16
_FIRST_TRIED = 200
_BUILDING = "Building the codebook"


class StudyState(QObject):
    """Does nothing while it is not `active`."""

    changed = Signal()
    """Anything but the study."""
    studied = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._library = session, session.library
        self.active = False
        self.choice = Choice()
        self.standing: Standing | None = None
        self.study: Study | None = None
        self.problem: str | None = None
        """Why there is no study of this sound through this codebook."""
        background = session.background
        self.building, self.trying = background.job(), background.job()
        self._looking, self._studying = background.lane(), background.lane()
        self._trials: dict[Choice, Book] = {}
        self._wanted_trial: Choice | None = None
        self._asked: tuple[Book, Shown] | None = None
        self._updated_for: tuple[int, int] | None = None
        self.building.ended.connect(self.refresh)
        self.building.ended.connect(self.changed)
        self.trying.ended.connect(self.changed)
        self.trying.cancelled.connect(self._back_to_stored)
        session.indexing.job.ended.connect(self.refresh)
        session.catalogue.changed.connect(self.refresh)
        session.catalogue.listed.connect(self._study)
        session.shown_changed.connect(self._study)

    @property
    def is_stored(self) -> bool:
        return self.choice == Choice()

    def refresh(self) -> None:
        if self.active:
            self._looking.run(lambda _: standing(self._library), self._take_standing)

    def choose(self, choice: Choice) -> None:
        if self.standing and choice.size == self.standing.sizes["size"]:
            choice = replace(choice, size=None)
        self.choice = choice
        self._study()
        self.changed.emit()

    def build(self, sizes: Mapping[str, int] | None = None) -> None:
        self.problem = None
        self.building.start(
            _BUILDING, build_codebook, dict(sizes or {}), done=self._built, failed=self._not_built
        )
        self.changed.emit()

    def cancel(self) -> None:
        self.building.cancel()
        self.trying.cancel()

    def _built(self, built: Built) -> None:
        summary = f"Searches now use a codebook of {built.size:,} codewords."
        self._session.notify(" ".join([summary, *built.notes]))
        self.choice = Choice()

    def _not_built(self, cause: str) -> None:
        self.problem = cause
        self._session.notify(cause)

    def _back_to_stored(self) -> None:
        if self._wanted_trial is not None:
            self._wanted_trial = None
            self.choose(Choice())

    def _take_standing(self, now: Standing) -> None:
        before = self.standing
        if before and before.book and now.book and now.book.equals(before.book):
            now = replace(now, book=before.book)  # so that indexing does not interrupt listening
        else:
            self._trials.clear()
        if before and before.classes_revision != now.classes_revision:
            self._trials = {key: book for key, book in self._trials.items() if key.class_id is None}
        self.standing = now
        # Once for each state of the library, or a cancelled update would start over at once.
        due = not now.current and now.sounds and now.revision != self._updated_for
        if due and not self.building.running and not self._session.indexing.job.running:
            self._updated_for = now.revision
            self.building.start(_BUILDING, update_stored, failed=self._not_built)
        elif self.building.running:
            self._updated_for = now.revision
        self._study()
        self.changed.emit()

    def _book(self) -> Book | None:
        """The chosen codebook, or None while it is being made."""
        assert self.standing
        book = self.standing.book if self.is_stored else self._trials.get(self.choice)
        if book or self.is_stored:
            self._wanted_trial = None
            self.trying.cancel()
        elif self._wanted_trial != self.choice:
            self._wanted_trial = self.choice
            self.trying.start(
                "Trying a codebook",
                trial_book,
                self.choice,
                done=self._tried,
                failed=self._no_trial,
            )
        return book

    def _tried(self, book: Book) -> None:
        assert self._wanted_trial
        if len(self._trials) >= _TRIALS_KEPT:
            del self._trials[next(iter(self._trials))]
        self._trials[self._wanted_trial], self._wanted_trial = book, None
        self._study()

    def _no_trial(self, cause: str) -> None:
        self._session.notify(cause)
        self._back_to_stored()

    def _study(self) -> None:
        if not self.active or self.standing is None:
            return
        if self._session.shown is None:
            self._show_first_sound()  # which leads here again
            return
        book, subject = self._book(), self._session.shown
        if book is None or self._asked == (book, subject):
            return
        self._asked = book, subject
        start, end = subject.span or (None, None)
        self._studying.run(
            lambda progress: study(self._library, book, subject.path, start, end, progress),
            self._take_study,
            self._refuse,
        )

    def _show_first_sound(self) -> None:
        first = get_sounds(self._library, self._session.catalogue.ids[:_FIRST_TRIED])
        if sound := next((each for each in first if each.status == "ok"), None):
            self._session.show(sound.path)

    def _take_study(self, found: Study) -> None:
        self.study, self.problem = found, None
        self.studied.emit()
        self.changed.emit()

    def _refuse(self, cause: str) -> None:
        self.study, self.problem = None, cause
        self.studied.emit()
        self.changed.emit()
