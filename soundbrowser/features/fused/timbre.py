"""The shape of the spectrum."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import MEL_BANDS, Analysis, Block, cosines, moments

_CEPSTRUM = cosines(MEL_BANDS, range(24))


def _cepstra(sound: Analysis) -> Floats:
    mean, spread = moments(sound.log_mel @ _CEPSTRUM, sound.weights)
    return np.concatenate([mean, np.log(spread[:12] + 0.01)])


BLOCKS = (
    Block(
        (*(f"cepstrum {i} mean" for i in range(24)), *(f"cepstrum {i} spread" for i in range(12))),
        _cepstra,
    ),
)
