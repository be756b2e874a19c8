"""The sounds along one feature, class by class, and along two features."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar

from soundbrowser.arrays import Floats, Ints
from soundbrowser.evaluation.separability import FeatureTable, quartiles
from soundbrowser.gui import theme
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.point_plot import PointPlot
from soundbrowser.gui.widgets.series import SYMBOLS
from soundbrowser.library.text import one_line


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


class _FeaturePlot(PointPlot):
    """Each class has a colour and a symbol, the same in both plots."""

    def __init__(self, session: Session, name: str, numeric: Sequence[str]) -> None:
        super().__init__(session, name, axisItems={side: _Numbers(side) for side in numeric})
        self.table: FeatureTable | None = None
        self._features: tuple[int, ...] = ()
        self._only: list[int] = []
        self.plotItem.setContentsMargins(4, 2, 14, 4)
        theme.follow(self._draw)

    def show_features(self, table: FeatureTable, features: Sequence[int], only: Ints) -> None:
        """`only` are the classes to stand out; none for all."""
        self.table, self._features, self._only = table, tuple(features), only.tolist()
        self._draw()

    def facts(self, row: int) -> list[str]:
        assert self.table
        names, values = self.table.names, self.table.values[row]
        return [f"{names[column]}: {values[column]:.4g}" for column in self._features]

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
        return not self._only or label in self._only

    def _symbol(self, label: int) -> str:
        return SYMBOLS[self._only.index(label) if label in self._only else label % len(SYMBOLS)]

    def _draw(self) -> None:
        if (table := self.table) is None:
            return
        labels = table.plan.labels
        looks = [
            (_faded(number, 210 if self._stands_out(label) else 28), self._symbol(label))
            for label, number in enumerate(class_ids(table))
        ]
        self.show_points(table.sounds, self._place(table), labels, looks)
        if self._only:
            self.faint = ~np.isin(labels, self._only)


class Distribution(_FeaturePlot):
    """A row for each class: its sounds, the middle half of them as a box, and their median."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Distribution in each class", ["bottom"])
        self.invertY()
        self.getAxis("left").setStyle(tickLength=0, hideOverlappingLabels=False)
        self._boxes, self._medians = (pg.BarGraphItem(x=[], height=0, width=0) for _ in range(2))
        self._boxes.setZValue(-1)
        self.addItem(self._boxes)
        self.addItem(self._medians)
        self.bar = QScrollBar()
        self.bar.setAccessibleName("Classes")
        """Scrolls the classes under the axis, which stays in view."""
        self.bar.valueChanged.connect(self._scroll)
        self.getViewBox().sigResized.connect(self._scroll)

    def show_features(self, table: FeatureTable, features: Sequence[int], only: Ints) -> None:
        is_new_pair = only.tolist() != self._only
        super().show_features(table, features, only)
        for label in only[::-1].tolist() if is_new_pair else ():
            self._reveal_class(label)

    def reveal(self, row: int) -> None:
        self._reveal_class(round(self.positions[row, 1]))

    def _reveal_class(self, label: int) -> None:
        self.bar.setValue(min(max(self.bar.value(), label + 1 - self.bar.pageStep()), label))

    def above_or_below(self, row: int, down: int) -> int | None:
        """The sound with the nearest value in the next class."""
        values, labels = self.positions[:, 0], self.positions[:, 1].round()
        rows = np.flatnonzero(labels == labels[row] + down)
        return int(rows[np.abs(values[rows] - values[row]).argmin()]) if len(rows) else None

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self.bar, event)

    def _scroll(self) -> None:
        count = len(self.table.plan.classes) if self.table else 1
        fitting = int(self.getViewBox().height() // self.fontMetrics().height())
        self.bar.setPageStep(shown := min(max(fitting, 1), count))
        self.bar.setMaximum(count - shown)
        self.bar.setVisible(shown < count)
        self.setYRange(self.bar.value() - 0.5, self.bar.value() + shown - 0.5, padding=0)

    def _place(self, table: FeatureTable) -> Floats:
        labels, classes, metrics = table.plan.labels, table.plan.classes, self.fontMetrics()
        values = self._along("bottom", table.values[:, self._features[0]])
        self.set_axis_title("bottom", table.names[self._features[0]])
        names = [
            metrics.elidedText(one_line(n), Qt.TextElideMode.ElideMiddle, 135) for n in classes
        ]
        self.getAxis("left").setTicks([list(enumerate(names))])
        self.getAxis("left").setWidth(max(map(metrics.horizontalAdvance, names)) + 8)
        self._scroll()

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


class Scatter(_FeaturePlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Two features against each other", ["bottom", "left"])
        self.getAxis("left").setWidth(62)
        self.getViewBox().sigResized.connect(self._name_upright_axis)

    def _name_upright_axis(self) -> None:
        if self.table:
            name, room = self.table.names[self._features[1]], int(self.getViewBox().height())
            self.set_axis_title(
                "left", self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, room)
            )

    def _place(self, table: FeatureTable) -> Floats:
        across, up = self._features
        self.set_axis_title("bottom", table.names[across])
        self._name_upright_axis()
        return np.column_stack(
            [
                self._along("bottom", table.values[:, across]),
                self._along("left", table.values[:, up]),
            ]
        )
