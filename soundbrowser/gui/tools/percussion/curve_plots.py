"""Accuracy against the MFCC orders and against the tree's depth, around the user's choice."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import Plot
from soundbrowser.gui.kit.plotting.series import Swatch, plot_pen, series_pen
from soundbrowser.gui.kit.widgets.controls import STRETCH, column, label, panel, row
from soundbrowser.models.percussion.curves import FROM_THE_FIRST, HIGHEST_ORDER, THREES, Curves
from soundbrowser.models.percussion.fitting import MOST_LEVELS

Orders = tuple[int, int]
Line = dict[int, float]


def orders_text(orders: Orders) -> str:
    return "–".join(map(str, dict.fromkeys(orders)))


class LinePlot(QWidget):
    """Up to two named lines, and a ring around the chosen point."""

    def __init__(self, name: str, bottom: str, ticks: Sequence[int]) -> None:
        super().__init__()
        self.plot = Plot(name, bottom=bottom, left="Balanced accuracy (%)")
        self.plot.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a screen reader then gives its figures
        self.plot.setFixedSize(350, 200)
        self.plot.plotItem.setContentsMargins(4, 4, 12, 4)
        self.plot.showGrid(y=True, alpha=0.5)
        self.plot.getAxis("bottom").setTicks([[(tick, str(tick)) for tick in ticks]])
        self.plot.getAxis("left").setTicks([[(tick, str(tick)) for tick in range(0, 101, 10)]])
        self.plot.setXRange(ticks[0], ticks[-1], padding=0.04)
        self.lines: dict[str, Line] = {}
        self.chosen = (0, 0.0)
        self._keys = [(Swatch(number), label(role="muted")) for number in range(2)]
        legend = row(*(row(*key) for key in self._keys), STRETCH, margins=(10, 6), spacing=16)
        self.setLayout(column(panel(column(legend, self.plot, spacing=0))))
        theme.follow(self._draw)

    def show_lines(self, lines: dict[str, Line], chosen: tuple[int, float], lowest: float) -> None:
        self.lines, self.chosen = lines, chosen
        for (swatch, words), name in zip(self._keys, [*lines, ""], strict=False):
            swatch.setVisible(bool(name))
            words.setText(name)
        spoken = (
            f"{name}: " + ", ".join(f"{x}: {share:.0%}" for x, share in line.items())
            for name, line in lines.items()
        )
        self.plot.setAccessibleDescription(". ".join(spoken))
        self.plot.setYRange(100 * lowest, 100, padding=0.05)
        self._draw()

    def _draw(self) -> None:
        self.plot.clear()
        for number, line in enumerate(self.lines.values()):
            percent = 100 * np.array(list(line.values()))
            self.plot.plot(list(line), percent, pen=series_pen(number), antialias=True)
        if self.lines:
            ring = {"symbolPen": plot_pen(theme.colours().text, 2), "symbolBrush": None}
            self.plot.plot([self.chosen[0]], [100 * self.chosen[1]], symbol="o", **ring)


class CurvePlots(QWidget):
    def __init__(self, papers: Orders) -> None:
        super().__init__()
        self._papers = papers
        self.by_orders = LinePlot(
            "Accuracy against the MFCC orders", "Highest MFCC order", range(1, HIGHEST_ORDER + 1)
        )
        self.by_depth = LinePlot(
            "Accuracy against the tree's depth", "Tree levels", [1, *range(5, MOST_LEVELS + 1, 5)]
        )
        self.setLayout(row(self.by_orders, self.by_depth, spacing=10))

    def show_curves(self, curves: Curves, orders: Orders, levels: int) -> None:
        lowest = min(0.5, *(float(curve.min()) for curve in curves.by_orders.values()))
        accuracy = curves.accuracy(orders, levels)
        by_orders = {
            name: {each[1]: curves.accuracy(each, levels) for each in choices}
            for name, choices in (("Three orders", THREES), ("All from the first", FROM_THE_FIRST))
        }
        by_depth = {
            f"MFCC {orders_text(each)}": dict(enumerate(curves.by_orders[each].tolist(), 1))
            for each in (orders, self._papers)
        }
        self.by_orders.show_lines(by_orders, (orders[1], accuracy), lowest)
        self.by_depth.show_lines(by_depth, (levels, accuracy), lowest)
