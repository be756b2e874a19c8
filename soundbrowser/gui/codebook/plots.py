"""The plots that the Codebook view is made of."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter

from soundbrowser.arrays import Floats
from soundbrowser.features.cent_bands import BANDS, EDGES
from soundbrowser.gui.widgets.plots import FrequencyAxis, Plot, heat_colours
from soundbrowser.gui.widgets.pooling import pooled

AXIS_WIDTH = 50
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
        self.getAxis("left").setWidth(AXIS_WIDTH)
        self.plotItem.layout.setContentsMargins(0, 5, 0, 0)  # room for the top tick's text
        self.disableAutoRange()
        self.scene().sigMouseClicked.connect(self._click)

    def sizeHint(self) -> Any:
        return self.minimumSize()

    def set_extent(self, left: float, right: float, narrowest: float) -> None:
        self.setLimits(xMin=left, xMax=right, minXRange=min(narrowest, right - left))
        self.setXRange(left, right, padding=0)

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


def link(*strips: Strip) -> None:
    """They all show the same range, whichever is zoomed."""

    def follow(box: Any, shown: tuple[float, float]) -> None:
        for strip in strips:
            if not np.allclose(strip.viewRange()[0], shown, rtol=0, atol=1e-9):
                strip.getViewBox().setXRange(*shown, padding=0)

    for strip in strips:
        strip.getViewBox().sigXRangeChanged.connect(follow)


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
