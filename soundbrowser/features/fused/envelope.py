"""How the level moves."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import TINY, Analysis, Block

_SHARES = (0.1, 0.5, 0.9)


def _shape(sound: Analysis) -> Floats:
    energy = np.cumsum(np.square(sound.level)) + TINY
    times = np.searchsorted(energy / energy[-1], _SHARES)
    return np.log(np.concatenate([times + 1, np.quantile(sound.level, _SHARES) + 0.01]))


BLOCKS = (
    Block(
        tuple(f"{what} {s:.0%}" for what in ("time to energy", "level at") for s in _SHARES), _shape
    ),
)
