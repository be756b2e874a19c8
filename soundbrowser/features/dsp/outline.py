"""A coarse spectrogram, small enough to keep for every second of a long recording."""

import numpy as np
import soxr

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import frames
from soundbrowser.features.dsp.filterbanks import mel_filters
from soundbrowser.features.dsp.spectra import hann, magnitudes

RATE = 16_000
HOP = 512
BANDS = 24

_SIZE = 2 * HOP


def outline(samples: Floats) -> Floats:
    """(frames, BANDS) mel levels in whole dB, for samples at `RATE`. Frame i starts at i·HOP."""
    filters = mel_filters(BANDS, size=_SIZE, rate=RATE, low=30, high=7500)
    power = magnitudes(frames(samples, size=_SIZE, hop=HOP), hann(_SIZE)) ** 2 @ filters
    return np.rint(10 * np.log10(power + 1e-12)).astype(np.int8)


class Outliner:
    """`outline` of a sound that arrives in blocks, at its own rate."""

    def __init__(self, rate: int) -> None:
        self._resampler = soxr.ResampleStream(rate, RATE, 1, quality="LQ")
        self._held = np.empty(0, np.float32)
        self._rows: list[Floats] = []

    def add(self, block: Floats, *, last: bool = False) -> None:
        self._held = np.concatenate([self._held, self._resampler.resample_chunk(block, last)])
        if len(self._held) >= _SIZE:
            self._rows.append(outline(self._held))
            self._held = self._held[len(self._rows[-1]) * HOP :]

    def finish(self) -> Floats:
        self.add(np.empty(0, np.float32), last=True)
        return np.concatenate([*self._rows, outline(self._held)])
