"""Finds a sound's DC offset."""

import numpy as np

from soundbrowser.arrays import Floats


def dc_offset(samples: Floats) -> np.float32:
    """Whichever of the mean and the median is nearer to zero; zero if they differ in sign.

    A true offset moves both. A lopsided thump moves only the mean, and a brass note's lopsided
    waveform only the median.
    """
    probe = np.sort(samples[:: len(samples) // 1000 + 1])
    median, mean = probe[len(probe) // 2], samples.mean(dtype=np.float64)
    return np.float32(sorted((0.0, median, mean))[1])
