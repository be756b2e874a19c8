"""Principal component analysis."""

import numpy as np

from soundbrowser.arrays import Floats


def principal_axes(centred: Floats, limit: int) -> tuple[Floats, Floats]:
    """The largest variances and their (columns, count) axes; the count depends on shape alone."""
    rows, columns = centred.shape
    count = min(limit, columns, max(rows - 1, 1))
    if rows >= columns:
        power, axes = np.linalg.eigh((centred.T @ centred).astype(np.float64))
        power, axes = power[::-1][:count], axes[:, ::-1][:, :count]
    else:
        wide = centred.astype(np.float64)
        power, mixes = np.linalg.eigh(wide @ wide.T)
        power, mixes = power[::-1][:count], mixes[:, ::-1][:, :count]
        real = power > 1e-9 * power[0] + 1e-12
        axes = wide.T @ mixes * (real / np.sqrt(np.where(real, power, 1)))
    return np.maximum(power, 0) / max(rows - 1, 1), np.ascontiguousarray(axes, np.float32)
