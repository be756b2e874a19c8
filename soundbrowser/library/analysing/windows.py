"""Cuts a long recording into the overlapping stretches by which it is searched."""

from collections.abc import Iterator

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.features.dsp.outline import Outliner

LONG_SECONDS = 20.0
WINDOWS_VERSION = 2
OUTLINE_KEY = f"outline/{WINDOWS_VERSION}"

_WINDOW_SECONDS = 5.0
_HOP_SECONDS = 2.5

Window = tuple[float, float, Clip]


class Windows:
    """Takes mono blocks as they are decoded, and holds only a few windows' worth."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._size, self._hop = round(_WINDOW_SECONDS * rate), round(_HOP_SECONDS * rate)
        self._blocks: list[Floats] = []
        self._first = self._count = 0
        self.outliner: Outliner | None = None
        """There once the sound has turned out to be long."""

    def add(self, block: Floats) -> Iterator[Window]:
        self._blocks.append(block)
        self._count += len(block)
        if self.outliner:
            self.outliner.add(block)
        elif self._count > LONG_SECONDS * self._rate:
            self.outliner = Outliner(self._rate)
            self.outliner.add(np.concatenate(self._blocks))
        if self.outliner and self._count - self._first >= self._size:
            held = np.concatenate(self._blocks)
            while len(held) >= self._size:
                yield self._window(held[: self._size])
                held = held[self._hop :]
                self._first += self._hop
            self._blocks = [held]

    def finish(self) -> Iterator[Window]:
        if self.outliner and self._count - self._first > self._size - self._hop:
            yield self._window(np.concatenate(self._blocks))

    def _window(self, samples: Floats) -> Window:
        start = self._first / self._rate
        return start, start + len(samples) / self._rate, Clip(samples, self._rate)
