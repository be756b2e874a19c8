"""Plots in which every point is a sound that plays: one feature by class, and two features."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from soundbrowser.arrays import Floats, Ints
from soundbrowser.evaluation.separability import FeatureTable, quartiles
from soundbrowser.gui import theme
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.plots import Plot
from soundbrowser.gui.wording import tooltip
from soundbrowser.library.text import one_line

_REACH = 12
"""How near a click must be to a point, in pixels."""


def class_ids(table: FeatureTable) -> Ints:
    firsts = np.unique(table.plan.labels, return_index=True)[1]
    return np.array([table.sounds[row].class_id for row in firsts])


def _faded(class_id: int, alpha: int) -> QColor:
    colour = QColor(theme.class_colour(class_id))
    colour.setAlpha(alpha)
    return colour


class _Numbers(pg.AxisItem):
    """Plain numbers, also where the coordinates are their logarithms."""

    logarithmic = False

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        if not self.logarithmic:
            return [next(level for level in super().tickValues(low, high, size))]
        step = max(1, int(np.ceil((high - low) * 55 / max(size, 1))))
        return [(1.0, np.arange(np.ceil(low), high, step).tolist())]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [f"{10**v if self.logarithmic else round(v / spacing) * spacing:g}" for v in values]


class SoundPlot(Plot):
    """A click or an arrow key plays a sound; a double click or Enter searches from it."""

    def __init__(self, session: Session, name: str, numeric: Sequence[str]) -> None:
        super().__init__(name, axisItems={side: _Numbers(side) for side in numeric})
        self.session = session
        self.table: FeatureTable | None = None
        self.positions: Floats = np.empty((0, 2))
        self._features: tuple[int, ...] = ()
        self._only: Ints = np.empty(0, int)
        self._dots = pg.ScatterPlotItem(pen=None)
        self._ring = pg.ScatterPlotItem(brush=None, size=14)
        self.addItem(self._dots)
        self.addItem(self._ring)
        self.plotItem.setContentsMargins(4, 2, 14, 2)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        session.shown_changed.connect(self._mark_shown)
        theme.follow(self._draw)

    def show_features(self, table: FeatureTable, features: Sequence[int], only: Ints) -> None:
        """`only` are the classes to stand out; none for all."""
        self.table, self._features, self._only = table, tuple(features), only
        self._draw()

    def pixel_of(self, row: int) -> QPoint:
        point: QPoint = self.mapFromScene(
            self.getViewBox().mapViewToScene(QPointF(*self.positions[row]))
        )
        return point

    def _place(self, table: FeatureTable) -> Floats:
        """Sets up the axes, and returns each sound's position."""
        raise NotImplementedError

    def _along(self, side: str, values: Floats) -> Floats:
        """Coordinates on an axis: logarithmic where a few large values would squash the rest."""
        axis, positive = self.getAxis(side), values[values > 0]
        axis.logarithmic = bool(values.min() >= 0 and 0 < 25 * np.median(values) < values.max())
        if axis.logarithmic:
            values = np.log10(np.maximum(values, np.quantile(positive, 0.01)))
        axis.picture = None
        low, high = float(values.min()), float(values.max())
        margin = (high - low) * 0.04 or 1.0
        set_range = self.setXRange if side == "bottom" else self.setYRange
        set_range(low - margin, high + margin, padding=0)
        return values

    def _stands_out(self, label: int) -> bool:
        return not len(self._only) or label in self._only

    def _draw(self) -> None:
        if (table := self.table) is None:
            return
        self.positions = self._place(table)
        brushes = [
            pg.mkBrush(_faded(number, 200 if self._stands_out(label) else 28))
            for label, number in enumerate(class_ids(table))
        ]
        size = 6 if len(table.sounds) < 1500 else 4
        self._dots.setData(
            pos=self.positions, brush=[brushes[n] for n in table.plan.labels], size=size
        )
        self._mark_shown()

    def _shown_row(self) -> int | None:
        shown = self.session.shown
        paths = self.table.plan.paths if self.table else []
        return paths.index(shown.path) if shown and shown.path in paths else None

    def _mark_shown(self) -> None:
        row = self._shown_row()
        marked = self.positions[[] if row is None else [row]]
        self._ring.setData(pos=marked, pen=pg.mkPen(theme.colours().text, width=2))

    def _row_at(self, pixel: QPoint) -> int | None:
        if self.table is None:
            return None
        box = self.getViewBox()
        place = box.mapSceneToView(self.mapToScene(pixel))
        away = np.hypot(*((self.positions - (place.x(), place.y())) / box.viewPixelSize()).T)
        if len(self._only):
            away[~np.isin(self.table.plan.labels, self._only)] += _REACH / 2
        return int(away.argmin()) if away.min() <= _REACH else None

    def _play(self, row: int | None) -> None:
        if self.table and row is not None:
            self.session.select([self.table.sounds[row].id])
            self.session.audition(self.table.sounds[row].path)
            self.session.notify(self._describe(row).replace("\n", " · "))

    def _search(self, row: int | None) -> None:
        if self.table and row is not None:
            self.session.ask(self.table.sounds[row].path, play=False)
            self.session.view_wanted.emit("browse")

    def _describe(self, row: int) -> str:
        assert self.table
        sound, values = self.table.sounds[row], self.table.values[row]
        lines = [f"{self.table.names[column]}: {values[column]:.4g}" for column in self._features]
        return "\n".join([sound.name, one_line(sound.label or ""), *lines])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        row = self._row_at(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton:
            self._play(row)
        elif event.button() == Qt.MouseButton.RightButton and self.table and row is not None:
            self.session.select([self.table.sounds[row].id])
            self.session.show(self.table.sounds[row].path)
            self.session.actions.context_menu(self).popup(event.globalPosition().toPoint())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._search(self._row_at(event.position().toPoint()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over = self._row_at(event.position().toPoint()) is not None
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.PointingHandCursor if over else shapes.ArrowCursor)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self._shown_row()
        steps: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._search(row)
        elif self.table and (step := steps.get(event.key())):
            order = np.argsort(self.positions[:, 0], kind="stable").tolist()[::step]
            self._play(order[0 if row is None else min(order.index(row) + 1, len(order) - 1)])
        else:
            event.ignore()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            row = self._row_at(event.pos())
            text = "" if row is None else self._describe(row)
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return bool(super().viewportEvent(event))


class Distribution(SoundPlot):
    """A row for each class: its sounds, the middle half of them as a box, and their median."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Distribution in each class", ["bottom"])
        self.invertY()
        self.getAxis("left").setStyle(tickLength=0, hideOverlappingLabels=False)
        self._boxes, self._medians = (pg.BarGraphItem(x=[], height=0, width=0) for _ in range(2))
        self._boxes.setZValue(-1)
        self.addItem(self._boxes)
        self.addItem(self._medians)

    def _place(self, table: FeatureTable) -> Floats:
        labels, classes, metrics = table.plan.labels, table.plan.classes, self.fontMetrics()
        values = self._along("bottom", table.values[:, self._features[0]])
        self.set_axis_title("bottom", table.names[self._features[0]])
        names = [
            metrics.elidedText(one_line(n), Qt.TextElideMode.ElideMiddle, 135) for n in classes
        ]
        self.getAxis("left").setTicks([list(enumerate(names))])
        self.getAxis("left").setWidth(max(map(metrics.horizontalAdvance, names)) + 8)
        self.setYRange(-0.55, len(classes) - 0.45, padding=0)
        self.setMinimumHeight(len(classes) * (metrics.height() + 1) + 50)

        low, median, high = quartiles(values, labels).T
        rows = np.arange(len(classes))
        fills = [
            _faded(n, 60 if self._stands_out(k) else 14) for k, n in enumerate(class_ids(table))
        ]
        text, muted = theme.colours().text, theme.colours().border
        lines = [
            pg.mkPen(text if self._stands_out(label) else muted, width=2) for label in rows.tolist()
        ]
        self._boxes.setOpts(
            x=None,
            x0=low,
            x1=high,
            width=None,
            y=rows,
            height=0.8,
            brushes=fills,
            pen=pg.mkPen(None),
        )
        self._medians.setOpts(x=median, y=rows, height=0.8, pens=lines)
        jitter = np.random.default_rng(0).uniform(-0.27, 0.27, len(labels))
        return np.column_stack([values, labels + jitter])


class Scatter(SoundPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Two features against each other", ["bottom", "left"])
        self.getAxis("left").setWidth(58)

    def _place(self, table: FeatureTable) -> Floats:
        across, up = self._features
        self.set_axis_title("bottom", table.names[across])
        return np.column_stack(
            [
                self._along("bottom", table.values[:, across]),
                self._along("left", table.values[:, up]),
            ]
        )
