"""An open output device, whose callback only copies from a ring of prepared samples.

A blocking stream would be simpler, but on macOS it adds a ring of twice its latency, and there
and under MME a write to an unplugged device never returns.
"""

import threading
import time
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.playing.devices import Watchdog, close_stream, open_stream
from soundbrowser.audio.playing.driver import DeviceFault

_DEVICE_SECONDS = 0.03
"""The callback may wait about this long for the interpreter."""
_AHEAD_SECONDS = 0.05
"""Prepared beyond the callback's next helping."""
_RING_SECONDS = 2
_FADE_SECONDS = 0.005
_FASTEST_CLOCK = 1.02


class Output:
    """One thread writes. Counts are in frames of sound; the silence between sounds is left out."""

    rate: int
    channels: int
    latency: float
    """Seconds from the callback to the ear."""

    def __init__(self, name: str | None) -> None:
        self.written = self._taken = 0
        self.underruns = 0
        """Gaps inside a sound, because the ring or the device ran dry."""
        self.is_idle = False
        """While its owner says so, the device may be taken away: see `was_taken`."""
        self.was_taken = False
        self._more_to_come = self._is_starved = self._is_clockless = False
        self._callbacks = self._silence = self._helping = 0
        self._called = self._due = 0.0
        self._guard = threading.Condition(threading.Lock())
        self._watchdog = Watchdog()
        self._stream = open_stream(
            "output",
            name,
            before_start=self._prepare,
            gives_way=self._give_way,
            callback=self._supply,
            latency=_DEVICE_SECONDS,
        )

    def _prepare(self, stream: Any) -> None:
        self.rate, self.channels = round(stream.samplerate), stream.channels
        self.latency = stream.latency
        self._largest_helping = round(_DEVICE_SECONDS * self.rate)
        self._ring = np.zeros((_RING_SECONDS * self.rate, self.channels), np.float32)
        self._bytes = self._ring.data.cast("B")
        self._zeros = memoryview(bytes(len(self._bytes)))

    def _give_way(self) -> bool:
        self.was_taken = self.is_idle
        return self.was_taken

    @property
    def room(self) -> int:
        """How many frames to write now."""
        wanted = round(_AHEAD_SECONDS * self.rate) + self._largest_helping
        return min(wanted, len(self._ring) // 2) - (self.written - self._taken)

    @property
    def heard(self) -> float:
        """The frame at the ear. It passes `written` once all of that has sounded."""
        with self._guard:
            to_go = max(0.0, self._helping - (time.monotonic() - self._called) * self.rate)
            return self._taken + self._silence - to_go - self.latency * self.rate

    def write(self, block: Floats) -> None:
        """Adds (n, channels) samples. More must follow in time, until `end` or `cut`."""
        self._ring[self._places(self.written, len(block))] = block
        with self._guard:
            self.written += len(block)
            self._more_to_come, self._silence = True, 0
            self._guard.notify()

    def end(self) -> None:
        with self._guard:
            self._more_to_come = False
            self._guard.notify()

    def cut(self) -> None:
        """Fades out at once, and drops the rest of what was prepared."""
        with self._guard:
            frames = min(round(_FADE_SECONDS * self.rate), self.written - self._taken)
            fade = np.linspace(1, 0, frames + 1, dtype=np.float32)[1:, None]
            self._ring[self._places(self._taken, frames)] *= fade
            self.written = self._taken + frames
        self.end()

    def _places(self, first: int, frames: int) -> Any:
        return np.arange(first, first + frames) % len(self._ring)

    def check(self) -> None:
        """Call it often: it raises `DeviceFault` once the device has stopped asking for sound."""
        if self._watchdog.has_stalled(self._callbacks):
            raise DeviceFault("The sound device stopped working or was unplugged.")

    def close(self) -> None:
        self.end()
        close_stream(self._stream)

    def _supply(self, out: Any, frames: int, times: Any, status: Any) -> None:
        self._keep_to_the_clock(frames)
        width = 4 * self.channels
        with self._guard:
            while self._is_clockless and self._lacks(frames) and self._guard.wait(0.5):
                pass  # such a device loses nothing by waiting
            is_starved = self._lacks(frames)
            if (is_starved and not self._is_starved) or (
                self._more_to_come and status.output_underflow
            ):
                self.underruns += 1
            self._is_starved = is_starved
            given = min(frames, self.written - self._taken)
            start, size = self._taken % len(self._ring) * width, given * width
            to_edge = min(size, len(self._bytes) - start)
            out[:to_edge] = self._bytes[start : start + to_edge]
            out[to_edge:size] = self._bytes[: size - to_edge]
            out[size : frames * width] = self._zeros[: frames * width - size]
            self._taken += given
            self._silence += 0 if self._more_to_come else frames - given
            self._helping, self._called = frames, time.monotonic()
            self._largest_helping = max(self._largest_helping, frames)
            self._callbacks += 1

    def _lacks(self, frames: int) -> bool:
        return self._more_to_come and self.written - self._taken < frames

    def _keep_to_the_clock(self, frames: int) -> None:
        """Null and file devices ask without pause. A real one never gets this far ahead."""
        now = time.monotonic()
        ahead = self._due - now - 2 * max(self.latency, _DEVICE_SECONDS)
        self._due = max(self._due, now) + frames / self.rate / _FASTEST_CLOCK
        if ahead > 0:
            self._is_clockless = True
            time.sleep(ahead)
