"""Cuts a long recording into the overlapping stretches by which it is searched."""

from collections.abc import Iterator

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip

LONG_SECONDS = 20.0
WINDOWS_VERSION = 1

_WINDOW_SECONDS = 5.0
_HOP_SECONDS = 2.5

Window = tuple[float, float, Clip]


class Windows:
    """Takes mono blocks as they are decoded, and holds only a few windows' worth."""

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._blocks: list[Floats] = []
        self._first = 0
        self._count = 0

    def add(self, block: Floats) -> Iterator[Window]:
        self._blocks.append(block)
        self._count += len(block)
        if self._count > LONG_SECONDS * self._rate:
            size, hop = int(_WINDOW_SECONDS * self._rate), int(_HOP_SECONDS * self._rate)
            while self._count - self._first >= size:
                held = np.concatenate(self._blocks)
                yield self._window(held[:size])
                self._blocks = [held[hop:]]
                self._first += hop

    def finish(self) -> Iterator[Window]:
        if self._first and self._count - self._first > _HOP_SECONDS * self._rate:
            yield self._window(np.concatenate(self._blocks))

    def _window(self, samples: Floats) -> Window:
        start = self._first / self._rate
        return start, start + len(samples) / self._rate, Clip(samples, self._rate)
