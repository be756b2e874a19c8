"""The small waveform that stands for a sound in lists."""

import numpy as np

from soundbrowser.arrays import Floats

THUMBNAIL_WIDTH = 96
_MOST_BINS = 16 * THUMBNAIL_WIDTH


class Peaks:
    """Collects the peaks of a sound of unknown length in bounded memory."""

    def __init__(self) -> None:
        self._bins = np.zeros(_MOST_BINS, np.float32)
        self._step = 1
        self._frames = 0

    def add(self, block: Floats) -> None:
        """Takes the next (n, channels) block."""
        if not len(block):
            return
        start, end = self._frames, self._frames + len(block)
        while end > self._step * _MOST_BINS:
            if start:
                self._bins[: _MOST_BINS // 2] = np.maximum(self._bins[::2], self._bins[1::2])
                self._bins[_MOST_BINS // 2 :] = 0
            self._step *= 2
        first = start // self._step
        edges = np.arange(first * self._step - start, len(block), self._step)
        edges[0] = 0
        peaks = np.maximum.reduceat(np.abs(block).reshape(-1), edges * (block.size // len(block)))
        bins = self._bins[first : first + len(peaks)]
        np.maximum(bins, peaks, out=bins)
        self._frames = end

    def thumbnail(self) -> bytes:
        """`THUMBNAIL_WIDTH` heights from 0 to 255, scaled to the sound's own peak."""
        used = max(1, -(-self._frames // self._step))
        edges = np.arange(THUMBNAIL_WIDTH) * used // THUMBNAIL_WIDTH
        heights = np.maximum.reduceat(self._bins[:used], edges).astype(np.float64)
        return np.round(255 * heights / (heights.max() or 1)).astype(np.uint8).tobytes()
