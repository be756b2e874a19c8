"""The plane of points, with its mouse and keys."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QImage,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from soundbrowser.arrays import Floats, Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.raster import Raster, rgb
from soundbrowser.gui.kit.plotting.stepping import ARROWS, REACH, towards
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.views.map import marks
from soundbrowser.gui.views.map.camera import Camera
from soundbrowser.gui.views.map.lasso import draw_lasso, inside_outline
from soundbrowser.gui.views.map.scene import Points, QueryMarks

_ZOOM_STEP = 1.4
_MOST_RINGED = 4000
"""More selected points are too dense for rings, and are filled instead."""
_PAN_STEP = 60
_SHIFT, _CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier


class Canvas(QWidget):
    pointed = Signal()
    """The pointer or the arrow keys have reached another sound, now `current`."""
    chosen = Signal(int)
    selected = Signal(object)
    menu_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__(mouseTracking=True, focusPolicy=Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Map of sounds")
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(200, 120)
        self.camera = Camera()
        self.points = Points()
        self.colours: Ints = np.empty(0, np.uint32)
        self.shapes: Ints = np.empty(0, int)
        self.selection: Ints = np.empty(0, np.int64)
        self.names: list[tuple[str, Floats]] = []
        self.query = QueryMarks()
        self.current: int | None = None
        """The id of the sound that is pointed at."""
        self.caption = ""
        self.lassoing = False
        """Whether a plain drag draws a lasso, rather than moving the map."""
        self._selected_rows: Ints = np.empty(0, np.intp)
        self._image: QImage | None = None
        self._pressed: QPointF | None = None
        self._dragged = False
        self._outline: list[QPointF] = []
        theme.follow(self.redraw)

    def show_points(self, points: Points, colours: Ints, shapes: Ints) -> None:
        self.points, self.colours, self.shapes = points, colours, shapes
        self.show_selection(self.selection)

    def show_selection(self, ids: Ints) -> None:
        self.selection = ids
        self._selected_rows = np.flatnonzero(np.isin(self.points.ids, ids))
        self.redraw()

    def show_query(self, query: QueryMarks) -> None:
        self.query = query
        self.update()

    def show_caption(self, text: str) -> None:
        self.caption = text
        self.setAccessibleDescription(text)
        self.update()

    def redraw(self) -> None:
        self._image = None
        self.update()

    def show_all(self) -> None:
        self.camera.frame(self.points.positions)
        self.redraw()

    def zoom(self, steps: float, around: QPointF | None = None) -> None:
        """Around a place; or else around the sound that is pointed at, or the middle."""
        if around is None:
            around, area = self.place_of(self.current), QRectF(self.rect())
            around = around if around is not None and area.contains(around) else area.center()
        self.camera.magnify(_ZOOM_STEP**steps, around)
        self.redraw()

    def place_of(self, sound_id: int | None) -> QPointF | None:
        row = self.points.row_of(sound_id)
        return None if row is None else self.camera.point(self.points.positions[row])

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.camera.size = self.size()
        self._image = None

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._image is None or self._image.devicePixelRatio() != self.devicePixelRatioF():
            self._image = self._rendered()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.colours().panel))
            painter.drawImage(0, 0, self._image)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            marks.draw_names(painter, self.camera, self.names, self.query)
            marks.draw_query(painter, self.camera, self.query)
            marks.draw_key(painter, self.query, self.rect())
            if self._outline:
                draw_lasso(painter, self._outline)
            elif (place := self.place_of(self.current)) is not None:
                marks.draw_caption(painter, place, self.caption, self.rect())

    def _rendered(self) -> QImage:
        ratio, colours = self.devicePixelRatioF(), theme.colours()
        raster = Raster(round(self.width() * ratio), round(self.height() * ratio))
        x, y = self.camera.to_screen(self.points.positions, ratio)
        in_view = max(int(np.count_nonzero(raster.contains(x, y))), 1)
        room = np.sqrt(self.width() * self.height() / in_view)
        radius = ratio * float(np.clip(0.12 * room, 1, 4.5))
        ghosts = self.camera.to_screen(self.points.others, ratio)
        raster.stamp(*ghosts, rgb(colours.border), 0.5 * radius)
        raster.stamp(x, y, self.colours, radius, self.shapes)
        rows = self._selected_rows
        if len(rows) > _MOST_RINGED:
            raster.stamp(x[rows], y[rows], rgb(colours.text), radius)
        else:
            raster.stamp(x[rows], y[rows], rgb(colours.text), 1.2 * radius + 2.25 * ratio)
            raster.stamp(x[rows], y[rows], rgb(colours.panel), 1.2 * radius + ratio)
            raster.stamp(x[rows], y[rows], self.colours[rows], radius, self.shapes[rows])
        image = raster.image()
        image.setDevicePixelRatio(ratio)
        return image

    def _sound_at(self, place: QPointF) -> int | None:
        row = self.points.nearest(self.camera.to_map(place), REACH / self.camera.scale)
        return None if row is None else int(self.points.ids[row])

    def _point_at(self, sound_id: int | None) -> None:
        if sound_id != self.current:
            self.current = sound_id
            self.show_caption("")
            if sound_id is not None:
                self.pointed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed, self._dragged = event.position(), False
            lasso = self.lassoing or event.modifiers() & (_SHIFT | _CONTROL)
            if lasso and event.button() == Qt.MouseButton.LeftButton:
                self._outline = [event.position()]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = event.position()
        if self._pressed is None:
            self._point_at(self._sound_at(place))
            return
        moved = place - self._pressed
        self._dragged |= moved.manhattanLength() >= QApplication.startDragDistance()
        if self._outline:
            self._outline.append(place)
            self.update()
        elif self._dragged:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.camera.pan(moved)
            self._pressed = place
            self.redraw()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        outline, self._outline, self._pressed = self._outline, [], None
        adding = bool(event.modifiers() & _CONTROL)
        self.unsetCursor()
        self.update()
        if self._dragged and outline:
            caught = inside_outline(*self.camera.to_screen(self.points.positions), outline)
            caught[self._selected_rows] |= adding
            self.selected.emit(self.points.ids[caught])
        elif not self._dragged and event.button() == Qt.MouseButton.LeftButton:
            self._pick(self._sound_at(event.position()), adding=adding)

    def _pick(self, sound_id: int | None, *, adding: bool) -> None:
        if sound_id is None:
            self.selected.emit(self.selection if adding else self.selection[:0])
        elif adding:
            self.selected.emit(np.setxor1d(self.selection, [sound_id]))
        else:
            self.chosen.emit(sound_id)

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120, event.position())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.current is not None and self.current not in self.selection:
            self.selected.emit(np.array([self.current]))
        place = self.place_of(self.current)
        self.menu_wanted.emit(self.mapToGlobal(event.pos() if place is None else place.toPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, shift = event.key(), bool(event.modifiers() & _SHIFT)
        if key in ARROWS and event.modifiers() & _CONTROL:
            self.camera.pan(QPointF(*ARROWS[key]) * -_PAN_STEP)
            self.redraw()
        elif key in ARROWS:
            before = self.current
            self._step(ARROWS[key])
            if shift and (passed := [each for each in (before, self.current) if each is not None]):
                self.selected.emit(np.union1d(self.selection, passed))
        elif key in ENTER and self.current is not None:
            self._pick(self.current, adding=shift)
        elif event.matches(QKeySequence.StandardKey.SelectAll):
            x, y = self.camera.to_screen(self.points.positions)
            in_view = (x >= 0) & (x < self.width()) & (y >= 0) & (y < self.height())
            self.selected.emit(self.points.ids[in_view])
        else:
            super().keyPressEvent(event)

    def _step(self, direction: tuple[int, int]) -> None:
        row = self.points.row_of(self.current)
        if row is not None:
            row = towards(self.points.positions, row, direction)
        else:
            row = self.points.nearest(next(iter(self.query.places), self.camera.centre))
        if row is None:
            return
        position = self.points.positions[row]
        if not QRectF(self.rect()).contains(self.camera.point(position)):
            self.camera.centre = position.astype(float)
            self.redraw()
        self._point_at(int(self.points.ids[row]))
