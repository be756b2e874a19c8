"""The sounds along one feature, class by class, and along two features."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication, QScrollBar

from soundbrowser.arrays import Floats, Ints
from soundbrowser.evaluation.studies.separability import FeatureTable, quartiles
from soundbrowser.gui.kit import theme
from soundbrowser.gui.parts.point_plot import PointPlot
from soundbrowser.gui.state.session import Session
from soundbrowser.library.basics.text import one_line

_WIDEST_NAME = 135


def class_ids(table: FeatureTable) -> Ints:
    firsts = np.unique(table.plan.labels, return_index=True)[1]
    return np.array([table.sounds[row].class_id for row in firsts])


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
    def __init__(self, session: Session, name: str, numeric: Sequence[str]) -> None:
        super().__init__(session, name, axisItems={side: _Numbers(side) for side in numeric})
        self.table: FeatureTable | None = None
        self._features: tuple[int, ...] = ()
        self._only: list[int] = []
        self._ids_of_classes: Ints = np.empty(0, int)
        self.plotItem.setContentsMargins(4, 2, 14, 4)

    def show_features(self, table: FeatureTable, features: Sequence[int], only: Ints) -> None:
        """`only` are the classes to stand out; none for all."""
        self.table, self._features, self._only = table, tuple(features), only.tolist()
        self._ids_of_classes = class_ids(table)
        self.show_points(table.sounds, self._place(table), self._ids_of_classes[only].tolist())

    def set_axis_title(self, side: str, title: str) -> None:
        super().set_axis_title(side, title)
        self.getAxis(side).resizeEvent()  # pyqtgraph centres a title only then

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


class Distribution(_FeaturePlot):
    """A row for each class: its sounds, the middle half of them as a box, and their median."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Distribution in each class", ["bottom"])
        self.invertY()
        self.getAxis("left").setStyle(tickLength=0, hideOverlappingLabels=False)
        self.bar = QScrollBar()
        """Scrolls the classes under the axis, which stays in view."""
        self.bar.setAccessibleName("Classes")
        self.bar.valueChanged.connect(self._scroll)
        self.getViewBox().sigResized.connect(self._scroll)

    def show_features(self, table: FeatureTable, features: Sequence[int], only: Ints) -> None:
        is_new_pair = only.tolist() != self._only
        if table is not self.table:
            self._name_classes(table.plan.classes)
        super().show_features(table, features, only)
        for label in only[::-1].tolist() if is_new_pair else ():
            self._reveal_class(label)

    def reveal(self, row: int) -> None:
        self._reveal_class(round(self.positions[row, 1]))

    def _reveal_class(self, label: int) -> None:
        self.bar.setValue(min(max(self.bar.value(), label + 1 - self.bar.pageStep()), label))

    def above_or_below(self, among: Ints, row: int, down: int) -> int | None:
        """The sound with the nearest value in the next class."""
        classes_on = (self.positions[among, 1].round() - round(self.positions[row, 1])) * down
        if not (classes_on > 0).any():
            return None
        rows = among[classes_on == classes_on[classes_on > 0].min()]
        return int(rows[np.abs(self.positions[rows, 0] - self.positions[row, 0]).argmin()])

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self.bar, event)

    def _boxes(self) -> Iterator[tuple[int, QRectF, float]]:
        """Of the classes in view: the label, the box and the median's place, in pixels."""
        if self.table is None:
            return
        mapping, first, labels = self.mapping, self.bar.value(), self.table.plan.labels
        in_view = (labels >= first) & (labels < first + self.bar.pageStep())
        found = quartiles(self.positions[in_view, 0], labels[in_view])
        for label, (low, median, high) in enumerate(found.tolist(), first):
            box = mapping.mapRect(QRectF(low, label - 0.42, high - low, 0.84))
            yield label, box, mapping.map(QPointF(median, label)).x()

    def draw_under(self, painter: QPainter) -> None:
        for label, box, _ in self._boxes():
            fill = QColor(theme.class_colour(self._ids_of_classes[label]))
            fill.setAlpha(60 if self._stands_out(label) else 14)
            painter.fillRect(box, fill)

    def draw_over(self, painter: QPainter) -> None:
        for label, box, median in self._boxes():
            if self._stands_out(label):
                line = QRectF(median - 1, box.top(), 2, box.height())
                painter.fillRect(line, QColor(theme.colours().text))

    def _scroll(self) -> None:
        count = len(self.table.plan.classes) if self.table else 1
        fitting = int(self.getViewBox().height() // self.fontMetrics().height())
        self.bar.setPageStep(shown := min(max(fitting, 1), count))
        self.bar.setMaximum(count - shown)
        self.bar.setVisible(shown < count)
        self.setYRange(self.bar.value() - 0.5, self.bar.value() + shown - 0.5, padding=0)

    def _name_classes(self, classes: Sequence[str]) -> None:
        metrics, middle = self.fontMetrics(), Qt.TextElideMode.ElideMiddle
        names = [metrics.elidedText(one_line(name), middle, _WIDEST_NAME) for name in classes]
        self.getAxis("left").setTicks([list(enumerate(names))])
        self.getAxis("left").setWidth(max(map(metrics.horizontalAdvance, names)) + 8)

    def _place(self, table: FeatureTable) -> Floats:
        labels, values = (
            table.plan.labels,
            self._along("bottom", table.values[:, self._features[0]]),
        )
        self.set_axis_title("bottom", table.names[self._features[0]])
        self._scroll()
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
