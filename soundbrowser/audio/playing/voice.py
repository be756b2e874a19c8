"""One sound on its way to the device: decoded, looped and resampled by a thread of its own."""

import math
import queue
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.altering.altered import EDGE_SECONDS, Altered, Treatment, faded
from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.mono import mono_blocks
from soundbrowser.audio.resample import resampled

_BLOCK_SECONDS = 0.1
_QUEUED_BLOCKS = 10
_LONGEST_HELD_LOOP = 1 << 20


class Material(Protocol):
    channels: int
    frames_hint: int | None

    @property
    def rate(self) -> float: ...

    def blocks(self, start: int = 0, *, size: int | None = None) -> Iterator[Floats]: ...


class Stems:
    """(k, n) signals in memory, as the channels of one sound."""

    def __init__(self, stems: Floats, rate: int) -> None:
        self._stems = stems
        self.rate = rate
        self.channels = len(stems)
        self.frames_hint: int | None = stems.shape[1]

    def blocks(self, start: int = 0, *, size: int | None = None) -> Iterator[Floats]:
        size = size or self.rate
        for first in range(start, self._stems.shape[1], size):
            block = np.array(self._stems[:, first : first + size].T, np.float32, order="C")
            yield np.nan_to_num(block, copy=False, posinf=0, neginf=0)


@dataclass(frozen=True, eq=False)
class Cue:
    """What to play: from `start` to `end`, and then, in a loop, from `loop_start` (seconds)."""

    sound: str | Stems
    start: float
    end: float | None = None
    loop_start: float = 0.0
    treat: Callable[[], Treatment] | None = None
    """Asked on the feeder's thread, so it may read the file."""

    @contextmanager
    def open(self) -> Iterator[Material]:
        if isinstance(self.sound, Stems):
            yield self.sound
            return
        with open_sound(self.sound) as source:
            if self.treat and (treatment := self.treat()).alters:
                yield Altered(source, treatment, self.loop_start, self.end)
            else:
                yield source


class Voice:
    """Yields a file in the device's channels, or stems one to a channel, at the device's rate."""

    def __init__(self, cue: Cue, rate: int, channels: int, looping: Callable[[], bool]) -> None:
        self.cue = cue
        self.frames_read = 0
        self.ended = False
        self.failure: Exception | None = None
        self._rate, self._channels, self._looping = rate, channels, looping
        # In frames at the device's rate; each is known once the feeder has been through it.
        self._first_pass = math.inf
        self._later_pass = math.inf
        self._has_looped = False
        self._times = cue
        """The cue in the material's own time, which a treatment changes."""
        self._time_in_sound: Callable[[float], float] = float
        self._queue: queue.Queue[Floats | None] = queue.Queue(_QUEUED_BLOCKS)
        self._block: Floats | None = None
        self._is_fed = self._cancelled = False
        threading.Thread(target=self._feed, name="playback feeder", daemon=True).start()

    def read(self, frames: int, patience: float) -> Floats | None:
        """`frames` frames, fewer at the end; None after it, or after `patience` seconds."""
        if self.ended:
            return None
        # A short block would make a ramp across it steep, so join what is left to the next one.
        while not self._is_fed and (self._block is None or len(self._block) < frames):
            try:
                more = self._queue.get(timeout=patience)
            except queue.Empty:
                return None
            if more is None:
                self._is_fed = True
            else:
                self._block = more if self._block is None else np.concatenate([self._block, more])
        if self._block is None or not len(self._block):
            self.ended = True
            return None
        block, self._block = self._block[:frames], self._block[frames:]
        if self._has_looped and not self._looping():
            block = self._last_of_pass(block)
        self.frames_read += len(block)
        return block

    def _last_of_pass(self, block: Floats) -> Floats:
        """The loop was turned off after the feeder had gone round: end with this pass."""
        left = self._first_pass - self.frames_read
        if left <= 0:
            left = self._later_pass - -left % self._later_pass
        if left <= len(block):
            block, self.ended = block[: math.ceil(left)], True
        return faded(block, (left - np.arange(len(block))) / (EDGE_SECONDS * self._rate))

    def seconds_at(self, frame: float) -> float:
        """The time in the sound of a frame that was read."""
        frame = max(0, min(frame, self.frames_read - 1))
        if frame < self._first_pass or not self._has_looped:
            seconds = self._times.start + frame / self._rate
        else:
            passed = (frame - self._first_pass) % self._later_pass
            seconds = self._times.loop_start + passed / self._rate
        return self._time_in_sound(seconds)

    def cancel(self) -> None:
        self._cancelled = True
        with suppress(queue.Empty):
            while True:  # wakes a feeder that waits for room
                self._queue.get_nowait()

    def _feed(self) -> None:
        try:
            with self.cue.open() as material:
                if isinstance(material, Altered):
                    self._times = Cue(self.cue.sound, material.time_of(self.cue.start))
                    self._time_in_sound = material.time_in_source
                blocks = self._passes(material)
                if not isinstance(material, Stems):
                    blocks = for_speakers(blocks, self._channels)
                for block in resampled(blocks, material.rate, self._rate):
                    if self._cancelled:
                        return
                    if len(block):
                        self._queue.put(block)
        except Exception as error:  # it must reach the player, not end with this thread
            self.failure = error
        self._queue.put(None)

    def _passes(self, material: Material) -> Iterator[Floats]:
        """One unbroken stream, so that the resampler does not hear the loop's seam."""
        scale = self._rate / material.rate
        frames = 0
        for block in self._pass(material, self._times.start):
            frames += len(block)
            yield block
        self._first_pass = frames * scale
        while self._looping():
            self._has_looped = True
            held, frames = [], 0
            for block in self._pass(material, self._times.loop_start):
                frames += len(block)
                if frames * material.channels <= _LONGEST_HELD_LOOP:
                    held.append(block)
                yield block
            if not frames:
                return
            self._later_pass = frames * scale
            if frames * material.channels <= _LONGEST_HELD_LOOP:
                size = math.ceil(_BLOCK_SECONDS * material.rate)
                if frames < size:  # a single cycle would otherwise trickle through
                    held = [np.tile(np.concatenate(held), (size // frames, 1))]
                while self._looping():
                    yield from held

    def _pass(self, material: Material, start: float) -> Iterator[Floats]:
        rate, end = material.rate, self._times.end
        first = position = round(start * rate)
        last = math.inf if end is None else round(end * rate)
        edge = EDGE_SECONDS * rate
        cuts_end = last < (material.frames_hint or math.inf)
        for block in material.blocks(first, size=math.ceil(_BLOCK_SECONDS * rate)):
            if position >= last:
                return
            block = block[: int(min(len(block), last - position))]
            if first and position < first + edge:
                block = faded(block, (position - first + np.arange(len(block))) / edge)
            if cuts_end and position + len(block) > last - edge:
                block = faded(block, (last - 1 - position - np.arange(len(block))) / edge)
            position += len(block)
            yield block


def for_speakers(blocks: Iterator[Floats], speakers: int) -> Iterator[Floats]:
    """For one or two speakers. Channels after the second go to the centre, 3 dB down."""
    if speakers == 1:
        yield from (block[:, None] for block in mono_blocks(blocks))
        return
    for block in blocks:
        channels = block.shape[1]
        if channels == 1:
            block = np.repeat(block, 2, axis=1)
        elif channels > 2:
            weights = np.vstack([np.eye(2), np.full((channels - 2, 2), 0.5**0.5)])
            block = block @ (weights / weights.sum(axis=0)).astype(np.float32)
        yield block
