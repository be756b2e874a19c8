"""How often each sound is among the others' first matches, and the histogram of that."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QBoxLayout, QWidget

from soundbrowser.arrays import Ints
from soundbrowser.evaluation.comparing.compare import Comparison
from soundbrowser.evaluation.comparing.hubness import Hubness
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import Plot
from soundbrowser.gui.kit.plotting.series import series_colour
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, row
from soundbrowser.gui.parts.point_plot import PointPlot
from soundbrowser.gui.state.session import Session


def _occurrence(length: int) -> str:
    return f"Times in a top {length}"


class OccurrencePlot(PointPlot):
    """A point per sound, class by class."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, "Occurrences of each sound", bottom="Sounds, class by class")
        self.getAxis("bottom").setTicks([[]])
        self._length = 0
        self.numbers: Ints = np.empty(0, int)
        """Each point's place among the comparison's sounds."""

    def show_occurrences(self, hubness: Hubness, comparison: Comparison, top: float) -> None:
        occurrences, self._length = hubness.occurrences, hubness.length
        self.set_axis_title("left", _occurrence(hubness.length))
        order = np.argsort(comparison.plan.labels, kind="stable")
        self.numbers = order[~np.isnan(occurrences[order])]
        self.setRange(xRange=(0, len(self.numbers)), yRange=(0, 1.04 * top), padding=0.03)
        self.show_points(
            [comparison.sounds[number] for number in self.numbers.tolist()],
            np.column_stack([np.arange(len(self.numbers)), occurrences[self.numbers]]),
        )

    def facts(self, row: int) -> list[str]:
        return [f"{_occurrence(self._length)}: {self.positions[row, 1]:.0f}"]

    def draw_under(self, painter: QPainter) -> None:
        """The fair share."""
        painter.setPen(QPen(QColor(theme.colours().muted), 1, Qt.PenStyle.DashLine))
        height = self.mapping.map(QPointF(0, self._length)).y()
        painter.drawLine(QPointF(0, height), QPointF(self.width(), height))


class HubPlots(QWidget):
    def __init__(self, session: Session, side: int) -> None:
        super().__init__()
        self._side = side
        self.occurrences = OccurrencePlot(session)
        self.histogram = Plot("Histogram of occurrences", left="Sounds")
        for plot in (self.occurrences, self.histogram):
            plot.plotItem.setContentsMargins(4, 4, 4, 3)
            plot.getAxis("left").setWidth(52)
            for axis in ("left", "bottom"):
                plot.getAxis(axis).setStyle(maxTickLevel=0)
        self._bars = pg.BarGraphItem(x0=[0], x1=[1], height=[0])
        self.histogram.addItem(self._bars)
        self.caption = ElidedLabel(role="muted")
        self.caption.setIndent(4)
        self._plots = row(self.occurrences, self.histogram, spacing=0)
        self._plots.setStretch(0, 5)
        self._plots.setStretch(1, 4)
        self.setLayout(column(self._plots, self.caption, margins=(4, 4), spacing=2))
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        self._bars.setOpts(brush=series_colour(self._side), pen=pg.mkPen(None))

    def show_hubness(
        self,
        hubness: Hubness,
        comparison: Comparison,
        top: float,
        *,
        narrow: bool,
    ) -> None:
        """`top` is the largest occurrence on show, so that two sides share their scales."""
        ways = QBoxLayout.Direction
        self._plots.setDirection(ways.TopToBottom if narrow else ways.LeftToRight)
        self.occurrences.show_occurrences(hubness, comparison, top)
        counts, edges = hubness.histogram()
        self._bars.setOpts(x0=edges[:-1], x1=edges[1:] - 0.08 * edges[1], height=counts)
        self.histogram.setRange(
            xRange=(0, top + edges[1]), yRange=(0, 1.05 * counts.max()), padding=0.01
        )
        self.histogram.set_axis_title("bottom", _occurrence(hubness.length))
        meaning = "above 1 means strong hubs"
        if hubness.is_crowded:
            meaning = f"a top {hubness.length} holds most of these sounds, so no hub stands out"
        self.caption.setText(f"Skewness {hubness.skewness:.2f} · {meaning}")
