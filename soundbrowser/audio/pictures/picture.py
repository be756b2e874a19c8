"""Everything needed to draw a sound: waveform, spectrogram and mean spectrum."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.pictures.spectrogram import Spectrogram, centres
from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.mono import mono_blocks
from soundbrowser.progress import Progress, silent

_HELD_SAMPLES = 1 << 22
"""A sound up to this size is decoded before it is drawn, so that its length is known."""
_LENGTH_TOLERANCE = 0.05


@dataclass(frozen=True, eq=False)
class Picture:
    """A span of a sound, in columns of equal length from `start` to `end` (seconds)."""

    rate: int
    channels: int
    frames: int
    start: float
    end: float
    low: Floats
    """(lanes, columns) lowest samples. Stereo has two lanes; anything else one, over all."""
    high: Floats
    spectrogram: Floats
    """(bands, columns) in dBFS, the lowest band first, never below −120."""
    frequencies: Floats
    """(bands,) centres in Hz, evenly spaced in log frequency up to half the rate."""
    spectrum: Floats
    """(bands,) mean power in dBFS."""


def picture(
    path: str,
    start: float | None = None,
    end: float | None = None,
    *,
    columns: int = 1600,
    progress: Progress = silent,
) -> Picture:
    """Draws a file, or its region between two times in seconds, in bounded memory."""
    with open_sound(path) as source:
        rate, channels = source.rate, source.channels
        first, last = source.frames_between(start, end)
        ends = [frame for frame in (last, source.frames_hint) if frame and frame > first]
        expected = min(ends) - first if ends else 0

        def read() -> Iterator[Floats]:
            done = 0
            for block in source.region(start, end):
                progress("Drawing", done // rate, expected // rate if done < expected else 0)
                done += len(block)
                yield block

        blocks, held, count = read(), [], 0
        for block in blocks:
            held.append(block)
            count += len(block)
            if count * channels > _HELD_SAMPLES:
                break
        else:
            return _drawn(held, rate, channels, first, count, columns)

        if expected >= count:
            most = int(expected * (1 + _LENGTH_TOLERANCE))
            within = _up_to(chain(held, blocks), most)
            drawn = _drawn(within, rate, channels, first, expected, columns)
            if _is_near(drawn.frames, expected):
                return drawn
            count = drawn.frames
        # The header was wrong or silent about the length: count the frames, then draw.
        expected = 0  # progress has no total meanwhile
        expected = count + sum(len(block) for block in blocks)
        return _drawn(read(), rate, channels, first, expected, columns)


def _up_to(blocks: Iterable[Floats], frames: int) -> Iterator[Floats]:
    """Stops after the block that goes past `frames`."""
    for block in blocks:
        yield block
        frames -= len(block)
        if frames < 0:
            return


def _drawn(
    blocks: Iterable[Floats], rate: int, channels: int, first: int, expected: int, columns: int
) -> Picture:
    drawing = Drawing(rate, channels, expected, columns)
    for samples in mono_blocks(map(drawing.waveform.add, blocks)):
        drawing.spectrogram.add(samples)
    return drawing.finish(first)


class Drawing:
    """A picture in the making. Give its `waveform` each block, and its `spectrogram` their mix."""

    def __init__(self, rate: int, channels: int, expected: int, columns: int) -> None:
        self._rate, self._channels, self._columns = rate, channels, columns
        self._expected = expected
        self.waveform = _Waveform(2 if channels == 2 else 1, expected, columns)
        self.spectrogram = Spectrogram(rate, expected, columns)

    @property
    def has_overrun(self) -> bool:
        return self.waveform.frames > self._expected * (1 + _LENGTH_TOLERANCE)

    @property
    def is_as_expected(self) -> bool:
        return _is_near(self.waveform.frames, self._expected)

    def finish(self, first: int = 0) -> Picture:
        """`first` is the frame of the sound at which the blocks began."""
        rate, frames = self._rate, self.waveform.frames
        levels, spectrum = self.spectrogram.finish(frames, self._columns)
        low, high = self.waveform.finish()
        start, end = first / rate, (first + frames) / rate
        return Picture(
            rate, self._channels, frames, start, end, low, high, levels, centres(rate), spectrum
        )


def _is_near(frames: int, expected: int) -> bool:
    return abs(frames - expected) <= _LENGTH_TOLERANCE * expected


class _Waveform:
    def __init__(self, lanes: int, expected: int, columns: int) -> None:
        self._lanes, self._expected, self._columns = lanes, expected, columns
        self._bins = min(columns, expected)
        self._low = np.full((lanes, self._bins), np.inf, np.float32)
        self._high = -self._low
        self.frames = 0

    def add(self, block: Floats) -> Floats:
        """Notes the block's extremes, and passes it on."""
        start, self.frames = self.frames, self.frames + len(block)
        first = start * self._bins // self._expected
        last = (self.frames - 1) * self._bins // self._expected + 1
        if last > self._low.shape[1]:
            self._low = np.pad(self._low, ((0, 0), (0, last)), constant_values=np.inf)
            self._high = np.pad(self._high, ((0, 0), (0, last)), constant_values=-np.inf)
        edges = (-(-np.arange(first, last) * self._expected // self._bins) - start).clip(0)
        # Only contiguous samples are compared with vector instructions.
        lanes = np.ascontiguousarray(block.T) if self._lanes == 2 else block.reshape(1, -1)
        edges *= lanes.shape[1] // len(block)
        for extreme, kept in ((np.minimum, self._low), (np.maximum, self._high)):
            found = extreme.reduceat(lanes, edges, axis=1)
            extreme(kept[:, first:last], found, out=kept[:, first:last])
        return block

    def finish(self) -> tuple[Floats, Floats]:
        used = (self.frames - 1) * self._bins // self._expected + 1
        edges = np.arange(self._columns) * used // self._columns
        return (
            np.minimum.reduceat(self._low[:, :used], edges, axis=1),
            np.maximum.reduceat(self._high[:, :used], edges, axis=1),
        )
