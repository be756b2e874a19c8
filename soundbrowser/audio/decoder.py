"""What every decoder offers, and the limits on what is decoded."""

from collections.abc import Iterable, Iterator
from typing import Protocol

import numpy as np
import soxr

from soundbrowser.arrays import Floats
from soundbrowser.errors import UnreadableSound

MOST_CHANNELS = 256
LOWEST_RATE = 1000
HIGHEST_RATE = 1_536_000
LONGEST_HOURS = 100


class DecoderFailure(UnreadableSound):
    """One decoder gave up; another may still succeed."""


class Decoder(Protocol):
    rate: int
    channels: int
    format: str
    frames_hint: int | None
    whole_numbers: bool
    """The file stores integers, so its samples cannot be NaN or out of range."""

    def blocks(self, start: int, size: int) -> Iterator[Floats]:
        """New C-ordered float32 (n, channels) arrays from frame `start`, n about `size`."""

    def close(self) -> None: ...


def check_limits(rate: int, channels: int) -> None:
    if not 1 <= channels <= MOST_CHANNELS:
        raise UnreadableSound(f"{channels} channels; 1 to {MOST_CHANNELS} are supported")
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise UnreadableSound(
            f"a sample rate of {rate} Hz; {LOWEST_RATE} to {HIGHEST_RATE} Hz are supported"
        )


def conformed(
    blocks: Iterable[Floats], *, rate: int, to_rate: int, to_channels: int
) -> Iterator[Floats]:
    """A later part of a joined file, at the rate and channel count of the first part."""
    resampler = soxr.ResampleStream(rate, to_rate, to_channels) if rate != to_rate else None
    for block in blocks:
        if block.shape[1] != to_channels:
            block = np.repeat(block.mean(axis=1, keepdims=True), to_channels, axis=1)
        if resampler is None:
            yield block
            continue
        step = max(1, len(block) * min(rate, to_rate) // to_rate)
        for offset in range(0, len(block), step):
            yield resampler.resample_chunk(block[offset : offset + step])
    if resampler is not None:
        yield resampler.resample_chunk(np.zeros((0, to_channels), np.float32), last=True)


def skipping(blocks: Iterable[Floats], frames: int) -> Iterator[Floats]:
    for block in blocks:
        if frames < len(block):
            yield block[max(frames, 0) :]
        frames -= len(block)
