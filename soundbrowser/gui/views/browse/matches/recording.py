"""Searching with an imitation, from the microphone."""

from PySide6.QtCore import QObject, QTimer

from soundbrowser.audio.playing.record import Recorder
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.wording import clock
from soundbrowser.gui.state.session import Session
from soundbrowser.library.exporting.new_sounds import save_recording

_METER = "▁▂▃▄▅▆▇█"


class Recording(QObject):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self._recorder: Recorder | None = None
        self._levels = ""
        self._lane = session.background.lane(keeps_all=True)
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._meter)
        session.actions.add(
            Command(
                "record",
                "Sound",
                "Record an Imitation",
                self._toggle,
                "Ctrl+R",
                "microphone",
                10,
                checked=False,
            )
        )
        session.closing.connect(lambda: self._toggle(False))

    def _toggle(self, on: bool) -> None:
        self._session.actions["record"].setChecked(on)
        self._timer.stop()
        if on:
            self._session.stop()
            self._recorder = recorder = Recorder(self._session.preferences.get("input", "") or None)
            self._levels = ""
            self._lane.run(lambda _: recorder.start(), lambda _: self._timer.start(), self._fail)
        elif finished := self._recorder:
            self._recorder = None
            self._lane.run(lambda _: str(save_recording(finished.stop())), self._ask)

    def _meter(self) -> None:
        recorder = self._recorder
        if not recorder or not recorder.recording:
            self._toggle(False)
            return
        self._levels = (
            self._levels[-19:]
            + _METER[min(int(recorder.level**0.5 * len(_METER)), len(_METER) - 1)]
        )
        self._session.notify(
            f"Recording {clock(recorder.seconds)}; press again to search.  {self._levels}"
        )

    def _ask(self, path: str) -> None:
        self._session.notify("")
        self._session.ask(path, play=False)
        self._session.view_wanted.emit("browse")

    def _fail(self, cause: str) -> None:
        self._recorder = None
        self._toggle(False)
        self._session.background.failed.emit(cause)
