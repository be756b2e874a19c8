"""The player, as signals."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QTimer, Signal

from soundbrowser.arrays import Floats
from soundbrowser.audio.playing.player import Player
from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.state.audition import Auditioning

Span = tuple[float, float]


class Playback(QObject):
    changed = Signal()
    """Started, stopped, or a new `problem`."""
    moved = Signal(float)

    def __init__(self, preferences: Preferences, auditioning: Auditioning, parent: QObject) -> None:
        super().__init__(parent)
        self.player = Player(preferences.get("output", "") or None)
        self.player.volume = preferences.get("volume", 1.0)
        self.path: str | None = None
        """The file that is or was last playing; None for stems."""
        self.seconds: float | None = None
        """The length of stems."""
        self._state: tuple[bool, str | None] = (False, None)
        self._timer = QTimer(self, interval=33)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        self._auditioning = auditioning
        auditioning.changed.connect(self._treat_anew)

    @property
    def playing(self) -> bool:
        return self.player.playing

    def play_file(self, path: str, start: float = 0.0, end: float | None = None) -> None:
        self.player.play_file(path, start, end, self._auditioning.treat(path))
        self.path, self.seconds = path, None
        self._poll()

    def _treat_anew(self) -> None:
        if self.path:
            self.player.treat_anew(self._auditioning.treat(self.path))

    def play_stems(
        self, stems: Floats, rate: int, gains: Sequence[float], start: float = 0.0
    ) -> None:
        self.player.play_stems(stems, rate, gains, start)
        self.path, self.seconds = None, stems.shape[-1] / rate
        self._poll()

    def stop(self) -> None:
        self.player.stop()
        self._poll()

    def close(self) -> None:
        self._timer.stop()
        self.player.close()

    def _poll(self) -> None:
        state = self.player.playing, self.player.problem
        if state != self._state:
            self._state = state
            self._timer.setInterval(33 if self.playing else 250)
            self.changed.emit()
        if self.playing:
            self.moved.emit(self.player.position)
