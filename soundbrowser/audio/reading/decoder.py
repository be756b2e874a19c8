"""What every decoder offers, and the limits on what is decoded."""

from collections.abc import Iterable, Iterator
from typing import Protocol

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.resample import resampled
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

    def spread(block: Floats) -> Floats:
        if block.shape[1] == to_channels:
            return block
        return np.repeat(block.mean(axis=1, keepdims=True), to_channels, axis=1)

    return resampled(map(spread, blocks), rate, to_rate)


def skipping(blocks: Iterable[Floats], frames: int) -> Iterator[Floats]:
    for block in blocks:
        if frames < len(block):
            yield block[max(frames, 0) :]
        frames -= len(block)
