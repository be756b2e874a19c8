"""Cutting samples into overlapping frames."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Floats


def frames(samples: Floats, *, size: int, hop: int) -> Floats:
    """A read-only (count, size) view of the whole frames; a shorter sound is padded to one."""
    if len(samples) < size:
        samples = np.pad(samples, (0, size - len(samples)))
    return sliding_window_view(samples, size)[::hop]
