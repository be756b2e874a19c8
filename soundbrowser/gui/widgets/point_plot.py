"""A plot in which every point is a sound."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QHelpEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.gui import theme
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.picking import ENTER
from soundbrowser.gui.widgets.plots import Plot
from soundbrowser.gui.widgets.stepping import ARROWS, REACH, towards
from soundbrowser.gui.wording import tooltip
from soundbrowser.library.sounds import Sound
from soundbrowser.library.text import one_line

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
        self.faint: Bools = np.empty(0, bool)
        """The points that give way to the others under the pointer."""
        self._rows: dict[str, int] = {}
        self._dots = pg.ScatterPlotItem(pen=None)
        self._ring = pg.ScatterPlotItem(brush=None, size=14)
        self.addItem(self._dots)
        self.addItem(self._ring)
        self.disableAutoRange()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        session.shown_changed.connect(self._mark_shown)

    def facts(self, row: int) -> list[str]:
        """What the plot says about a sound."""
        raise NotImplementedError

    def reveal(self, row: int) -> None:
        """For a plot that scrolls."""

    def show_points(
        self,
        sounds: Sequence[Sound],
        positions: Floats,
        kinds: Ints,
        looks: Sequence[tuple[QColor, str]],
    ) -> None:
        """Each sound's kind is its place in `looks`, which are colours and symbols."""
        self.sounds, self.positions = sounds, positions
        self.faint = np.zeros(len(sounds), bool)
        self._rows = {sound.path: row for row, sound in enumerate(sounds)}
        brushes = [pg.mkBrush(colour) for colour, _ in looks]
        self._dots.setData(
            pos=positions,
            brush=[brushes[kind] for kind in kinds.tolist()],
            symbol=[looks[kind][1] for kind in kinds.tolist()],
            size=7 if len(sounds) < _MANY else 4,
        )
        self._mark_shown()

    def pixel_of(self, row: int) -> QPoint:
        place = self.getViewBox().mapViewToScene(QPointF(*self.positions[row]))
        point: QPoint = self.mapFromScene(place)
        return point

    @property
    def current(self) -> int | None:
        """The window's shown sound, if it is here."""
        return self._rows.get(self.session.shown.path) if self.session.shown else None

    def _mark_shown(self) -> None:
        marked = self.positions[[] if self.current is None else [self.current]]
        self._ring.setData(pos=marked, pen=pg.mkPen(theme.colours().text, width=2))

    def _pixels(self) -> Floats:
        mapping = self.getViewBox().childGroup.sceneTransform()
        return self.positions * (mapping.m11(), mapping.m22()) + (mapping.dx(), mapping.dy())

    def _row_at(self, pixel: QPoint) -> int | None:
        place, box = self.mapToScene(pixel), self.getViewBox().sceneBoundingRect()
        if not len(self.sounds) or not box.adjusted(-4, -4, 4, 4).contains(place):
            return None
        away = np.hypot(*(self._pixels() - place.toTuple()).T) + self.faint * REACH / 2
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

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QContextMenuEvent):  # a scroll area drops the keyboard's
            self.contextMenuEvent(event)
            return True
        return bool(super().event(event))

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
        """Sideways, every sound is met in turn; up and down, the nearest."""
        order = np.argsort(self.positions[:, 0], kind="stable").tolist()
        if self.current is None or key not in ARROWS:
            return int(order[-1 if key in (Qt.Key.Key_End, Qt.Key.Key_Left) else 0])
        if step := ARROWS[key][0]:
            return int(order[min(max(order.index(self.current) + step, 0), len(order) - 1)])
        return self.above_or_below(self.current, ARROWS[key][1])

    def above_or_below(self, row: int, down: int) -> int | None:
        return towards(self._pixels(), row, (0, down))

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            row = self._row_at(event.pos())
            text = "" if row is None else "\n".join(self._describe(row))
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return bool(super().viewportEvent(event))
