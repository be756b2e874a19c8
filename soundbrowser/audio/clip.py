"""A stretch of mono sound in memory: what every feature extractor takes, and its frames."""

from dataclasses import dataclass, field

import numpy as np
import soxr
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Floats

LONGEST_CLIP_SECONDS = 120.0
"""A longer file is described by evenly spaced excerpts that add up to at most this."""


@dataclass(frozen=True, eq=False)
class Clip:
    """One or more float32 samples at the file's own rate, with full scale at ±1.

    Decoding keeps them finite and within `LOUDEST_SAMPLE`, so that their powers cannot overflow.
    """

    samples: Floats
    rate: int
    _resampled: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    def at(self, rate: int) -> Floats:
        """The samples at another rate, never empty. They are shared: do not change them."""
        if rate == self.rate:
            return self.samples
        if rate not in self._resampled:
            converted = soxr.resample(self.samples, self.rate, rate)
            self._resampled[rate] = converted if len(converted) else np.zeros(1, np.float32)
        return self._resampled[rate]


def frames(samples: Floats, *, size: int, hop: int) -> Floats:
    """A read-only (count, size) view of the whole frames; a shorter sound is padded to one."""
    if len(samples) < size:
        samples = np.pad(samples, (0, size - len(samples)))
    return sliding_window_view(samples, size)[::hop]
