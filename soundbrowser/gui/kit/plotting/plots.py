"""pyqtgraph in the product's style."""

import html
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt

from soundbrowser.arrays import Floats
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.wording import clock

pg.setConfigOptions(imageAxisOrder="row-major")


@cache
def heat_colours() -> Any:
    """The colour map of every spectrogram."""
    return pg.colormap.get("magma")


class Plot(pg.PlotWidget):
    """A still plot that follows the theme. Subclasses recolour their items in `restyle`."""

    def __init__(self, name: str, *, bottom: str = "", left: str = "", **options: Any) -> None:
        super().__init__(enableMenu=False, **options)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # unless a subclass has a use for keys
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self._titles = {"bottom": bottom, "left": left}
        self._small = self.font()
        self._small.setPointSizeF(self._small.pointSizeF() - 1)
        theme.follow(self._restyle_frame)

    def set_axis_title(self, side: str, title: str) -> None:
        self._titles[side] = title
        self._restyle_frame()

    def _restyle_frame(self) -> None:
        self.setBackground(theme.colours().panel)
        for side in ("left", "bottom", "right", "top"):
            style_axis(self.getAxis(side), self._titles.get(side, ""))
            self.getAxis(side).setTickFont(self._small)


def style_axis(axis: Any, title: str = "") -> None:
    colours = theme.colours()
    axis.setPen(colours.border)
    axis.setTextPen(colours.muted)
    axis.enableAutoSIPrefix(False)
    if title:
        axis.setLabel(html.escape(title), color=colours.muted)


class TimeAxis(pg.AxisItem):
    """Seconds, or minutes and seconds. The unit is on each tick, so it needs no title."""

    def __init__(self) -> None:
        super().__init__("bottom")
        self.setStyle(maxTickLevel=0)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        wanted = max(maxVal - minVal, 1e-6) * 80 / max(size, 1)
        small = [step * 10.0**power for power in range(-5, 1) for step in (1, 2, 5)]
        steps = [*small, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600]
        return [
            (next((step for step in steps if step >= wanted), 3600 * math.ceil(wanted / 3600)), 0)
        ]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decimals = max(0, -math.floor(math.log10(spacing)))
        if self.range[1] >= 120:
            return [clock(value, decimals) for value in values]
        return [f"{value:.{decimals}f} s" for value in values]


class FrequencyAxis(pg.AxisItem):
    """For coordinates that are log2 of a frequency in Hz."""

    def tickValues(
        self, minVal: float, maxVal: float, size: float
    ) -> list[tuple[float, list[float]]]:
        low, high = sorted((minVal, maxVal))
        per_decade = size * math.log2(10) / max(high - low, 1e-6)
        is_upright = self.orientation in ("left", "right")
        steps = (1, 2, 5) if per_decade > (48 if is_upright else 110) else (1,)
        if is_upright:  # the plot's edge would cut a label at the very top
            high -= 5 * (high - low) / max(size, 1)
        places = np.log2([step * 10**power for power in range(1, 6) for step in steps])
        return [(1.0, [place for place in places.tolist() if low <= place <= high])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        hertz = [round(2**value) for value in values]
        return [f"{each // 1000}k" if each >= 1000 else str(each) for each in hertz]


def log_edges(frequencies: Floats) -> tuple[float, float]:
    """The lower and upper edge, in log2 Hz, of bands that are evenly spaced in log frequency."""
    low, high = np.log2(frequencies[[0, -1]])
    half = (high - low) / max(len(frequencies) - 1, 1) / 2
    return float(low - half), float(high + half)


class ColourBar(Plot):
    """The scale of a heat image, to stand on its right."""

    WIDTH = 62

    def __init__(self, unit: str = "dB") -> None:
        super().__init__(f"Colour scale in {unit}")
        self.setFixedWidth(self.WIDTH)
        self.hideAxis("left")
        self.hideAxis("bottom")
        self.showAxis("right")
        self.getAxis("right").setWidth(48)
        self.getAxis("right").setStyle(maxTickLevel=0)
        self.set_axis_title("right", unit)
        self._image = pg.ImageItem(np.linspace(0, 1, 256)[:, None], colorMap=heat_colours())
        self.addItem(self._image)

    def set_levels(self, low: float, high: float) -> None:
        self._image.setRect(0, low, 1, high - low)
        self.setRange(xRange=(0, 1), yRange=(low, high), padding=0)
