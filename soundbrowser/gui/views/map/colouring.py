"""From a number or a class per sound to a colour and a shape per sound."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtGui import QColor

from soundbrowser.arrays import Floats, Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.shapes import ROUND, class_shapes

_RAMPS = {
    "dark": ("#5b54c8", "#2f8fd0", "#27bfa5", "#9bdc52", "#fdec4f"),
    "light": ("#3b1a75", "#2f5fae", "#178f8c", "#55ad3c", "#d9a800"),
}
"""Lightness rises along each, so their order is plain without colour vision."""


def ramp() -> list[QColor]:
    return [QColor(stop) for stop in _RAMPS[theme.colours().name]]


@dataclass(frozen=True, eq=False)
class Shades:
    """Each sound's place in a short table, so that a change of theme recolours only the table."""

    places: Ints
    classes: Ints | None = None
    """The class id of each place; None for a ramp, whose last place is for unknown values."""
    ticks: tuple[float, ...] = ()
    """The values at the ramp's bottom, middle and top; empty if no sound has one."""
    unknown: int = 0

    def colours(self, rows: Ints) -> Ints:
        """0xRRGGBB for some of the sounds."""
        if self.classes is not None:
            table = np.array([theme.class_colour(each).rgb() for each in self.classes.tolist()])
        else:
            stops = np.array([colour.getRgb() for colour in ramp()])
            steps = np.linspace(0, len(stops) - 1, 255)
            red, green, blue = (
                np.interp(steps, np.arange(len(stops)), stops[:, k]).astype(int) for k in range(3)
            )
            table = np.append(red << 16 | green << 8 | blue, QColor(theme.colours().muted).rgb())
        return (table.astype(np.uint32) & 0xFFFFFF)[self.places[rows]]

    def shapes(self, rows: Ints) -> Ints:
        if self.classes is None:
            return np.full(len(rows), ROUND)
        return class_shapes(self.classes)[self.places[rows]]


def by_class(class_ids: Floats) -> Shades:
    classes, places = np.unique(np.nan_to_num(class_ids).astype(np.int64), return_inverse=True)
    return Shades(places, classes)


def by_value(values: Floats, *, logarithmic: bool = False) -> Shades:
    """The ramp spans all but the lowest and highest 2%, lest one outlier flatten it."""
    scaled = np.log(np.maximum(values, 1e-6)) if logarithmic else values
    known = np.isfinite(scaled)
    places = np.full(len(values), 255, np.uint8)
    if not known.any():
        return Shades(places, unknown=len(values))
    low, high = np.percentile(scaled[known], [2, 98], method="nearest")
    places[known] = np.clip((scaled[known] - low) / (high - low or 1), 0, 1) * 254
    ticks = np.linspace(low, high, 3)
    return Shades(places, None, tuple(np.exp(ticks) if logarithmic else ticks), int((~known).sum()))
