"""The four signals as tracks, and under them the codeword in use, on one time axis."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QGridLayout

from soundbrowser.features.seyerlehner.cent_bands import HOP, RATE
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import ColourBar, TimeAxis
from soundbrowser.gui.kit.plotting.series import plot_pen
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, column, label
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.views.codebook.listening import SOLO_FADERS, Listening
from soundbrowser.gui.views.codebook.plots import BandPicture, Linked, Strip, key_step, place
from soundbrowser.gui.views.codebook.track_header import TITLES, Header
from soundbrowser.library.codebook.study import Study
from soundbrowser.models.codebook.decomposition import NO_CODEWORD

_SHOWN_DB = 60
_FRAME_SECONDS = HOP / RATE
_NARROWEST_SECONDS = 0.05
_TRACK_STEPS: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class Tracks(QFrame):
    codeword_picked = Signal(int)
    codeword_heard = Signal(object)
    """The codeword under the playhead, or None."""

    def __init__(self, listening: Listening) -> None:
        super().__init__()
        configured(self, accessibleName="Tracks", focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.setProperty("role", "panel")
        self._listening = listening
        self._study: Study | None = None
        self.headers = [Header(signal) for signal in range(len(TITLES))]
        self.pictures = [BandPicture(f"{title} spectrogram", smooth=True) for title in TITLES]
        self.timeline = Strip("The codeword in use", left="No.", axisItems={"bottom": TimeAxis()})
        self.timeline.getAxis("left").setStyle(maxTickLevel=0)
        self._steps, self._picked_steps = (pg.PlotCurveItem(connect="pairs") for _ in range(2))
        self.timeline.addItem(self._steps)
        self.timeline.addItem(self._picked_steps)
        self.strips = Linked(*self.pictures, self.timeline)
        self._playheads = self.strips.add_markers()
        self.scale = ColourBar("dBFS")
        self.scale.plotItem.layout.setContentsMargins(0, 5, 0, 0)
        self._in_use = label(role="muted")
        self._lay_out()
        for signal, (header, picture) in enumerate(zip(self.headers, self.pictures, strict=True)):
            header.key.clicked.connect(lambda _=False, signal=signal: listening.hear(signal))
            header.fader.valueChanged.connect(self._mix)
            picture.clicked.connect(lambda time, signal=signal: self._hear_from(signal, time))
        self.timeline.clicked.connect(self._pick)
        listening.changed.connect(self._show_listening)
        listening.moved.connect(self._move_playhead)
        self._show_listening()
        theme.follow(self._restyle)

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(1, 2, 6, 2)
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(0)
        for signal, (header, picture) in enumerate(zip(self.headers, self.pictures, strict=True)):
            grid.addWidget(header, signal, 0)
            grid.addWidget(picture, signal, 1)
            grid.setRowStretch(signal, 10)
        last = len(TITLES)
        title = label("Codeword in use", "heading")
        grid.addLayout(column(STRETCH, title, self._in_use, STRETCH, margins=(15, 0)), last, 0)
        grid.addWidget(self.timeline, last, 1)
        grid.addWidget(self.scale, 0, 2, last, 1)
        grid.setRowStretch(last, 8)
        grid.setColumnStretch(1, 1)

    def show_study(self, study: Study) -> None:
        before, self._study = self._study, study
        parts, start = study.parts, study.start
        top = 5 * math.ceil(max(float(parts.spectrograms[0].max()), -120) / 5)
        scale = (top - _SHOWN_DB, top)
        width = parts.spectrograms.shape[2] * parts.frames_per_column * _FRAME_SECONDS
        for picture, levels in zip(self.pictures, parts.spectrograms, strict=True):
            # Half a frame more, as the last frame's centre may lie that far before the end.
            stretched = max(width, parts.seconds + _FRAME_SECONDS / 2)
            picture.show_levels(levels, start - _FRAME_SECONDS / 2, stretched, scale)
        self.scale.set_levels(*scale)
        # None at the foot, where it would be cut in half.
        ticks = range(top - top % 10, top - _SHOWN_DB, -10)
        self.scale.getAxis("right").setTicks([[(level, str(level)) for level in ticks]])
        if not before or (before.start, before.parts.seconds) != (start, parts.seconds):
            self.strips.set_extent(start, start + parts.seconds, _NARROWEST_SECONDS)
        size = len(study.book.space.codewords)
        self.timeline.setYRange(0.5, size + 0.5, padding=0.1)
        self.timeline.getAxis("left").setTicks([[(1, "1"), (size, str(size))]])
        self.show_codeword(None)
        self._move_playhead(self._listening.position)

    def show_codeword(self, codeword: int | None) -> None:
        """Picks out the frames that use a codeword."""
        assert self._study
        codes = self._study.parts.codes
        for curve, shown in (
            (self._steps, codes != NO_CODEWORD),
            (self._picked_steps, codes == codeword),
        ):
            edges = np.flatnonzero(shown)[:, None] + [-0.5, 0.5]
            curve.setData(
                self._study.start + edges.ravel() * _FRAME_SECONDS, np.repeat(codes[shown] + 1, 2)
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        listening, now = self._listening, self._listening.position or 0.0
        if self._study is None:
            super().keyPressEvent(event)
        elif step := key_step(event.key(), self.strips.span / 100, self.strips.span):
            seconds = min(max(now + step, 0.0), max(self._study.parts.seconds - _FRAME_SECONDS, 0))
            listening.seek(seconds)
            self.strips.reveal(self._study.start + seconds)
        elif down := _TRACK_STEPS.get(event.key()):
            listening.set_faders(SOLO_FADERS[((listening.solo or 0) + down) % len(TITLES)])
        elif event.key() in ENTER:
            self._pick(self._study.start + now)
        else:
            super().keyPressEvent(event)

    def _codeword_at(self, seconds: float) -> int | None:
        assert self._study
        codes = self._study.parts.codes
        code = int(codes[min(max(round(seconds / _FRAME_SECONDS), 0), len(codes) - 1)])
        return None if code == NO_CODEWORD else code

    def _hear_from(self, signal: int, time: float) -> None:
        if self._study:
            self._listening.hear(signal, max(time - self._study.start, 0))

    def _pick(self, time: float) -> None:
        if self._study and (codeword := self._codeword_at(time - self._study.start)) is not None:
            self.codeword_picked.emit(codeword)

    def _mix(self) -> None:
        model, positive, negative = (header.fader.value() / 100 for header in self.headers[1:])
        self._listening.set_faders((model, positive, negative))

    def _show_listening(self) -> None:
        solo, amounts = self._listening.solo, (0, *self._listening.faders)
        for signal, (header, amount) in enumerate(zip(self.headers, amounts, strict=True)):
            header.show_state(signal == solo, amount, mixing=solo is None)

    def _move_playhead(self, seconds: float | None) -> None:
        if not self._study:
            return
        self.strips.anchor = None if seconds is None else self._study.start + seconds
        for playhead in self._playheads:
            place(playhead, self.strips.anchor)
        codeword = None if seconds is None else self._codeword_at(seconds)
        if seconds is None:
            used = np.setdiff1d(self._study.parts.codes, [NO_CODEWORD])
            self._in_use.setText(f"Uses {len(used):,} of {len(self._study.book.space.codewords):,}")
        else:
            self._in_use.setText("A pause" if codeword is None else f"Now no. {codeword + 1}")
        self.codeword_heard.emit(codeword)

    def _restyle(self) -> None:
        colours = theme.colours()
        self._steps.setPen(plot_pen(colours.muted, 3))
        self._picked_steps.setPen(plot_pen(colours.accent, 6))
        for playhead in self._playheads[:-1]:
            playhead.setPen(plot_pen("white"))
        self._playheads[-1].setPen(plot_pen(colours.text))
