"""Which part of the map is in view."""

import numpy as np
from PySide6.QtCore import QPointF, QSize

from soundbrowser.arrays import Floats

_BORDER = 28
_FURTHEST, _NEAREST = 0.5, 2000.0


class Camera:
    """Held as a framed rectangle and a zoom on it, so that it survives a resize."""

    def __init__(self) -> None:
        self.size = QSize(1, 1)
        self.centre = np.zeros(2)
        self.zoom = 1.0
        self._extent = np.array([2.0, 2.0])

    @property
    def scale(self) -> float:
        """Pixels per unit of the map."""
        room = np.maximum(np.array(self.size.toTuple()) - 2 * _BORDER, 1)
        return float(self.zoom * (room / self._extent).min())

    def frame(self, positions: Floats) -> None:
        if len(positions):
            low, high = (np.array([end(axis) for axis in positions.T]) for end in (np.min, np.max))
            self.centre, self._extent = (low + high) / 2.0, np.maximum(high - low, 0.05)
            self.zoom = 1.0

    def to_screen(self, positions: Floats, ratio: float = 1.0) -> tuple[Floats, Floats]:
        scale = self.scale * ratio
        x, y = (
            (positions[:, axis] - float(self.centre[axis])) * scale + side * ratio / 2
            for axis, side in enumerate((self.size.width(), self.size.height()))
        )
        return x, y

    def point(self, position: Floats) -> QPointF:
        x, y = self.to_screen(position[None])
        return QPointF(x[0], y[0])

    def to_map(self, point: QPointF) -> Floats:
        from_middle = np.array(point.toTuple()) - np.array(self.size.toTuple()) / 2
        return self.centre + from_middle / self.scale

    def pan(self, pixels: QPointF) -> None:
        self.centre = self.centre - np.array(pixels.toTuple()) / self.scale

    def magnify(self, factor: float, around: QPointF) -> None:
        held = self.to_map(around)
        self.zoom = min(max(self.zoom * factor, _FURTHEST), _NEAREST)
        self.centre = self.centre + held - self.to_map(around)
