"""The temporal envelopes of gammatone filters' outputs."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.filterbanks import erb, gammatone_response
from soundbrowser.features.dsp.spectra import frozen

BAND_ERBS = 8
"""The least width that is kept of a filter; it is about 50 dB down at the edges."""


@cache
def _band(centre: float, size: int, rate: int) -> tuple[int, int, Floats]:
    """The length of a filter's envelope, the first bin of its band, and its gains from there."""
    step = rate / size
    length = 1 << int(np.ceil(np.log2(max(BAND_ERBS * float(erb(np.array(centre))), 600) / step)))
    first = max(round(centre / step) - length // 2, 1)
    bins = np.arange(first, min(first + length, size // 2))
    return length, first, frozen(2 * gammatone_response(bins * step, np.array(centre)))


def envelopes(
    framed: Floats, centres: Floats, *, rate: int, aligned: bool = False
) -> Iterator[Floats]:
    """For each filter, the (frames, length) Hilbert envelope of its output.

    An analytic signal's magnitude does not change when its band is moved to 0 Hz, so a short
    inverse FFT of the band alone gives the envelope, sampled as sparsely as the band allows.
    Each length spans the whole frame. A sine of amplitude A at the centre gives A.
    With `aligned` the filters have no phase, so that the narrow ones do not lag the wide ones.
    """
    spectrum = np.fft.rfft(framed, norm="forward")
    for centre in centres:
        length, first, gains = _band(float(centre), framed.shape[1], rate)
        band = spectrum[:, first : first + len(gains)] * (np.abs(gains) if aligned else gains)
        yield np.abs(np.fft.ifft(band, length)) * length
