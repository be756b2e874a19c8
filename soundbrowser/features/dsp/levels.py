"""A sound's offset from zero and its peak."""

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


def unit_peak(samples: Floats) -> tuple[Floats, float]:
    """The samples scaled to a peak of 1, and the peak that they had. Silence stays silent."""
    peak = float(np.abs(samples).max())
    return (samples / (peak or 1)).astype(np.float32, copy=False), peak
