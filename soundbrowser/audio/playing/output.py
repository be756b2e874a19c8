"""An open output device.

Samples are written from an ordinary thread, not asked for by a callback: a fault then arrives as
an exception, and no Python runs on the sound system's real-time thread.
"""

import time

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.playing.devices import DeviceFault, close_stream, open_stream, portaudio

_BUFFER_SECONDS = 0.05
_FASTEST_CLOCK = 1.02


class Output:
    def __init__(self, name: str | None) -> None:
        self._stream = open_stream("output", name, latency=_BUFFER_SECONDS)
        self.rate = round(self._stream.samplerate)
        self.channels: int = self._stream.channels
        self.latency: float = self._stream.latency
        """Seconds from writing a sample to hearing it."""
        self._written_until = 0.0

    def write(self, block: Floats) -> None:
        """Hands over (n, channels) float32 samples, and waits while the device has enough."""
        try:
            self._stream.write(block)
        except portaudio().PortAudioError as error:
            raise DeviceFault("The sound device stopped working or was unplugged.") from error
        # Null and file devices take any amount at once; hold them to the clock.
        now = time.monotonic()
        seconds = len(block) / self.rate / _FASTEST_CLOCK
        self._written_until = max(self._written_until, now) + seconds
        ahead = self._written_until - now - self.latency - _BUFFER_SECONDS / 2
        if ahead > 0:
            time.sleep(ahead)

    def write_silence(self, frames: int) -> None:
        self.write(np.zeros((frames, self.channels), np.float32))

    def close(self) -> None:
        close_stream(self._stream)
