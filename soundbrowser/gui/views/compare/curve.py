"""Li's weighted score against the number of matches."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QWidget

from soundbrowser.evaluation.comparing.result import Result
from soundbrowser.evaluation.comparing.retrieval import CURVE_LENGTH
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import Plot
from soundbrowser.gui.kit.plotting.series import Swatch, series_pen
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, row
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.views.compare.state import SIDES

_SHARES_TIP = (
    "The share of a sound's own class in its first match, in its first five, and in as many as "
    "that class has sounds."
)


class RetrievalCurve(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot("Retrieval curve", bottom="Matches looked at", left="Weighted score")
        self.plot.setToolTip(
            tooltip(
                "Matches of the query's own class add to the score, early ones most. "
                "A list with the whole class on top reaches 1."
            )
        )
        self.plot.setRange(xRange=(0, CURVE_LENGTH), yRange=(0, 1), padding=0.03)
        self.plot.plotItem.setContentsMargins(0, 2, 8, 0)
        self.plot.showGrid(y=True, alpha=0.35)
        for side in ("left", "bottom"):
            self.plot.getAxis(side).setStyle(maxTickLevel=0)
        self.plot.getAxis("left").setTicks([[(n / 5, f"{n / 5:.1f}") for n in range(6)]])
        self.plot.getAxis("left").setWidth(46)
        self.lines = [self.plot.plot(antialias=True) for _ in SIDES]
        self.captions = [ElidedLabel(role="muted") for _ in SIDES]
        self._swatches = [Swatch(side) for side in range(len(SIDES))]
        for caption in self.captions:
            caption.setToolTip(tooltip(_SHARES_TIP))
        keys = map(row, self._swatches, self.captions)
        self.setLayout(column(self.plot, *keys, margins=(8, 6), spacing=2))
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        for side, line in enumerate(self.lines):
            line.setPen(series_pen(side))

    def show_results(self, results: Sequence[Result]) -> None:
        for side, (line, caption) in enumerate(zip(self.lines, self.captions, strict=True)):
            line.setVisible(side < len(results))
            caption.setVisible(side < len(results))
            self._swatches[side].setVisible(len(results) > 1)
            if side < len(results):
                found = results[side].retrieval
                line.setData(np.arange(1, CURVE_LENGTH + 1), found.weighted_score)
                text = (
                    f"1-NN {found.knn_accuracy(1):.0%} · 5-NN {found.knn_accuracy(5):.0%} · "
                    f"R-precision {found.r_precision:.0%}"
                )
                caption.setText(f"{SIDES[side]}:  {text}" if len(results) > 1 else text)
