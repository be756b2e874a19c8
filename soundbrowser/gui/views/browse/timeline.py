"""The shown sound along time: drawn, zoomed, played from a click, searched by a region."""

import math
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from soundbrowser.audio.pictures.picture import Picture
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.plotting.plots import ColourBar
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import column
from soundbrowser.gui.state.playback import Span
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.browse.time_plots import Spectrogram, Waveform
from soundbrowser.library.analysing.overviews import OVERVIEW_COLUMNS
from soundbrowser.library.analysing.pictures import Pictures

COLUMNS = OVERVIEW_COLUMNS

_SHORTEST_VIEW = 0.01
_REDRAW_MS = 150
_CURSOR_STEPS = {
    Qt.Key.Key_Left: -0.01,
    Qt.Key.Key_Right: 0.01,
    Qt.Key.Key_PageUp: -1.0,
    Qt.Key.Key_PageDown: 1.0,
    Qt.Key.Key_Home: -math.inf,
    Qt.Key.Key_End: math.inf,
}
"""In widths of the view."""


class Timeline(QWidget):
    hovered = Signal(object)
    view_changed = Signal(float, float)
    """The first and last second on show."""

    def __init__(self, session: Session, pictures: Pictures) -> None:
        super().__init__()
        configured(
            self, focusPolicy=Qt.FocusPolicy.StrongFocus, accessibleName="Waveform and spectrogram"
        )
        self._session, self._pictures = session, pictures
        self.whole: Picture | None = None
        self.drawn: Picture | None = None
        self.is_outdated = False
        """Another sound is about to be drawn, so the playhead rests."""
        self.view: Span = (0.0, 1.0)
        self._now = 0.0
        """Where the playhead stands."""
        self.waveform, self.spectrogram, self._scale = Waveform(), Spectrogram(), ColourBar()
        self.spectrogram.setMinimumHeight(90)
        self._plots = (self.waveform, self.spectrogram)
        self.strips = column(spacing=0)
        """Takes widgets to stand under the spectrogram, as wide as it is with its axis."""
        self._grid = grid = QGridLayout(self)
        grid.setSpacing(2)
        grid.addWidget(self.waveform, 0, 0)
        grid.addWidget(self.spectrogram, 1, 0)
        grid.addWidget(self._scale, 0, 1, 2, 1)
        grid.addLayout(self.strips, 2, 0)
        grid.setRowStretch(0, 1)
        self._scale.getPlotItem().layout.setContentsMargins(2, 8, 0, 22)
        self._lane = session.background.lane()
        self._redraw = QTimer(self, interval=_REDRAW_MS, singleShot=True)
        self._redraw.timeout.connect(self._draw_view)
        for plot in self._plots:
            plot.clicked.connect(self._play_from)
            plot.dragging.connect(lambda *span: self._mark(span))
            plot.dragged.connect(lambda *span: self._search_with(span))
            plot.hovered.connect(self.hovered)
            plot.wheeled.connect(self._wheel)
        session.playback.moved.connect(self._move_playhead)
        session.playback.changed.connect(self._move_playhead)
        session.measured.connect(self._move_playhead)
        session.closing.connect(self._redraw.stop)
        self._add_commands()

    def _add_commands(self) -> None:
        for name, text, run, key, icon, group in (
            ("zoom-in", "Zoom In", partial(self._zoom, 0.5), "Ctrl++", "", 20),
            ("zoom-out", "Zoom Out", partial(self._zoom, 2.0), "Ctrl+-", "", 20),
            ("zoom-all", "Show the Whole Sound", partial(self._zoom, math.inf), "Ctrl+0", "", 20),
            ("region-start", "Start Region Here", partial(self._set_edge, 0), "[", "", 30),
            ("region-end", "End Region Here", partial(self._set_edge, 1), "]", "", 30),
            ("no-region", "Clear Region", partial(self._search_with, None), "\\", "close", 30),
        ):
            self._session.actions.add(Command(name, "Browse", text, run, key, icon, group))

    def show_spectrogram(self, shown: bool) -> None:
        self.spectrogram.setHidden(not shown)
        self._scale.setHidden(not shown)
        self.waveform.showAxis("bottom", not shown)
        self._grid.setRowStretch(1, 2 * shown)
        self._grid.setContentsMargins(0, 0, 0 if shown else 8, 2)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = _CURSOR_STEPS.get(Qt.Key(event.key()))
        if step is None or not self.whole:
            super().keyPressEvent(event)
            return
        self._session.seek(self._now + step * (self.view[1] - self.view[0]))
        self.hovered.emit(None if self._session.playback.playing else self._session.cursor)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.hovered.emit(None)

    def show_sound(self, whole: Picture | None) -> None:
        self.is_outdated = False
        if whole is not self.whole:
            self.whole, self.drawn = whole, None
            self._lane.cancel()
            if whole:
                self._set_view(whole.start, whole.end)
        self._mark(self._session.shown.span if self._session.shown else None)

    def _set_view(self, start: float, end: float) -> None:
        self.view = start, end
        for plot in self._plots:
            plot.setXRange(start, end, padding=0)
        self.view_changed.emit(start, end)
        if self.whole and not (self.drawn and self._covers(self.drawn)):
            self._draw(self.whole)
        if self._is_zoomed:
            self._redraw.start()

    def _covers(self, picture: Picture) -> bool:
        return picture.start <= self.view[0] and self.view[1] <= picture.end

    def _draw_view(self) -> None:
        if (shown := self._session.shown) and self._is_zoomed:
            self._lane.run(
                partial(self._pictures.get, shown.path, self.view, COLUMNS),
                self._draw,
                lambda cause: None,
            )

    def _draw(self, picture: Picture) -> None:
        if self.whole and picture is not self.drawn:
            self.drawn = picture
            self.waveform.draw(picture, peak_of(self.whole))
            self._scale.set_levels(
                *self.spectrogram.draw(picture, float(self.whole.spectrogram.max()))
            )

    def _zoom(self, factor: float, around: float | None = None, shift: float = 0.0) -> None:
        if not self.whole:
            return
        start, end = self.view
        if around is None:
            around = self._now if start <= self._now <= end else (start + end) / 2
        width = min(max((end - start) * factor, _SHORTEST_VIEW), self.whole.end)
        first = around - (around - start) * width / (end - start) + shift * width
        first = min(max(first, 0.0), self.whole.end - width)
        self._lane.cancel()
        self._set_view(first, first + width)

    def _wheel(self, around: float, notches: float, sideways: bool) -> None:
        self._zoom(1.0 if sideways else 0.75**notches, around, -0.1 * notches * sideways)

    def _mark(self, span: Span | None) -> None:
        for plot in self._plots:
            plot.mark(span)

    def _search_with(self, span: Span | None) -> None:
        if shown := self._session.shown:
            self._session.ask(shown.path, span, play=None if span else False)

    def _set_edge(self, edge: int) -> None:
        if (shown := self._session.shown) and self.whole:
            span = list(shown.span or (0.0, self.whole.end))
            span[edge] = self._now
            start, end = span
            if start >= end:
                start, end = (0.0, end) if edge else (start, self.whole.end)
            if start < end:
                self._session.ask(shown.path, (start, end), play=False)

    def _play_from(self, seconds: float) -> None:
        session = self._session
        if shown := session.shown:
            if not (session.playback.playing and session.playback.path == shown.path):
                session.playback.play_file(shown.path, seconds)
            else:
                session.seek(seconds)

    def _move_playhead(self) -> None:
        if self.is_outdated:
            return
        session = self._session
        is_heard = (
            session.playback.playing
            and session.shown
            and session.playback.path == session.shown.path
        )
        before, (start, end) = self._now, self.view
        self._now = session.playback.player.position if is_heard else session.cursor
        for plot in self._plots:
            plot.playhead.setValue(self._now)
        # The view follows the playhead out, unless the user has already scrolled away from it.
        if start <= before <= end and not start <= self._now <= end and self._is_zoomed:
            self._zoom(1.0, start, (self._now - start) / (end - start) - 0.1)

    @property
    def _is_zoomed(self) -> bool:
        return self.whole is not None and self.view != (self.whole.start, self.whole.end)


def peak_of(picture: Picture) -> float:
    return float(max(picture.high.max(), -picture.low.min()))
