"""A plot in which every point is a sound."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import Plot
from soundbrowser.gui.kit.plotting.raster import Raster, rgb
from soundbrowser.gui.kit.plotting.shapes import class_shapes
from soundbrowser.gui.kit.plotting.stepping import ARROWS, REACH, towards
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.state.session import Session
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.sounds import Sound

POINT_KEYS = {
    "Hear the next point in a plot": "Arrows  Home  End",
    "Find the sounds like a point": "Enter",
}
_MANY = 1500


class PointPlot(Plot):
    """A click or an arrow key plays a sound; a double click or Enter searches from it."""

    picked = Signal(int)

    def __init__(self, session: Session, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        self.session = session
        self.sounds: Sequence[Sound] = ()
        self.positions: Floats = np.empty((0, 2))
        self._class_ids: Ints = np.empty(0, int)
        self._shapes: Ints = np.empty(0, int)
        self._faint: Bools = np.empty(0, bool)
        self._rows: dict[str, int] | None = None
        self._image: tuple[object, QImage] | None = None
        self.disableAutoRange()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.getViewBox().sigTransformChanged.connect(self._repaint)
        session.shown_changed.connect(self._repaint)

    def facts(self, row: int) -> list[str]:
        """What the plot says about a sound."""
        raise NotImplementedError

    def reveal(self, row: int) -> None:
        """For a plot that scrolls."""

    def draw_under(self, painter: QPainter) -> None:
        """Whatever lies under the points, in the scene's coordinates."""

    def draw_over(self, painter: QPainter) -> None:
        """Whatever lies over them."""

    def show_points(
        self, sounds: Sequence[Sound], positions: Floats, only: Sequence[int] = ()
    ) -> None:
        """`only` are the ids of a few classes that stand out, each in a shape of its own."""
        if sounds is not self.sounds:
            self.sounds, self._rows = sounds, None
            self._class_ids = np.array([sound.class_id or 0 for sound in sounds], int)
        self.positions, self._image = positions, None
        self._shapes = class_shapes(self._class_ids)
        if len(only) > len(set(class_shapes(np.array(only, int)).tolist())):
            for shape, class_id in enumerate(only):
                self._shapes[self._class_ids == class_id] = shape
        self._faint = ~np.isin(self._class_ids, only) & bool(only)
        self._repaint()

    @property
    def mapping(self) -> QTransform:
        """From the axes to the scene, whose units are pixels."""
        box = self.getViewBox()
        mapping: QTransform = box.childTransform() * box.sceneTransform()
        return mapping

    def _repaint(self) -> None:
        self.viewport().update()

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        """pyqtgraph's own points would take a tenth of a second with hundreds of classes."""
        box = self.getViewBox().sceneBoundingRect()
        area = box.toRect()
        state = area, self.mapping, self.devicePixelRatioF(), theme.colours()
        if self._image is None or self._image[0] != state:
            self._image = state, self._rendered(area)
        painter.save()
        painter.setClipRect(box)
        self.draw_under(painter)
        painter.drawImage(area.topLeft(), self._image[1])
        self.draw_over(painter)
        if (row := self.current) is not None:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.colours().text), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(self.mapping.map(QPointF(*self.positions[row])), 7, 7)
        painter.restore()

    def _rendered(self, area: QRect) -> QImage:
        ratio = self.devicePixelRatioF()
        raster = Raster(round(area.width() * ratio), round(area.height() * ratio))
        x, y = ((self._pixels() - area.topLeft().toTuple()) * ratio).T
        classes, places = np.unique(self._class_ids, return_inverse=True)
        table = np.array([rgb(theme.class_colour(each)) for each in classes.tolist()], int)
        faint, rest = self._faint, ~self._faint
        radius = ratio * (3 if rest.sum() < _MANY else 1.75)
        raster.stamp(x[faint], y[faint], rgb(theme.colours().border), 1.75 * ratio)
        raster.stamp(x[rest], y[rest], table[places[rest]], radius, self._shapes[rest])
        image = raster.image()
        image.setDevicePixelRatio(ratio)
        return image

    def pixel_of(self, row: int) -> QPoint:
        point: QPoint = self.mapFromScene(self.mapping.map(QPointF(*self.positions[row])))
        return point

    @property
    def current(self) -> int | None:
        """The window's shown sound, if it is here."""
        if self._rows is None:
            self._rows = {sound.path: row for row, sound in enumerate(self.sounds)}
        return self._rows.get(self.session.shown.path) if self.session.shown else None

    def _pixels(self) -> Floats:
        mapping = self.mapping
        return self.positions * (mapping.m11(), mapping.m22()) + (mapping.dx(), mapping.dy())

    def _row_at(self, pixel: QPoint) -> int | None:
        place, box = self.mapToScene(pixel), self.getViewBox().sceneBoundingRect()
        if not len(self.sounds) or not box.contains(place):
            return None
        away = np.hypot(*(self._pixels() - place.toTuple()).T) + self._faint * REACH / 2
        return int(away.argmin()) if away.min() <= REACH else None

    def _describe(self, row: int) -> list[str]:
        sound = self.sounds[row]
        return [sound.name, one_line(sound.label or ""), *self.facts(row)]

    def _play(self, row: int | None) -> None:
        if row is not None:
            self.session.select([self.sounds[row].id])
            self.session.audition(self.sounds[row].path)
            self.setAccessibleDescription(" · ".join(self._describe(row)))
            self.session.notify(self.accessibleDescription())
            self.picked.emit(row)

    def _search(self, row: int | None) -> None:
        if row is not None:
            self.session.ask(self.sounds[row].path, play=False)
            self.session.view_wanted.emit("browse")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._play(self._row_at(event.position().toPoint()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._search(self._row_at(event.position().toPoint()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over = self._row_at(event.position().toPoint()) is not None
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.PointingHandCursor if over else shapes.ArrowCursor)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_key = event.reason() == QContextMenuEvent.Reason.Keyboard
        if (row := self.current if by_key else self._row_at(event.pos())) is not None:
            self.session.select([self.sounds[row].id])
            self.session.show(self.sounds[row].path)
            self.reveal(row)
            self.session.actions.context_menu(self).popup(self.mapToGlobal(self.pixel_of(row)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        ends = (Qt.Key.Key_Home, Qt.Key.Key_End)
        if event.key() in ENTER:
            self._search(self.current)
        elif len(self.sounds) and event.key() in (*ARROWS, *ends):
            if (row := self._stepped(event.key())) is not None:
                self.reveal(row)
                self._play(row)
        else:
            event.ignore()

    def _stepped(self, key: int) -> int | None:
        """Sideways, every sound that stands out is met in turn; up and down, the nearest."""
        row, (step, down) = self.current, ARROWS.get(key, (0, 0))
        rows = np.flatnonzero(~self._faint | (np.arange(len(self.sounds)) == row))
        if row is not None and down:
            return self.above_or_below(rows, row, down)
        order = rows[np.argsort(self.positions[rows, 0], kind="stable")].tolist()
        if row is not None and step:
            return int(order[min(max(order.index(row) + step, 0), len(order) - 1)])
        return int(order[-1 if key in (Qt.Key.Key_End, Qt.Key.Key_Left) else 0])

    def above_or_below(self, among: Ints, row: int, down: int) -> int | None:
        found = towards(self._pixels()[among], int(np.searchsorted(among, row)), (0, down))
        return None if found is None else int(among[found])

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            row = self._row_at(event.pos())
            text = "" if row is None else "\n".join(self._describe(row))
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return bool(super().viewportEvent(event))
