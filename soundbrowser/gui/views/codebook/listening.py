"""What is heard of a study: one of its four signals, or a mix."""

from PySide6.QtCore import QObject, Signal

from soundbrowser.arrays import Floats
from soundbrowser.features.seyerlehner.cent_bands import RATE
from soundbrowser.gui.state.session import Session
from soundbrowser.library.codebook.study import Study
from soundbrowser.models.codebook.decomposition import codeword_sound

Faders = tuple[float, float, float]

SOLO_FADERS: tuple[Faders, ...] = ((1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1))
"""Where the faders of model, positive and negative residual stand for each signal."""


class Listening(QObject):
    """All four signals always play, and only their gains change: so a switch has no gap."""

    changed = Signal()
    moved = Signal(object)
    """The new `position`."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._playback = session, session.playback
        self.study: Study | None = None
        self._started = False
        self._at_rest: float | None = None
        self.faders = SOLO_FADERS[0]
        for signal in (self._playback.moved, self._playback.changed, session.measured):
            signal.connect(self._follow)

    @property
    def solo(self) -> int | None:
        return SOLO_FADERS.index(self.faders) if self.faders in SOLO_FADERS else None

    @property
    def playing(self) -> bool:
        return self._started and self._playback.playing and self._playback.path is None

    @property
    def position(self) -> float | None:
        """Seconds into the study, or None when it is neither playing nor paused."""
        return self._playback.player.position if self.playing else self._paused_at()

    def set_study(self, study: Study | None) -> None:
        """The same sound through another codebook goes on from where it is."""
        before, self.study = self.study, study
        if not self.playing:
            return
        same = study and before and (study.path, study.start) == (before.path, before.start)
        if same:
            self.play(self._playback.player.position)
        else:
            self.stop()

    def hear(self, signal: int, start: float | None = None) -> None:
        self.set_faders(SOLO_FADERS[signal])
        if start is not None or not self.playing:
            self.play(start)

    def set_faders(self, faders: Faders) -> None:
        self.faders = faders
        if self.playing:
            self._playback.player.set_gains(self._gains())
        self.changed.emit()

    def toggle(self) -> None:
        if self.playing and self.study:
            self._session.cursor = self.study.start + self._playback.player.position
        if self._playback.playing:
            self._playback.stop()
        else:
            self.play()

    def play(self, start: float | None = None) -> None:
        """From seconds into the study, or else from where it was paused."""
        if self.study:
            if start is None:
                start = self._paused_at() or 0.0
            self._started, self._session.cursor = True, self.study.start
            self._playback.play_stems(self.study.parts.signals, RATE, self._gains(), start)

    def seek(self, seconds: float) -> None:
        if self.playing:
            self._playback.player.seek(seconds)
        elif self.study:
            self._session.cursor = self.study.start + seconds
            self._session.measured.emit()

    def play_codeword(self, codeword: Floats) -> None:
        self._started = False
        self._playback.play_stems(codeword_sound(codeword)[None], RATE, [1.0])
        self.moved.emit(self.position)

    def stop(self) -> None:
        if self.playing:
            self._playback.stop()

    def _paused_at(self) -> float | None:
        if self.study is None:
            return None
        seconds = self._session.cursor - self.study.start
        return seconds if 0 < seconds < self.study.parts.seconds else None

    def _gains(self) -> list[float]:
        assert self.study
        model, positive, negative = self.faders
        gains = [0.0, model, positive, -negative]
        if self.solo is not None:
            gains = [float(signal == self.solo) for signal in range(len(gains))]
        return [gain * self.study.gain for gain in gains]

    def _follow(self) -> None:
        if self.playing:
            self.moved.emit(self._playback.player.position)
        elif self._at_rest != (rest := self._paused_at()) or self._started:
            self._started, self._at_rest = False, rest
            self.moved.emit(rest)
