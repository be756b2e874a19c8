"""Mel-frequency cepstral coefficients of single frames."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.filterbanks import cosine_basis, mel_filters

MEL_BANDS = 40
HIGHEST = 11000
POWER_FLOOR = 1e-10


def mfcc(spectrum: Floats, *, rate: int, count: int, highest: float = HIGHEST) -> Floats:
    """(frames, count) coefficients, from the zeroth on, of (frames, bins) magnitudes.

    The orthonormal cosine transform of the natural logarithm of 40 mel bands' power, from
    0 Hz to `highest`.
    """
    filters = mel_filters(MEL_BANDS, size=2 * spectrum.shape[1] - 2, rate=rate, low=0, high=highest)
    logs = np.log(np.square(spectrum) @ filters + POWER_FLOOR)
    coefficients = logs @ cosine_basis(MEL_BANDS, first=0, last=count - 1)
    coefficients[:, 0] /= np.sqrt(2)
    return coefficients
