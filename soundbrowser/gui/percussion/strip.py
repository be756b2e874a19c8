"""The timeline as two rows under the spectrogram: smoothed, and frame by frame."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from soundbrowser.features.percussion_frames import FRAME_SECONDS
from soundbrowser.gui import theme
from soundbrowser.gui.browse.time_plots import AXIS_WIDTH
from soundbrowser.gui.playback import Span
from soundbrowser.gui.widgets.painting import RIGHT, draw_text
from soundbrowser.gui.wording import clock, tooltip
from soundbrowser.models.percussion import Segment, Timeline
from soundbrowser.models.smoothing import LABELS, PERCUSSION, SILENCE, runs

_SMOOTHED_HEIGHT, _RAW_HEIGHT, _GAP = 17, 12, 2
_FILLS = {"dark": ("#3f69b0", "#b8582c"), "light": ("#a9c6f5", "#f5b58e")}


class Strip(QWidget):
    """Percussion is hatched, orchestra plain and silence a line, so colour is not needed."""

    chosen = Signal(object)
    """The `Segment` that was clicked."""

    def __init__(self) -> None:
        super().__init__(accessibleName="Orchestra and percussion along time")
        self.timeline: Timeline | None = None
        self.remark = ""
        """Stands in for a timeline that is not there."""
        self._view: Span = (0.0, 1.0)
        self._marked: Span | None = None
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.show_raw(True)
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        self.update()

    def show_timeline(self, timeline: Timeline | None, remark: str = "") -> None:
        self.timeline, self.remark = timeline, remark
        share = f"{timeline.percussive_share:.0%} percussion" if timeline else remark
        self.setAccessibleDescription(share)
        self.update()

    def show_raw(self, shown: bool) -> None:
        self.shows_raw = shown
        self.setFixedHeight(_SMOOTHED_HEIGHT + (_GAP + _RAW_HEIGHT) * shown)

    def set_view(self, start: float, end: float) -> None:
        self._view = start, max(end, start + 1e-6)
        self.update()

    def mark(self, span: Span | None) -> None:
        self._marked = span
        self.update()

    def row_area(self, *, smoothed: bool) -> QRect:
        top, height = (0, _SMOOTHED_HEIGHT) if smoothed else (_SMOOTHED_HEIGHT + _GAP, _RAW_HEIGHT)
        return QRect(AXIS_WIDTH, top, max(self.width() - AXIS_WIDTH, 1), height)

    def x_of(self, seconds: float) -> float:
        start, end = self._view
        return AXIS_WIDTH + (seconds - start) / (end - start) * (self.width() - AXIS_WIDTH)

    def segment_at(self, place: QPointF) -> Segment | None:
        if not self.timeline or not AXIS_WIDTH <= place.x() <= self.width():
            return None
        start, end = self._view
        seconds = start + (place.x() - AXIS_WIDTH) / (self.width() - AXIS_WIDTH) * (end - start)
        return self.timeline.segment_at(seconds, smoothed=place.y() <= _SMOOTHED_HEIGHT)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            segment := self.segment_at(event.position())
        ):
            self.chosen.emit(segment)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        text = self.remark or "Orchestra, percussion and silence, with and without smoothing."
        if segment := self.segment_at(QPointF(event.pos())):
            times = f"{clock(segment.start, 2)}–{clock(segment.end, 2)}"
            text = f"{segment.label.title()}, {times}. Click to select it."
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        with QPainter(self) as painter:
            font = painter.font()
            font.setPointSizeF(font.pointSizeF() - 1)
            painter.setFont(font)
            if not self.timeline:
                draw_text(painter, self.row_area(smoothed=True), self.remark, colours.muted)
                return
            for smoothed in (True, False) if self.shows_raw else (True,):
                area = self.row_area(smoothed=smoothed)
                gutter = QRect(0, area.top(), AXIS_WIDTH - 5, area.height())
                draw_text(painter, gutter, "Smooth" if smoothed else "Raw", colours.muted, RIGHT)
                self._paint_row(painter, area, self.timeline, smoothed)
            if self._marked:
                left, right = map(self.x_of, self._marked)
                painter.setClipRect(self.rect().adjusted(AXIS_WIDTH, 0, 0, 0))
                painter.setPen(QPen(QColor(colours.text), 1))
                painter.drawRect(QRectF(left, 0, right - left - 1, self.height() - 1))

    def _paint_row(
        self, painter: QPainter, area: QRect, timeline: Timeline, smoothed: bool
    ) -> None:
        colours = theme.colours()
        labels = timeline.smoothed if smoothed else timeline.raw
        # One label for each column of pixels, so that hours cost no more than seconds.
        frames = (np.linspace(*self._view, 2 * area.width() + 1)[1::2] / FRAME_SECONDS).astype(int)
        columns = labels[frames.clip(0, len(labels) - 1)]
        hatch = QColor(colours.panel)
        hatch.setAlpha(150)
        for first, stop in zip(*(ends.tolist() for ends in runs(columns)), strict=True):
            label = int(columns[first])
            box = QRect(area.left() + first, area.top(), stop - first, area.height())
            fill = QColor(colours.panel if label == SILENCE else _FILLS[colours.name][label])
            painter.fillRect(box, fill)
            if label == SILENCE:
                line = QRect(box.left(), box.center().y(), box.width(), 1)
                painter.fillRect(line, QColor(colours.muted))
            elif label == PERCUSSION:
                painter.fillRect(box, QBrush(hatch, Qt.BrushStyle.BDiagPattern))
            width = painter.fontMetrics().horizontalAdvance(LABELS[label]) + 8
            if smoothed and box.width() >= width:
                plate = QRect(box.center().x() - width // 2 + 1, box.top(), width, box.height())
                painter.fillRect(plate, fill)
                ink = colours.muted if label == SILENCE else colours.text
                draw_text(painter, plate, LABELS[label], ink, Qt.AlignmentFlag.AlignCenter)
