"""The waveform and the spectrogram: two plots along one time axis."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QWheelEvent

from soundbrowser.audio.pictures.picture import Picture
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import (
    FrequencyAxis,
    Plot,
    TimeAxis,
    heat_colours,
    log_edges,
)
from soundbrowser.gui.kit.plotting.pooling import pooled
from soundbrowser.gui.kit.plotting.series import plot_pen
from soundbrowser.gui.state.playback import Span

AXIS_WIDTH = 54
"""Of the left axis of everything that lines up with the time axis."""

_DRAG_PIXELS = 4
_RANGE_DB = 90


class TimePlot(Plot):
    clicked = Signal(float)
    dragging = Signal(float, float)
    dragged = Signal(float, float)
    hovered = Signal(object)
    """A time, or None as the pointer leaves."""
    wheeled = Signal(float, float, bool)
    """Where, how many notches, and whether sideways."""

    def __init__(self, name: str, **options: object) -> None:
        super().__init__(name, **options)  # type: ignore[arg-type]
        self.getAxis("left").setWidth(AXIS_WIDTH)
        self.viewport().setCursor(Qt.CursorShape.IBeamCursor)
        self.playhead = pg.InfiniteLine()
        self.region = pg.LinearRegionItem(movable=False)
        for depth, item in enumerate((self.region, self.playhead), 10):
            item.setZValue(depth)
            self.addItem(item, ignoreBounds=True)
        self.region.hide()
        self._pressed: QPointF | None = None

    def colour_marks(self, colour: str) -> None:
        tint = QColor(colour)
        tint.setAlpha(40)
        self.playhead.setPen(plot_pen(colour))
        self.region.setBrush(tint)
        for line in self.region.lines:
            line.setPen(pg.mkPen(colour, style=Qt.PenStyle.DotLine))

    def mark(self, span: Span | None) -> None:
        self.region.setVisible(span is not None)
        if span:
            self.region.setRegion(span)

    def pixels(self) -> tuple[int, int]:
        box, ratio = self.getViewBox(), self.devicePixelRatioF()
        return max(int(box.width() * ratio), 16), max(int(box.height() * ratio), 16)

    def time_at(self, position: QPointF) -> float:
        low, high = self.viewRange()[0]
        return float(min(max(self.getViewBox().mapSceneToView(position).x(), low), high))

    def _drag_to(self, position: QPointF) -> Span | None:
        if self._pressed is None or abs(position.x() - self._pressed.x()) < _DRAG_PIXELS:
            return None
        first, last = sorted((self.time_at(self._pressed), self.time_at(position)))
        return (first, last) if last > first else None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position() if event.button() == Qt.MouseButton.LeftButton else None

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if span := self._drag_to(event.position()):
            self.dragging.emit(*span)
        self.hovered.emit(self.time_at(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if span := self._drag_to(event.position()):
            self.dragged.emit(*span)
        elif self._pressed is not None:
            self.clicked.emit(self.time_at(event.position()))
        self._pressed = None

    def leaveEvent(self, event: object) -> None:
        self.hovered.emit(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        sideways = abs(turn.x()) > abs(turn.y()) or bool(
            event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        )
        self.wheeled.emit(
            self.time_at(event.position()), max(turn.x(), turn.y(), key=abs) / 120, sideways
        )


class Waveform(TimePlot):
    def __init__(self) -> None:
        super().__init__("Waveform", axisItems={"bottom": TimeAxis()})
        self.getAxis("left").setStyle(tickLength=0)
        self._curve = pg.PlotCurveItem(connect="finite")
        self.addItem(self._curve)
        self._drawn: tuple[Picture, float] | None = None
        self.getViewBox().sigResized.connect(self._fit)
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        self.colour_marks(theme.colours().text)

    def set_colour(self, colour: str) -> None:
        self._curve.setPen(pg.mkPen(colour))

    def draw(self, picture: Picture, peak: float) -> None:
        """Scaled so that `peak` fills a lane."""
        self._drawn = picture, peak
        self._fit()

    def _fit(self) -> None:
        if self._drawn is None:
            return
        (picture, peak), width = self._drawn, self.pixels()[0]
        low = pooled(picture.low, width, axis=1, extreme=np.minimum)
        high = pooled(picture.high, width, axis=1)
        lanes, columns = low.shape
        times = picture.start + (np.arange(columns) + 0.5) * (picture.end - picture.start) / columns
        centres = np.arange(lanes)[::-1] * 2.0
        # Down and up through every column: solid where they are dense, a line where they are not.
        zigzag = np.stack([low, high], axis=2).reshape(lanes, -1)
        levels = 0.92 * zigzag / (peak or 1) + centres[:, None]
        gaps = np.full((lanes, 1), np.nan)
        self._curve.setData(
            np.tile(np.r_[times.repeat(2), times[-1]], lanes), np.hstack([levels, gaps]).ravel()
        )
        self.setYRange(-1, 2 * lanes - 1, padding=0)
        names = ("L", "R") if lanes == 2 else ("Mono" if picture.channels == 1 else "All",)
        self.getAxis("left").setTicks([list(zip(centres.tolist(), names, strict=True))])


class Spectrogram(TimePlot):
    def __init__(self) -> None:
        super().__init__(
            "Spectrogram",
            left="Hz",
            axisItems={"left": FrequencyAxis("left"), "bottom": TimeAxis()},
        )
        self._image = pg.ImageItem(colorMap=heat_colours())
        self.addItem(self._image)
        self.colour_marks("#ffffff")
        self._picture: Picture | None = None
        self.getViewBox().sigResized.connect(self._fit)

    def draw(self, picture: Picture, loudest: float) -> tuple[float, float]:
        """Returns the levels in dB at the two ends of the colour map."""
        top = max(10 * np.ceil(loudest / 10), -120.0 + _RANGE_DB)
        self._picture, self._levels = picture, (top - _RANGE_DB, top)
        self._fit()
        return self._levels

    def _fit(self) -> None:
        picture = self._picture
        if picture is None:
            return
        width, height = self.pixels()
        image = pooled(pooled(picture.spectrogram, height, axis=0), width, axis=1)
        low, high = log_edges(picture.frequencies)
        self._image.setImage(np.ascontiguousarray(image), levels=self._levels)
        self._image.setRect(picture.start, low, picture.end - picture.start, high - low)
        self.setYRange(low, high, padding=0)
