"""The state of the move to better matching: on offer, under way, or failed."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from soundbrowser.gui.state.jobs import Callback
from soundbrowser.gui.state.session import Session
from soundbrowser.library.searching import better_matching
from soundbrowser.library.searching.better_matching import CHOICES, Cost
from soundbrowser.progress import Progress

_FEWEST_SOUNDS = 2
_MENU_PATH = "Sound ▸ Better Matching"


class Upgrade(QObject):
    changed = Signal()
    question = Signal(list, str)
    """The `Cost` of every choice, and the one to suggest: the user has to agree first."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._library = session, session.library
        self.offer: Cost | None = None
        self.problem: str | None = None
        self.name = CHOICES[0]
        """The feature set that is being prepared, or that last was."""
        self.hushed = False
        """The user closed the banner of the work under way."""
        self.job, self._reader = session.background.job(), session.background.job()
        self._looking, self._asking = session.background.lane(), session.background.lane()
        self._settled = False
        """Nothing is left to offer or to resume."""
        self.job.cancelled.connect(self._stopped)
        self.job.ended.connect(self.changed)
        session.index_loader.model_wanted.connect(self._chosen_for_search)
        session.catalogue.changed.connect(self._look)
        session.indexing.job.ended.connect(self._look)
        self._look()

    def ask(self, name: str | None = None) -> None:
        if self.job.running and name in (None, self.name):
            self._session.notify("Better matching is already being prepared.")
        elif not self._session.catalogue.summary.sounds:
            self._session.notify("Add a folder of sounds first.")
        else:
            searching = self._session.index_loader.features
            suggested = name or (searching if searching in CHOICES else self.name)
            self.with_costs(CHOICES, lambda costs: self.question.emit(costs, suggested))

    def start(self, name: str) -> None:
        """The user has agreed, so this may download."""
        self._begin(name, wish=name)
        self.job.start(
            "Preparing better matching",
            better_matching.prepare,
            name,
            done=self._finished,
            failed=self._failed,
        )
        self.changed.emit()

    def start_from_folder(self, name: str, folder: str) -> None:
        self.job.cancel()  # at its end, search would move to a model that is not there yet
        # No wish is kept until the model is in, lest a restart download it unasked.
        self._begin(name, wish=None)
        self.read_folder(name, folder, lambda: self.start(name), self._failed)
        self.changed.emit()

    def read_folder(
        self, name: str, folder: str, then: Callable[[], object], failed: Callback = None
    ) -> None:
        self._reader.start(
            "Reading the model",
            better_matching.take_folder,
            name,
            folder,
            done=lambda _: then(),
            failed=failed,
        )

    def dismiss(self) -> None:
        if self.job.running:
            self.hushed = True
        else:
            self._begin(self.name, wish=None)
            self._session.notify(f"You can turn it on at any time: {_MENU_PATH}.")

    def _begin(self, name: str, *, wish: str | None) -> None:
        self._looking.cancel()
        self.name, self.offer, self.problem, self._settled = name, None, None, True
        self.hushed = False
        self._keep(wish)

    def _keep(self, wish: str | None) -> None:
        self._session.catalogue.edit(lambda library: better_matching.want(library, wish))

    def _look(self) -> None:
        """Waits for the indexer, which needs the cores and supplies the sounds' lengths."""
        session, library = self._session, self._library
        enough = session.catalogue.summary.searchable >= _FEWEST_SOUNDS
        if self._settled or session.indexing.job.running or not enough:
            return
        count = session.catalogue.summary.searchable
        known = self.offer if self.offer and self.offer.sounds == count else None

        def read(progress: Progress) -> str | Cost | None:
            if better_matching.should_offer(library):
                return known or better_matching.cost(library, CHOICES[0])
            return better_matching.wanted(library)

        self._looking.run(read, self._take)

    def _take(self, found: str | Cost | None) -> None:
        if isinstance(found, str):
            self.start(found)
        else:
            self.offer, self._settled = found, found is None
            self.changed.emit()

    def with_costs(self, names: Sequence[str], then: Callable[[list[Cost]], object]) -> None:
        library = self._library
        self._asking.run(lambda _: [better_matching.cost(library, name) for name in names], then)

    def _chosen_for_search(self, name: str) -> None:
        def decide(costs: list[Cost]) -> None:
            cost = costs[CHOICES.index(name)]
            if cost.download:
                self.question.emit(costs, name)
            elif cost.sounds:
                self.start(name)
            else:
                self._session.index_loader.use(name)

        if self.job.running and name == self.name:
            self.ask(name)
        else:
            self.with_costs(CHOICES, decide)

    def _finished(self, _: None) -> None:
        # In this order, so that the wish outlives a crash until search has moved.
        self._session.index_loader.use(self.name)
        self._keep(None)
        self._session.notify("Better matching is ready, and search now uses it.")

    def _failed(self, cause: str) -> None:
        self.problem, self.hushed = cause, False
        self._keep(None)
        self.changed.emit()

    def _stopped(self) -> None:
        self._keep(None)
        self._session.notify(f"Stopped. {_MENU_PATH} goes on from here.")
