"""Keeps the strip on the shown sound and the chosen model."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer, Signal

from soundbrowser.gui.state.session import Session
from soundbrowser.gui.tools.percussion.strip import Strip, described
from soundbrowser.library.percussion.segments import file_timeline, load_segmenter
from soundbrowser.models.percussion.segmenter import Segment, Timeline
from soundbrowser.progress import Progress

DEFAULT_MODEL = "default"
_DELAY_MS = 60
"""Playing, drawing and matching go first."""


def _timeline(path: str, model: str, progress: Progress) -> Timeline:
    return file_timeline(path, load_segmenter(model), progress)


class Marking(QObject):
    model_changed = Signal()

    def __init__(self, session: Session, strip: Strip) -> None:
        super().__init__(strip)
        self._session, self._strip = session, strip
        self.model = session.preferences.get("percussion/model", DEFAULT_MODEL)
        """A shipped model's name, or the path of the user's own."""
        if Path(self.model).is_absolute() and not Path(self.model).is_file():
            self.model = DEFAULT_MODEL
        self._marked_path: str | None = None
        self._lane = session.background.lane()
        self._delay = QTimer(self, interval=_DELAY_MS, singleShot=True)
        self._delay.timeout.connect(self._mark)
        strip.installEventFilter(self)
        strip.chosen.connect(self.select)
        strip.stepped.connect(self.step)
        session.shown_changed.connect(self._follow)
        session.closing.connect(self._delay.stop)

    def use(self, model: str) -> None:
        self.model, self._marked_path = model, None
        self._session.preferences.set("percussion/model", model)
        self.model_changed.emit()
        self._follow()

    def select(self, segment: Segment) -> None:
        if (shown := self._session.shown) and self._strip.timeline:
            whole = segment.start == 0 and segment.end == self._strip.timeline.seconds
            self._session.ask(shown.path, None if whole else (segment.start, segment.end))
            self._session.notify(described(segment))

    def step(self, by: int) -> None:
        """Selects the next or the previous segment that is not silence."""
        shown, timeline = self._session.shown, self._strip.timeline
        if not shown or not timeline:
            is_off = not self._strip.isVisible()
            self._session.notify("Show the strip first (P)." if is_off else "No segments yet.")
            return
        heard = [segment for segment in timeline.segments() if segment.label != "silence"][::by]
        if shown.span:
            heard = [segment for segment in heard if by * (segment.start - shown.span[0]) > 0]
        if heard:
            self.select(heard[0])
        else:
            self._session.notify(f"There is no {'later' if by > 0 else 'earlier'} segment.")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self._follow()
        return False

    def _follow(self) -> None:
        shown = self._session.shown
        self._strip.mark(shown.span if shown else None)
        if not shown or shown.path != self._marked_path:
            self._marked_path = None
            self._lane.cancel()
            self._strip.show_timeline(None)
            self._delay.start()

    def _mark(self) -> None:
        if (shown := self._session.shown) and self._strip.isVisible():
            self._marked_path = shown.path
            self._strip.show_timeline(None, "Finding orchestra and percussion…")
            self._lane.run(
                partial(_timeline, shown.path, self.model),
                self._strip.show_timeline,
                partial(self._strip.show_timeline, None),
            )
