"""The timeline as two rows under the spectrogram: smoothed, and frame by frame."""

import numpy as np
from PySide6.QtCore import QEvent, QLine, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from soundbrowser.features.wang.percussion_frames import FRAME_SECONDS
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import RIGHT, draw_text
from soundbrowser.gui.kit.wording import clock, tooltip
from soundbrowser.gui.state.playback import Span
from soundbrowser.gui.views.browse.time_plots import AXIS_WIDTH
from soundbrowser.models.percussion.segmenter import Segment, Timeline
from soundbrowser.models.percussion.smoothing import LABELS, ORCHESTRA, PERCUSSION, SILENCE, runs

_SMOOTHED_HEIGHT, _RAW_HEIGHT, _GAP = 17, 12, 2
_FILLS = {ORCHESTRA: ("#345a9c", "#ffffff"), PERCUSSION: ("#eeae76", "#3a1d06")}
"""With their inks, in both themes. Lightness tells apart runs too short for hatching."""
_HATCH_STEP, _HATCH_ALPHA = 6, 90


def described(segment: Segment) -> str:
    return f"{segment.label.title()}, {clock(segment.start, 2)}–{clock(segment.end, 2)}."


class Strip(QWidget):
    """Percussion is light and hatched, orchestra dark, silence a line: colour is not needed."""

    chosen = Signal(object)
    """The `Segment` that was clicked."""
    stepped = Signal(int)
    """An arrow key asks for the next segment (1) or the previous (-1)."""

    def __init__(self) -> None:
        super().__init__(accessibleName="Orchestra and percussion along time")
        self.timeline: Timeline | None = None
        self.remark = ""
        """Stands in for a timeline that is not there."""
        self._view: Span = (0.0, 1.0)
        self._marked: Span | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.show_raw(True)
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        self.update()

    def show_timeline(self, timeline: Timeline | None, remark: str = "") -> None:
        self.timeline, self.remark = timeline, remark
        share = f"{timeline.percussive_share:.0%} percussion" if timeline else remark
        self.setAccessibleDescription(share)
        shape = Qt.CursorShape
        self.setCursor(shape.PointingHandCursor if timeline else shape.ArrowCursor)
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

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Right else -1)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().event(event)
        text = self.remark or "Orchestra, percussion and silence, with and without smoothing."
        if segment := self.segment_at(QPointF(event.pos())):
            text = f"{described(segment)} Click to select it."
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
                self._paint_mark(painter, self._marked)

    def _paint_mark(self, painter: QPainter, span: Span) -> None:
        """Two frames, so that one shows on any fill."""
        left, right = (min(max(self.x_of(edge), 0), self.width() + 2) for edge in span)
        painter.setClipRect(self.rect().adjusted(AXIS_WIDTH, 0, 0, 0))
        frame = QRectF(left + 0.5, 0.5, right - left - 1, self.height() - 1)
        for inset, colour in ((1, theme.colours().panel), (0, theme.colours().text)):
            painter.setPen(QColor(colour))
            painter.drawRect(frame.adjusted(inset, inset, -inset, -inset))

    def _paint_row(
        self, painter: QPainter, area: QRect, timeline: Timeline, smoothed: bool
    ) -> None:
        colours = theme.colours()
        labels = timeline.smoothed if smoothed else timeline.raw
        # One label for each column of pixels, so that hours cost no more than seconds.
        frames = (np.linspace(*self._view, 2 * area.width() + 1)[1::2] / FRAME_SECONDS).astype(int)
        columns = labels[frames.clip(0, len(labels) - 1)]
        for first, stop in zip(*(ends.tolist() for ends in runs(columns)), strict=True):
            label = int(columns[first])
            box = QRect(area.left() + first, area.top(), stop - first, area.height())
            fill, ink = _FILLS.get(label, (colours.panel, colours.muted))
            painter.fillRect(box, QColor(fill))
            if label == SILENCE:
                painter.fillRect(box.left(), box.center().y(), box.width(), 1, QColor(ink))
            elif label == PERCUSSION and box.width() > _HATCH_STEP:
                _hatch(painter, box, QColor(ink))
            width = painter.fontMetrics().horizontalAdvance(LABELS[label]) + 8
            if smoothed and box.width() >= width:
                plate = QRect(box.center().x() - width // 2 + 1, box.top(), width, box.height())
                painter.fillRect(plate, QColor(fill))
                draw_text(painter, plate, LABELS[label], ink, Qt.AlignmentFlag.AlignCenter)


def _hatch(painter: QPainter, box: QRect, ink: QColor) -> None:
    """Qt's own patterns are blocky or too fine on a dense screen."""
    ink.setAlpha(_HATCH_ALPHA)
    rise, foot = box.height(), box.top() + box.height()
    first = (box.left() - rise) // _HATCH_STEP * _HATCH_STEP
    painter.save()
    painter.setClipRect(box)
    painter.setPen(ink)
    painter.drawLines(
        [QLine(x, foot, x + rise, box.top()) for x in range(first, box.right(), _HATCH_STEP)]
    )
    painter.restore()
