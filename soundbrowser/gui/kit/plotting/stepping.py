"""Reaching a point on a plane, by pointer or by arrow key."""

import numpy as np
from PySide6.QtCore import Qt

from soundbrowser.arrays import Floats

REACH = 10
"""Pixels within which the pointer picks a point."""

ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
"""Rightwards and downwards."""


def towards(positions: Floats, row: int, direction: tuple[int, int]) -> int | None:
    """The nearest point within 45° of a direction, or failing that within 90°."""
    across, down = (positions[:, axis] - positions[row, axis] for axis in (0, 1))
    along = across * direction[0] + down * direction[1]
    aside = np.abs(across * direction[1] - down * direction[0])
    for ahead in ((along > 0) & (aside <= along), along > 0):
        if ahead.any():
            return int(np.where(ahead, along + aside, np.inf).argmin())
    return None
