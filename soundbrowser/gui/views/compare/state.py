"""The comparison on show, the job that fills it, and the one or two results that are open."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, Signal

from soundbrowser.evaluation.comparing.compare import Comparison, evaluate_in_steps
from soundbrowser.evaluation.comparing.protocols import Protocol
from soundbrowser.evaluation.comparing.result import Result, Skipped
from soundbrowser.features.registry import feature_set
from soundbrowser.gui.state.session import Session
from soundbrowser.library.contents.filters import SoundFilter
from soundbrowser.models.methods import method

Cell = tuple[str, str]
"""The names of a feature set and a method."""

SIDES = "AB"


def title_of(result: Result) -> str:
    return f"{feature_set(result.features).title} · {method(result.method).title}"


@dataclass(frozen=True)
class Request:
    features: tuple[str, ...]
    methods: tuple[str, ...]
    protocol: Protocol
    sounds: SoundFilter


class Board(QObject):
    changed = Signal()
    """The comparison, its cells, or the problem."""
    opened_changed = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._catalogue = session, session.catalogue
        self.job = session.background.job()
        self.job.ended.connect(self.changed)
        self.request: Request | None = None
        self.comparison: Comparison | None = None
        self.cells: dict[Cell, Result | Skipped] = {}
        self.class_ids: list[int | None] = []
        """Of the comparison's classes, for their colours."""
        self.opened: list[Result] = []
        """None, one, or two side by side."""
        self.problem: str | None = None
        self._chosen_by_user = False
        self._library_then: object = None

    @property
    def is_stale(self) -> bool:
        return self.request is not None and self._library_then != self._library_now(self.request)

    def _library_now(self, request: Request) -> object:
        summary = self._catalogue.summary
        if request.protocol.classes == "kind":
            return self._session.library.revision("classes"), summary.searchable
        return [(each.id, each.name, each.count) for each in summary.classes], summary.searchable

    def run(self, request: Request) -> None:
        """The results on show stay until the new request has proved possible."""
        self.problem = None
        self.job.start(
            "Comparing",
            evaluate_in_steps,
            request.features,
            request.methods,
            request.protocol,
            request.sounds,
            item=partial(self._take, request, self._library_now(request)),
            failed=self.fail,
        )
        self.changed.emit()

    def fail(self, cause: str) -> None:
        self.problem = cause
        self.changed.emit()

    def _take(self, request: Request, library: object, step: Comparison | Result | Skipped) -> None:
        if isinstance(step, Comparison):
            self.request, self.comparison, self._library_then = request, step, library
            self.cells, self._chosen_by_user = {}, False
            by_name = {sound.label: sound.class_id for sound in step.sounds}
            self.class_ids = [by_name.get(name) for name in step.plan.classes]
            self._open([])
        elif self.comparison:
            self.comparison.add(step)
            self.cells[step.features, step.method] = step
            if not self._chosen_by_user:
                self._open(self._best_first()[:1])
        self.changed.emit()

    def hold(self) -> None:
        """The user is looking, so a better result that arrives no longer replaces the open one."""
        self._chosen_by_user = True

    def open(self, result: Result) -> None:
        """As the first of the two sides."""
        self.hold()
        others = [other for other in self.opened[::-1] if other is not result]
        self._open([result, *others[: len(self.opened) - 1]])

    def open_beside(self, result: Result) -> None:
        self.hold()
        first = self.opened[:1]
        self._open(first if any(result is each for each in first) else [*first, result])

    def set_side_by_side(self, wanted: bool) -> None:
        """Starts with the best of the other results."""
        self.hold()
        first = self.opened[:1]
        others = [result for result in self._best_first() if result is not first[0]]
        self._open(first + others[:wanted])

    def _best_first(self) -> list[Result]:
        results = self.comparison.results if self.comparison else []
        return sorted(results, key=lambda result: -result.predictions.accuracy)

    def _open(self, results: list[Result]) -> None:
        if list(map(id, results)) != list(map(id, self.opened)):
            self.opened = results
            self.opened_changed.emit()
