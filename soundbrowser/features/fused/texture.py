"""The grain of a sound: modulation and spectral contrast."""

from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import LONG, RATE, Analysis, Block, moments, spans

_LAGS = (1, 2, 4, 12, 32)
_EDGES = (20, 330, 704, 1256, 2303, 4200, 7200)


def _change(sound: Analysis) -> Floats:
    level = np.pad(sound.bands, ((32, 32), (0, 0))) ** 0.25
    total = level.sum(0) + 0.01
    return np.log(
        np.concatenate([np.abs(level[n:] - level[:-n]).sum(0) / total for n in _LAGS]) + 0.01
    )


def _contrast(sound: Analysis) -> Floats:
    logs = np.log(sound.magnitude + 1e-4 * sound.magnitude.max() + 1e-12)
    columns = [logs[:, a * LONG // RATE : b * LONG // RATE].std(1) for a, b in pairwise(_EDGES)]
    return np.concatenate(moments(np.stack(columns, 1), sound.weights))


BLOCKS = (
    Block(tuple(f"change in {8 * n} ms, band {b + 1}" for n in _LAGS for b in range(8)), _change),
    Block(
        tuple(f"contrast {s}, {b}" for s in ("mean", "spread") for b in spans(_EDGES)), _contrast
    ),
)
