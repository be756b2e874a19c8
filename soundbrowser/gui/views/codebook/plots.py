"""The plots that the Codebook view is made of."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from soundbrowser.arrays import Floats
from soundbrowser.features.seyerlehner.cent_bands import BANDS, EDGES
from soundbrowser.gui.kit.plotting.plots import FrequencyAxis, Plot, heat_colours
from soundbrowser.gui.kit.plotting.pooling import pooled

_AXIS_WIDTH = 50
_LOWEST, _HIGHEST = np.log2(EDGES[[0, -1]]).tolist()


class Strip(Plot):
    """A plot that zooms and pans sideways, reports clicks, and can mark a place."""

    clicked = Signal(float)

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options)
        self.setMouseEnabled(True, False)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumHeight(56)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.getAxis("left").setWidth(_AXIS_WIDTH)
        self.plotItem.layout.setContentsMargins(0, 5, 0, 0)  # room for the top tick's text
        self.disableAutoRange()
        self.scene().sigMouseClicked.connect(self._click)

    def sizeHint(self) -> Any:
        return self.minimumSize()

    def add_marker(self) -> Any:
        line = pg.InfiniteLine(angle=90)
        line.setZValue(10)
        line.hide()
        self.addItem(line, ignoreBounds=True)
        return line

    def _click(self, event: Any) -> None:
        box = self.getViewBox()
        inside = box.sceneBoundingRect().contains(event.scenePos())
        if inside and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit(box.mapSceneToView(event.scenePos()).x())


def place(marker: Any, x: float | None) -> None:
    marker.setVisible(x is not None)
    if x is not None:
        marker.setValue(x)


def key_step(key: int, small: float, span: float) -> float:
    """How far a key moves a marker along strips that show `span`; 0 for any other key."""
    keys = Qt.Key
    steps: dict[int, float] = {
        keys.Key_Left: -small,
        keys.Key_Right: small,
        keys.Key_PageUp: -max(span / 10, small),
        keys.Key_PageDown: max(span / 10, small),
        keys.Key_Home: -np.inf,
        keys.Key_End: np.inf,
    }
    return steps.get(key, 0.0)


class Linked:
    """Strips that show the same range, whichever is zoomed."""

    def __init__(self, *strips: Strip) -> None:
        self._strips, self._extent = strips, (0.0, 1.0)
        self.anchor: float | None = None
        """The place that stays still in a zoom by key."""
        for strip in strips:
            strip.getViewBox().sigXRangeChanged.connect(lambda _, shown: self._show(*shown))

    @property
    def shown(self) -> tuple[float, float]:
        left, right = self._strips[0].viewRange()[0]
        return left, right

    @property
    def span(self) -> float:
        return self.shown[1] - self.shown[0]

    def add_markers(self) -> list[Any]:
        return [strip.add_marker() for strip in self._strips]

    def set_extent(self, left: float, right: float, narrowest: float) -> None:
        self._extent = left, right
        # One strip's old limits would pull the others back.
        for strip in self._strips:
            strip.setLimits(xMin=None, xMax=None, minXRange=None)
        for strip in self._strips:
            strip.setLimits(xMin=left, xMax=right, minXRange=min(narrowest, right - left))
        self.show_all()

    def show_all(self) -> None:
        self._show(*self._extent)

    def zoom(self, steps: int) -> None:
        (left, right), still, factor = self.shown, self.anchor, 0.5**steps
        if still is None or not left <= still <= right:
            still = (left + right) / 2
        self._ask_for(still - (still - left) * factor, still + (right - still) * factor)

    def reveal(self, x: float) -> None:
        if not self.shown[0] <= x <= self.shown[1]:
            self._ask_for(x - self.span / 2, x + self.span / 2)

    def _ask_for(self, left: float, right: float) -> None:
        """The first strip holds the range to its limits, and the others follow."""
        self._strips[0].getViewBox().setXRange(left, right, padding=0)

    def _show(self, left: float, right: float) -> None:
        for strip in self._strips:
            if not np.allclose(strip.viewRange()[0], (left, right), rtol=0, atol=1e-9):
                strip.getViewBox().setXRange(left, right, padding=0)


class BandPicture(Strip):
    """Levels in the cent bands, column by column."""

    def __init__(self, name: str, *, smooth: bool) -> None:
        super().__init__(name, left="Hz", axisItems={"left": FrequencyAxis("left")})
        self.hideAxis("bottom")
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, smooth)
        self.image = pg.ImageItem(colorMap=heat_colours())
        self.addItem(self.image)
        self.setYRange(_LOWEST, _HIGHEST, padding=0)
        self._shown: tuple[Floats, QRectF, tuple[float, float]] | None = None
        self.getViewBox().sigResized.connect(self._draw)

    def show_levels(
        self, levels: Floats, left: float, width: float, scale: tuple[float, float]
    ) -> None:
        self._shown = levels, QRectF(left, _LOWEST, width, _HIGHEST - _LOWEST), scale
        self._draw()

    def _draw(self) -> None:
        if self._shown:
            levels, area, scale = self._shown
            # With fewer pixels than bands, a row shows its loudest band, so no partial is lost.
            rows = int(np.clip(self.getViewBox().height() * self.devicePixelRatioF(), 1, BANDS))
            self.image.setImage(pooled(levels, rows, axis=0), levels=scale)
            self.image.setRect(area)
