"""How often each sound is among the others' first matches, and the histogram of that."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from soundbrowser.arrays import Floats, Ints
from soundbrowser.evaluation.hubness import LIST_LENGTH, Hubness
from soundbrowser.gui import theme
from soundbrowser.gui.compare.state import side_colour
from soundbrowser.gui.widgets.controls import ElidedLabel, column
from soundbrowser.gui.widgets.plots import Plot

_REACH = 10
"""In pixels: how near a click must be to a point."""
_OCCURRENCE = f"{LIST_LENGTH}-occurrence"


class OccurrencePlot(Plot):
    """A point per sound, class by class."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Occurrences", bottom="Sounds, class by class", left=_OCCURRENCE)
        self.getAxis("bottom").setTicks([[]])
        self.getAxis("left").setStyle(maxTickLevel=0)
        self.sounds: Ints = np.empty(0, int)
        self.heights: Floats = np.empty(0)
        self._class_ids: list[int | None] = []
        self._points = pg.ScatterPlotItem(pen=None, size=5)
        self._fair = pg.InfiniteLine(LIST_LENGTH, angle=0)
        self._ring = pg.ScatterPlotItem(brush=None, size=12)
        for item in (self._fair, self._points, self._ring):
            self.addItem(item)
        theme.follow(self._restyle)

    def show_occurrences(
        self, occurrences: Floats, labels: Ints, class_ids: Sequence[int | None], top: float
    ) -> None:
        order = np.argsort(labels, kind="stable")
        self.sounds = order[~np.isnan(occurrences[order])]
        self.heights = occurrences[self.sounds]
        self._class_ids = [class_ids[label] for label in labels[self.sounds]]
        self.setRange(xRange=(0, len(self.sounds)), yRange=(0, top), padding=0.03)
        self._ring.clear()
        self._restyle()

    def _restyle(self) -> None:
        brushes = {each: pg.mkBrush(theme.class_colour(each)) for each in set(self._class_ids)}
        self._points.setData(
            np.arange(len(self.sounds)),
            self.heights,
            brush=[brushes[each] for each in self._class_ids],
        )
        self._fair.setPen(pg.mkPen(theme.colours().muted, style=Qt.PenStyle.DashLine))
        self._ring.setPen(pg.mkPen(theme.colours().text, width=1.5))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not len(self.sounds):
            return
        box = self.getViewBox()
        point = box.mapSceneToView(self.mapToScene(event.position().toPoint()))
        across, up = box.viewPixelSize()
        pixels = np.hypot(
            (np.arange(len(self.sounds)) - point.x()) / across, (self.heights - point.y()) / up
        )
        if pixels[nearest := int(pixels.argmin())] <= _REACH:
            self._ring.setData([nearest], [self.heights[nearest]])
            self.picked.emit(int(self.sounds[nearest]))


class HubPlots(QWidget):
    def __init__(self, side: int) -> None:
        super().__init__()
        self._side = side
        self.occurrences = OccurrencePlot()
        self.histogram = Plot("Histogram of occurrences", bottom=_OCCURRENCE, left="Sounds")
        for axis in ("left", "bottom"):
            self.histogram.getAxis(axis).setStyle(maxTickLevel=0)
        for plot in (self.occurrences, self.histogram):
            plot.getAxis("left").setWidth(46)
        self._bars = pg.BarGraphItem(x0=[0], x1=[1], height=[0])
        self.histogram.addItem(self._bars)
        self.caption = ElidedLabel(role="muted")
        self.setLayout(
            column(self.occurrences, self.histogram, self.caption, margins=(8, 4), spacing=0)
        )
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        self._bars.setOpts(brush=side_colour(self._side), pen=pg.mkPen(None))

    def show_hubness(
        self, hubness: Hubness, labels: Ints, class_ids: Sequence[int | None], top: float
    ) -> None:
        """`top` is the largest occurrence on show, so that two sides share their scales."""
        self.occurrences.show_occurrences(hubness.occurrences, labels, class_ids, top)
        counts, edges = hubness.histogram()
        self._bars.setOpts(x0=edges[:-1], x1=edges[1:] - 0.08 * edges[1], height=counts)
        self.histogram.setRange(
            xRange=(0, top + edges[1]), yRange=(0, 1.05 * counts.max()), padding=0.01
        )
        self.caption.setText(f"Skewness {hubness.skewness:.2f} · above 1 means strong hubs")
