"""Accuracy against the number of features."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor

from soundbrowser.arrays import Ints
from soundbrowser.evaluation.studies.rankings_curve import Curve
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import Plot
from soundbrowser.gui.kit.plotting.series import plot_pen, series_colour, series_pen

_SYMBOLS = ("o", "t1", "s")


class CurvePlot(Plot):
    """A single curve also gets its figures, and a band for the spread over the folds."""

    def __init__(self) -> None:
        super().__init__(
            "Accuracy against the number of features",
            bottom="Number of best features",
            left="Accuracy (%)",
        )
        self._curves: Sequence[Curve] = ()
        self.plotItem.setContentsMargins(8, 4, 20, 4)
        self.showGrid(y=True, alpha=0.5)
        self.getAxis("left").setTicks([[(share, str(share)) for share in range(0, 101, 20)]])
        theme.follow(self._draw)

    def show_curves(self, curves: Sequence[Curve]) -> None:
        self._curves = curves
        points = zip(curves[0].counts.tolist(), curves[0].accuracy, strict=True)
        self.setAccessibleDescription(", ".join(f"{n}: {share:.1%}" for n, share in points))
        self._draw()

    def _draw(self) -> None:
        self.clear()
        if not self._curves:
            return
        colours = theme.colours()
        counts = max((curve.counts for curve in self._curves), key=len)
        self.getAxis("bottom").setTicks([[(np.log2(n), str(n)) for n in counts[_spaced(counts)]]])
        self.setRange(xRange=(-0.2, np.log2(counts[-1]) + 0.2), yRange=(0, 107), padding=0)
        dashed = plot_pen(colours.muted, dashes=(4, 4))
        words = {"color": colours.muted, "position": 0.98, "anchors": [(1, 1), (1, 1)]}
        self.addItem(
            pg.InfiniteLine(
                100 * self._curves[0].chance,
                0,
                dashed,
                label="Always guessing the largest class",
                labelOpts=words,
            )
        )
        for number, curve in enumerate(self._curves):
            colour = series_colour(number)
            if len(self._curves) == 1:
                self._annotate(curve, colour)
            self.plot(
                np.log2(curve.counts),
                100 * curve.accuracy,
                pen=series_pen(number),
                symbol=_SYMBOLS[number],
                symbolSize=7,
                symbolBrush=colour,
                symbolPen=None,
                antialias=True,
            )

    def _annotate(self, curve: Curve, colour: str) -> None:
        x = np.log2(curve.counts)
        low, high = (100 * np.clip(curve.accuracy + s * curve.spread, 0, 1) for s in (-1, 1))
        fill = QColor(colour)
        fill.setAlpha(40)
        self.addItem(pg.FillBetweenItem(pg.PlotCurveItem(x, low), pg.PlotCurveItem(x, high), fill))
        for place in _spaced(curve.counts):
            text = f"{100 * curve.accuracy[place]:.1f}"
            figure = pg.TextItem(text, theme.colours().text, anchor=(0.5, 1))
            figure.setPos(x[place], high[place])
            self.addItem(figure)


def _spaced(counts: Ints) -> list[int]:
    """The places that have room for a label; always the last."""
    x = np.log2(counts)
    places = [len(x) - 1]
    for place in reversed(range(len(x) - 1)):
        if x[places[-1]] - x[place] > x[-1] / 30:
            places.append(place)
    return places[::-1]
