"""How high and how clear the pitch is."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import RATE, TINY, Analysis, Block, moments


def _pitch(sound: Analysis) -> Floats:
    correlation = np.fft.irfft(sound.magnitude)
    lags = correlation[:, 8:400] / (correlation[:, :1] + TINY)
    track = np.stack([np.log2(RATE / (8 + lags.argmax(1))), lags.max(1)], 1)
    return np.concatenate(moments(track, sound.weights))


BLOCKS = (Block(("pitch height", "pitch clarity", "pitch spread", "clarity spread"), _pitch),)
