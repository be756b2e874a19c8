"""Changing the rate of a sound that arrives in blocks."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import soxr

from soundbrowser.arrays import Floats


def resampled(
    blocks: Iterable[Floats], rate: float, to_rate: float, *, quality: str = "HQ"
) -> Iterator[Floats]:
    """Float32 (n,) or (n, channels) blocks as one unbroken sound at `to_rate`.

    A block that comes out is about as long as the one that went in, at most, and may be empty.
    """
    if rate == to_rate:
        yield from blocks
        return
    resampler = None
    for block in blocks:
        if resampler is None:
            channels = block.shape[1] if block.ndim == 2 else 1
            resampler = soxr.ResampleStream(rate, to_rate, channels, quality=quality)
        step = max(1, math.ceil(len(block) * min(rate, to_rate) / to_rate))
        for first in range(0, len(block), step):
            yield resampler.resample_chunk(np.ascontiguousarray(block[first : first + step]))
    if resampler is not None:
        yield resampler.resample_chunk(np.ascontiguousarray(block[:0]), last=True)
