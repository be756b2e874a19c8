"""Whisper's input: 80 mel bands every 10 ms, of sound at 16 kHz."""

from functools import cache

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import frames
from soundbrowser.features.deep.whisper_weights import MEL_BANDS
from soundbrowser.features.dsp.filterbanks import triangles
from soundbrowser.features.dsp.spectra import hann

RATE = 16_000
HOP = 160
_WINDOW = 400
_RANGE_BELS = 8.0


def log_mel(samples: Floats) -> Floats:
    """(len(samples) // HOP, 80) values (log₁₀ P + 4) / 4, with P floored 80 dB below its maximum.

    P is the power of centred 25 ms Hann frames in each band. Needs at least `HOP` samples.
    """
    padded = np.pad(samples, _WINDOW // 2, mode="reflect")
    window, bands = _analysis()
    spectra = np.fft.rfft(frames(padded, size=_WINDOW, hop=HOP)[:-1] * window, norm="forward")
    bels = np.log10(np.maximum((spectra.real**2 + spectra.imag**2) @ bands, 1e-10))
    return (np.maximum(bels, bels.max() - _RANGE_BELS) + 4) / 4


@cache
def _analysis() -> tuple[Floats, Floats]:
    """The window, and (bins, bands) triangles of equal area on Slaney's mel scale.

    That scale is linear up to 1 kHz, which is 15 mel, and then rises 27 mel for each factor of 6.4.
    """
    mels = np.linspace(0, 15 + 27 * np.log(RATE / 2000) / np.log(6.4), MEL_BANDS + 2)
    edges = np.where(mels < 15, mels * 1000 / 15, 1000 * 6.4 ** ((mels - 15) / 27))
    bands = triangles(edges, size=_WINDOW, rate=RATE) * 2 / (edges[2:] - edges[:-2])
    # The gain undoes the 1/N of the "forward" FFT, which numpy computes without leaving float32.
    return hann(_WINDOW) * _WINDOW, bands.astype(np.float32)
