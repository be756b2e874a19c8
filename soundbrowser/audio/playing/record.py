"""Recording from a microphone, to search with an imitation."""

import sys
from typing import Any

import numpy as np

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.playing.devices import Watchdog, close_stream, open_stream
from soundbrowser.audio.playing.driver import DeviceFault
from soundbrowser.audio.reading.mono import mono_blocks

LONGEST_RECORDING_SECONDS = 60
_LEVEL_SECONDS = 0.05
_HIGHEST_USUAL_RATE = 192_000
_SILENCE = 1e-4
"""−80 dBFS, which the noise of any live microphone passes."""
_PERMISSIONS = {
    "darwin": "macOS may be denying it: under System Settings, Privacy & Security, Microphone, "
    "allow the program that started Sound Browser, such as Terminal. ",
    "win32": "Windows may be denying it: under Settings, Privacy & security, Microphone, allow "
    "desktop apps. ",
}


class Recorder:
    """Records up to `LONGEST_RECORDING_SECONDS` from a device, or from the system's if None."""

    def __init__(self, device: str | None = None) -> None:
        self._device = device
        self._stream: Any = None
        self._samples = np.zeros(0, np.float32)
        self._bytes = self._samples.data.cast("B")
        self._filled = self._room = 0  # in bytes
        self._rate = self._channels = 1
        self._watchdog = Watchdog()

    def start(self) -> None:
        """Begins a new recording. Raises `UserError` where there is nothing to record from."""
        self._close()
        # The system commits this memory only as it is written.
        self._samples = np.zeros(2 * _HIGHEST_USUAL_RATE * LONGEST_RECORDING_SECONDS, np.float32)
        self._bytes = self._samples.data.cast("B")
        self._filled = self._room = 0
        self._stream = open_stream(
            "input", self._device, before_start=self._prepare, callback=self._receive, latency=0.1
        )
        self._watchdog = Watchdog()

    def _prepare(self, stream: Any) -> None:
        self._rate, self._channels = round(stream.samplerate), stream.channels
        longest = 4 * self._channels * self._rate * LONGEST_RECORDING_SECONDS
        self._room = min(len(self._bytes), longest)

    def _receive(self, data: Any, frames: int, times: Any, status: Any) -> None:
        end = self._filled + len(data)
        if end <= self._room:
            self._bytes[self._filled : end] = data
            self._filled = end

    @property
    def recording(self) -> bool:
        """False too once the time is up, or the device has gone."""
        is_full = self._filled + 4 * self._channels * self._rate // 4 > self._room
        return not (self._stream is None or is_full or self._watchdog.has_stalled(self._filled))

    @property
    def seconds(self) -> float:
        return min(self._filled, self._room) / (4 * self._channels * self._rate)

    @property
    def level(self) -> float:
        """The latest peak, with full scale at 1."""
        if self._stream is None:
            return 0.0
        latest = self._samples[: self._filled // 4]
        latest = latest[-int(_LEVEL_SECONDS * self._rate * self._channels) :]
        return float(np.abs(latest).max(initial=0))

    def stop(self) -> Clip:
        """What was recorded, even if the device has gone since. `UserError` for silence."""
        self._close()
        block = self._samples[: min(self._filled, self._room) // 4].reshape(-1, self._channels)
        if not len(block):
            raise DeviceFault("Nothing arrived from the microphone.")
        (samples,) = mono_blocks([np.nan_to_num(block, posinf=0, neginf=0)])
        if np.abs(samples).max() < _SILENCE:
            raise DeviceFault(
                f"The recording is silent. {_PERMISSIONS.get(sys.platform, '')}Check that the "
                "microphone is not muted, and is the one chosen under Sound, Audio Devices."
            )
        return Clip(samples, self._rate)

    def _close(self) -> None:
        if self._stream is not None:
            close_stream(self._stream)
            self._stream = None
