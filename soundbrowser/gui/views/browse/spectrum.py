"""The query's spectrum, with a match's laid over it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from soundbrowser.arrays import Floats
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import FrequencyAxis, Plot
from soundbrowser.gui.kit.plotting.series import plot_pen
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, row

Curve = tuple[Floats, Floats]
"""Frequencies in Hz, and levels in dB."""

_RANGE_DB = 90


class Spectra(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot("Spectrum", bottom="Hz", axisItems={"bottom": FrequencyAxis("bottom")})
        # On the right, away from the spectrogram's colour scale.
        self.plot.hideAxis("left")
        self.plot.showAxis("right")
        self.plot.set_axis_title("right", "dB")
        self.plot.getPlotItem().layout.setContentsMargins(8, 1, 1, 1)
        self.plot.showGrid(x=True, y=True, alpha=0.5)
        self.plot.getAxis("right").setStyle(maxTickLevel=0)
        self.plot.getAxis("right").setTickSpacing(20, 20)
        # Fixed, since an axis that finds its own size has the plot painted twice.
        self.plot.getAxis("right").setWidth(50)
        self.query, self.match = pg.PlotCurveItem(antialias=True), pg.PlotCurveItem(antialias=True)
        self.plot.addItem(self.query)
        self.plot.addItem(self.match)
        self.caption = ElidedLabel(role="muted")
        self._query_key, self._match_key = ElidedLabel("▄ Query"), ElidedLabel("─ Match")
        head = row(self.caption, self._query_key, self._match_key, margins=(8, 5))
        head.setStretchFactor(self.caption, 1)
        for key in (self._query_key, self._match_key):
            key.setFixedWidth(key.sizeHint().width())
        self.setLayout(column(head, self.plot, spacing=0))
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        colours = theme.colours()
        fill = QColor(colours.accent)
        fill.setAlpha(50)
        self.query.setPen(plot_pen(colours.accent))
        self.query.setBrush(fill)
        self.match.setPen(plot_pen(colours.second))
        self._query_key.setStyleSheet(f"color: {colours.accent}")
        self._match_key.setStyleSheet(f"color: {colours.second}")

    def draw(self, caption: str, query: Curve | None, match: Curve | None, loudest: float) -> None:
        self.caption.setText(caption)
        top = max(10 * np.ceil(loudest / 10) + 5, -120.0 + _RANGE_DB)
        for item, key, curve in (
            (self.query, self._query_key, query),
            (self.match, self._match_key, match),
        ):
            item.setVisible(curve is not None)
            key.setVisible(curve is not None)
            if curve:
                item.setData(np.log2(curve[0]), curve[1])
        self.query.setFillLevel(-140)
        if hertz := [curve[0] for curve in (query, match) if curve]:
            across = np.log2([min(each[0] for each in hertz), max(each[-1] for each in hertz)])
            self.plot.setRange(xRange=across.tolist(), yRange=(top - _RANGE_DB, top), padding=0)
