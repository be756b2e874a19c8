"""Reading any sound file as blocks of finite float32 samples."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading.decoder import LONGEST_HOURS, DecoderFailure, check_limits
from soundbrowser.audio.reading.files import Span, open_regular
from soundbrowser.audio.reading.routing import first_that_opens, openers
from soundbrowser.errors import UnreadableSound, UserError

BLOCK_SAMPLES = 1 << 18
"""Samples in a block, over all its channels."""
LOUDEST_SAMPLE = 32768.0
"""Float files may pass full scale; beyond this (+90 dB) powers would overflow float32."""


class Source:
    """An open sound file. Read it from one thread, and through one iterator at a time."""

    rate: int
    channels: int
    format: str
    """For people to read, such as "WAV 24-bit" or "MP3"."""
    frames_hint: int | None
    """The header's claim. Only counting the frames that arrive is exact."""

    def __init__(self, path: str) -> None:
        with ExitStack() as opened:
            self._file = Span(opened.enter_context(open_regular(path)))
            self._openers = iter(openers(path, self._file))
            self._decoder = first_that_opens(self._openers)
            opened.callback(lambda: self._decoder.close())
            self.rate, self.channels = self._decoder.rate, self._decoder.channels
            check_limits(self.rate, self.channels)
            self._opened = opened.pop_all()
        self.format = self._decoder.format
        self._most_frames = LONGEST_HOURS * 3600 * self.rate
        hint = self._decoder.frames_hint
        self.frames_hint = hint if hint and hint <= self._most_frames else None

    def blocks(self, start: int = 0, *, size: int | None = None) -> Iterator[Floats]:
        """Finite float32 (n, channels) arrays from frame `start`, n about `size` but never 0.

        A truncated file gives what it holds. From frame 0, one that holds nothing is unreadable.
        """
        size = size or BLOCK_SAMPLES // self.channels
        position = start
        while position <= self._most_frames:
            try:
                for block in self._decoder.blocks(position, size):
                    position += len(block)
                    if position > self._most_frames:
                        raise UnreadableSound(f"longer than {LONGEST_HOURS} hours")
                    if len(block):
                        yield block if self._decoder.whole_numbers else _sane(block)
                if position:
                    break
            except DecoderFailure:
                pass
            if not self._change_decoder():
                break
        self._file.check()
        if not position:
            raise UnreadableSound("the file holds no sound that can be decoded")

    def region(
        self, start: float | None, end: float | None, *, size: int | None = None
    ) -> Iterator[Floats]:
        """The blocks between two times in seconds; None is the sound's own start or end."""
        first, last = self.frames_between(start, end)
        position = first
        for block in self.blocks(first, size=size):
            yield block if last is None else block[: last - position]
            position += len(block)
            if last is not None and position >= last:
                return
        if position == first:
            raise UserError(f"the sound ends before {start:g} s")

    def frames_between(self, start: float | None, end: float | None) -> tuple[int, int | None]:
        """A region's first frame and the one after its last; refuses an impossible region."""
        start = start or 0.0
        if not (math.isfinite(start) and start >= 0):
            raise UserError(f"a region cannot start at {start:g} s")
        if end is not None and not end > start:
            raise UserError(f"a region must end after it starts, not at {end:g} s")
        longest = LONGEST_HOURS * 3600.0
        first = round(min(start, longest) * self.rate)
        if end is None or end > longest:
            return first, None
        return first, max(first + 1, round(end * self.rate))

    def _change_decoder(self) -> bool:
        """Lets the next decoder go on where one met damage."""
        try:
            successor = first_that_opens(self._openers)
        except DecoderFailure:
            return False
        if (successor.rate, successor.channels) != (self.rate, self.channels):
            successor.close()
            return False
        self._decoder.close()
        self._decoder = successor
        return True

    def close(self) -> None:
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


openers_in_use: list[Callable[[str], Source]] = [Source]
"""The last one counts. A window adds one that decodes doubtful files in another process."""


def open_sound(path: str) -> Source:
    """Opens a file by its content, whatever its name. Every failure is an `UnreadableSound`."""
    return openers_in_use[-1](path)


def _sane(block: Floats) -> Floats:
    if not (block.max() <= LOUDEST_SAMPLE and block.min() >= -LOUDEST_SAMPLE):  # NaN fails both
        block[~np.isfinite(block)] = 0
        np.clip(block, -LOUDEST_SAMPLE, LOUDEST_SAMPLE, out=block)
    return block
