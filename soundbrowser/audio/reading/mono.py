"""From a file's channels to the one stretch of mono sound that describes it."""

from collections.abc import Iterable, Iterator

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import LONGEST_CLIP_SECONDS, Clip
from soundbrowser.audio.reading.decode import open_sound

EXCERPT_SECONDS = 2.5
_CANCELLED = 0.25
"""A mix cancels when it keeps less than this share of the energy of unrelated channels' mix."""
_CROSSFADE_FRAMES = 512
_JOIN_SECONDS = 0.005


def mono_blocks(blocks: Iterable[Floats]) -> Iterator[Floats]:
    """The mean of the channels of each (n, channels) block, as (n,).

    Where the mean would cancel (for stereo, a correlation below −0.75), the channels that oppose
    the loudest one are inverted from there on.
    """
    weights = None
    for block in blocks:
        channels = block.shape[1]
        if channels == 1:
            yield block[:, 0]
            continue
        is_first = weights is None
        if weights is None:
            weights = np.full(channels, 1 / channels, np.float32)
        mix = _mixed(block, weights)
        flat = block.reshape(-1)
        # The few frames that end a file say too little to change the polarity.
        can_judge = is_first or len(block) >= _CROSSFADE_FRAMES
        if can_judge and mix @ mix < _CANCELLED * (flat @ flat) / channels**2:
            products = block.T @ block
            opposed = products[products.diagonal().argmax()] < 0
            weights = np.where(opposed, -1, 1).astype(np.float32) / channels
            cancelled, mix = mix, _mixed(block, weights)
            if not is_first:
                fade = np.linspace(1, 0, _CROSSFADE_FRAMES, dtype=np.float32)
                mix[: len(fade)] += fade * (cancelled[: len(fade)] - mix[: len(fade)])
        yield mix


def _mixed(block: Floats, weights: Floats) -> Floats:
    if len(weights) > 2:
        return block @ weights
    # For two columns this is several times as fast as a product or a mean.
    mix = (np.add if weights[0] == weights[1] else np.subtract)(block[:, 0], block[:, 1])
    mix *= weights[0]
    return mix


class Excerpts:
    """Collects a sound of unknown length in bounded memory.

    A sound of up to `LONGEST_CLIP_SECONDS` is kept whole. A longer one is cut into equal
    stretches, which double as it grows, and each gives its first excerpt that is not silent.
    """

    def __init__(self, rate: int) -> None:
        self._rate = rate
        self._length = int(EXCERPT_SECONDS * rate)
        self._most = round(LONGEST_CLIP_SECONDS / EXCERPT_SECONDS)
        self._kept: list[Floats] = []
        self._stride = 1
        self._seen = 0
        self._pending: list[Floats] = []
        self._pending_frames = 0

    def add(self, block: Floats) -> None:
        self._pending.append(block)
        self._pending_frames += len(block)
        if self._pending_frames <= self._length * (1 if self._seen else self._most):
            return
        pending, self._pending, self._pending_frames = self._pending, [], 0
        while pending:
            rest = pending.pop(0)
            while self._pending_frames + len(rest) >= self._length:
                head, rest = np.split(rest, [self._length - self._pending_frames])
                self._keep([*self._pending, head])
                self._pending, self._pending_frames = [], 0
            self._pending.append(rest)
            self._pending_frames += len(rest)

    def _keep(self, pieces: list[Floats]) -> None:
        if self._seen == self._most * self._stride:
            pairs = zip(self._kept[::2], self._kept[1::2], strict=True)
            self._kept = [first if first.any() else second for first, second in pairs]
            self._stride *= 2
        if self._seen % self._stride == 0:
            self._kept.append(np.concatenate(pieces))
        elif not self._kept[-1].any():
            self._kept[-1] = np.concatenate(pieces)
        self._seen += 1

    def clip(self) -> Clip:
        """All that was added, or its excerpts; one silent sample if that is nothing."""
        if self._stride == 1:
            whole = [*self._kept, *self._pending] or [np.zeros(1, np.float32)]
            samples = np.concatenate(whole)[: self._most * self._length]
            return Clip(samples, self._rate)
        excerpts = np.stack(self._kept)
        # A hard cut would add a click, which features would take for an onset.
        fade = np.linspace(0, 1, int(_JOIN_SECONDS * self._rate), dtype=np.float32)
        excerpts[1:, : len(fade)] *= fade
        excerpts[:-1, -len(fade) :] *= fade[::-1]
        return Clip(excerpts.reshape(-1), self._rate)


def read_clip(path: str, start: float | None = None, end: float | None = None) -> Clip:
    """A file, or its region between two times in seconds, as a mono clip."""
    with open_sound(path) as source:
        excerpts = Excerpts(source.rate)
        for block in mono_blocks(source.region(start, end)):
            excerpts.add(block)
        return excerpts.clip()
