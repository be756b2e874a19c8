"""The bar at the foot of the window: playback on the left, background work on the right."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QLabel, QSlider

from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, label, row, tool_button
from soundbrowser.gui.kit.wording import clock, counted, tooltip
from soundbrowser.gui.parts.job_bar import JobBar
from soundbrowser.gui.shell.audition_bar import AuditionBar
from soundbrowser.gui.state.session import Session

_MESSAGE_MS = 8000
_COMPACT_BELOW = 860
_VOLUME_CURVE = 3
"""Amplitude is the cube of the slider's position, which feels even."""


class Transport(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, objectName="transport", minimumWidth=400)
        self._session, self._playback = session, session.playback
        self.play, self.stop, self.loop, self.auto_play = (
            tool_button(session.actions[name]) for name in ("play", "stop", "loop", "auto-play")
        )
        self.auto_play.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.time = label()
        self.time.setMinimumWidth(self.fontMetrics().horizontalAdvance("00:00.0 / 00:00.0"))
        self._speaker = QLabel(pixmap=icon("volume").pixmap(18))
        self.volume = configured(
            QSlider(Qt.Orientation.Horizontal),
            maximum=100,
            accessibleName="Volume",
            toolTip="Volume",
        )
        self.volume.setFixedWidth(90)
        self.volume.setValue(round(100 * self._playback.player.volume ** (1 / _VOLUME_CURVE)))
        self.volume.valueChanged.connect(self._set_volume)
        self.message = ElidedLabel(role="muted")
        self.silence = ElidedLabel(role="warning")
        self.job_bar = JobBar()
        self._count = label(role="muted")
        self.audition = AuditionBar(session)
        controls = row(
            *(self.play, self.stop, self.loop, self.time, self._speaker, self.volume),
            *(self.auto_play, self.audition.switch, self.audition.slow),
            *(self.silence, self.message, self.job_bar, self._count),
        )
        self.setLayout(column(self.audition, controls, margins=(8, 3), spacing=2))
        self._expiry = QTimer(self, interval=_MESSAGE_MS, singleShot=True)
        self._expiry.timeout.connect(self.message.clear)
        session.notified.connect(self._say)
        session.measured.connect(self._show_playback)
        session.background.jobs_changed.connect(self._show_jobs)
        session.catalogue.listed.connect(self._show_count)
        session.catalogue.changed.connect(self._show_count)
        self._playback.changed.connect(self._show_playback)
        self._playback.moved.connect(self._show_time)
        self._show_playback()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if (compact := self.width() < _COMPACT_BELOW) != self.audition.is_compact:
            self._set_compact(compact)

    def _set_compact(self, compact: bool) -> None:
        for part in (self.stop, self.time, self._speaker, self.auto_play, self._count):
            part.setHidden(compact)
        self.job_bar.text.setHidden(compact)
        self.volume.setFixedWidth(56 if compact else 90)
        self.audition.set_compact(compact)

    def _set_volume(self, position: int) -> None:
        self._playback.player.volume = (position / 100) ** _VOLUME_CURVE
        self._session.preferences.set("volume", self._playback.player.volume)

    def _say(self, sentence: str) -> None:
        self.message.setText(sentence)
        self.message.setToolTip(tooltip(sentence))
        self._expiry.start()

    def _show_playback(self) -> None:
        problem = self._playback.player.problem or ""
        self.silence.setText(problem)
        self.silence.setToolTip(tooltip(problem))
        self.silence.setVisible(bool(problem))
        self.play.defaultAction().setIcon(icon("pause" if self._playback.playing else "play"))
        self._show_time(
            self._playback.player.position if self._playback.playing else self._session.cursor
        )

    def _show_time(self, position: float) -> None:
        stems = self._playback.seconds if self._playback.playing else None
        self.time.setText(f"{clock(position)} / {clock(stems or self._session.shown_seconds)}")

    def _show_jobs(self) -> None:
        running = self._session.background.running_jobs
        self.job_bar.follow(running[0] if running else None)

    def _show_count(self) -> None:
        shown, total = len(self._session.catalogue.ids), self._session.catalogue.summary.sounds
        self._count.setText(("" if shown >= total else f"{shown:,} of ") + counted(total, "sound"))
