"""Shrinks an image or a waveform to the screen. Qt would skip values, and with them the peaks."""

import numpy as np

from soundbrowser.arrays import Floats


def pooled(values: Floats, size: int, *, axis: int, extreme: np.ufunc = np.maximum) -> Floats:
    """At most `size` values along `axis`, each the extreme of those that it stands for."""
    count = values.shape[axis]
    if count <= size:
        return values
    edges = np.arange(size + 1) * count // size
    # A few whole-array steps; `reduceat` is several times slower on runs this short.
    result = values.take(edges[:-1], axis)
    for step in range(1, -(-count // size)):
        extreme(result, values.take(np.minimum(edges[:-1] + step, edges[1:] - 1), axis), out=result)
    return result
