"""The thread that owns the output device and makes it follow the transport."""

import atexit
import logging
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.playing.devices import DeviceFault, portaudio
from soundbrowser.audio.playing.output import Output
from soundbrowser.audio.playing.transport import STEP_SECONDS, Heard, Transport
from soundbrowser.audio.playing.voice import Cue, Stems, Voice
from soundbrowser.errors import UserError

_FADE_SECONDS = 0.005
_IDLE_SECONDS = 120.0
"""After this much silence the device is let go, so that the computer can sleep."""
_THREAD_TURN_SECONDS = 0.001

_log = logging.getLogger(__name__)


class Engine:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._output: Output | None = None
        self._voice: Voice | None = None
        self._levels: Floats | None = None
        """The gains times the volume as last written; None until the voice has sounded."""
        self._silent_frames = 0
        self._thread = threading.Thread(target=self._run, name="playback", daemon=True)
        self._thread.start()

    def close(self) -> None:
        with self._transport.changed:
            self._transport.stop()
            self._transport.closing = True
            self._transport.changed.notify()
        self._thread.join(timeout=3)
        atexit.unregister(self.close)

    def _run(self) -> None:
        # Python lets a busy thread run for 5 ms at a turn, long enough to starve the device.
        sys.setswitchinterval(min(sys.getswitchinterval(), _THREAD_TURN_SECONDS))
        with suppress(DeviceFault):
            portaudio()
        atexit.register(self.close)  # after PortAudio's own handler, so that it runs before it
        self._attempt(self._connect)
        while not self._transport.closing:
            self._attempt(self._step)
        self._attempt(self._disconnect)

    def _attempt(self, action: Callable[[], None]) -> None:
        cue = self._transport.cue
        try:
            action()
        except Exception as error:
            is_fault = isinstance(error, DeviceFault)
            if not is_fault:
                _log.exception("Playback failed")
            self._transport.device_problem = str(error) if is_fault else "Playback failed."
            self._transport.finish(cue)
            self._release()

    def _step(self) -> None:
        transport, output = self._transport, self._output
        if transport.wanted_device != transport.device:
            self._switch_device()
        elif output is None and transport.cue:
            self._connect()
        elif output is None:
            with transport.changed:
                same_device = transport.wanted_device == transport.device
                if same_device and not (transport.cue or transport.closing):
                    transport.changed.wait()
        elif transport.cue is not (self._voice and self._voice.cue):
            self._change_voice(transport.cue, output)
        elif self._voice:
            self._advance(self._voice, output)
        elif self._silent_frames < _IDLE_SECONDS * output.rate:
            self._rest(output)
        else:
            self._release()

    def _connect(self) -> None:
        """Opens the chosen device, or the system's while that one is away."""
        try:
            self._open(self._transport.device)
        except DeviceFault as fault:
            if self._transport.device is None:
                raise
            self._open(None)
            self._transport.device_problem = f"{fault} The system's device plays instead."

    def _open(self, device: str | None) -> None:
        self._output, self._silent_frames = Output(device), 0
        self._transport.device_problem = None

    def _switch_device(self) -> None:
        transport = self._transport
        with transport.changed:
            wanted = transport.wanted_device
            if transport.cue:
                transport.cue = replace(transport.cue, start=transport.position())
        with suppress(DeviceFault):
            self._disconnect()
        try:
            self._open(wanted)
            transport.device, transport.passing_problem = wanted, None
        except DeviceFault as fault:
            with transport.changed:
                if transport.wanted_device == wanted:
                    transport.wanted_device = transport.device
            self._attempt(self._connect)
            transport.passing_problem = str(fault)

    def _disconnect(self) -> None:
        """Fades out, and waits until that has been heard."""
        try:
            if output := self._output:
                self._change_voice(None, output)
                output.write_silence(round(output.latency * output.rate))
        finally:
            self._release()

    def _release(self) -> None:
        if self._voice:
            self._voice.cancel()
        if self._output:
            self._output.close()
        self._voice = self._output = None

    def _change_voice(self, cue: Cue | None, output: Output) -> None:
        """The old voice fades out first, so the new one's attack is heard whole."""
        old, levels, transport = self._voice, self._levels, self._transport
        self._voice, self._levels, self._silent_frames = None, None, 0
        if cue:
            self._voice = Voice(cue, output.rate, output.channels, lambda: transport.loop)
        if old is None:
            return
        tail = old.read(round(_FADE_SECONDS * output.rate), patience=0)
        old.cancel()
        if levels is not None and tail is not None:
            output.write(_mixed(old, tail, levels, 0 * levels, output.channels))

    def _advance(self, voice: Voice, output: Output) -> None:
        transport = self._transport
        block = voice.read(round(STEP_SECONDS * output.rate), patience=STEP_SECONDS)
        if block is not None:
            self._write(voice, block, output)
        elif voice.ended and transport.loop and voice.frames_read and not voice.failure:
            with transport.changed:  # the loop was turned on after the feeder had finished
                if transport.cue is voice.cue:
                    transport.cue = replace(voice.cue, start=voice.cue.loop_start)
        elif voice.ended or not voice.frames_read:
            self._rest(output)
        latency = output.latency * output.rate
        frame = voice.frames_read + self._silent_frames - latency
        transport.heard = Heard(voice, frame, output.rate, time.monotonic())
        if voice.ended and (voice.failure or self._silent_frames > latency):
            transport.finish(voice.cue, _complaint(voice))

    def _write(self, voice: Voice, block: Floats, output: Output) -> None:
        transport, levels = self._transport, self._levels
        with transport.changed:
            if transport.cue is voice.cue:  # else the gains are already the next sound's
                gains = transport.gains if isinstance(voice.cue.sound, Stems) else (1.0,)
                levels = np.array(gains, np.float32) * np.float32(transport.volume)
        if levels is not None:
            before = levels if self._levels is None else self._levels
            self._levels, self._silent_frames = levels, 0
            output.write(_mixed(voice, block, before, levels, output.channels))

    def _rest(self, output: Output) -> None:
        frames = round(_FADE_SECONDS * output.rate)
        output.write_silence(frames)
        self._silent_frames += frames


def _mixed(voice: Voice, block: Floats, before: Floats, after: Floats, channels: int) -> Floats:
    """A block for the device, with its levels moving in a line from `before` to `after`."""
    levels = after
    if not np.array_equal(before, after):
        levels = np.linspace(before, after, len(block) + 1, dtype=np.float32)[1:]
    block = block * levels
    if isinstance(voice.cue.sound, Stems):
        block = np.repeat(block.sum(axis=1, keepdims=True), channels, axis=1)
    return np.clip(block, -1, 1, out=block)


def _complaint(voice: Voice) -> str | None:
    if voice.failure is None:
        return None
    if not isinstance(voice.failure, UserError):
        _log.error("Playback failed", exc_info=voice.failure)
    sound = voice.cue.sound
    name = PurePath(sound).name if isinstance(sound, str) else "this sound"
    return f"Cannot play {name}: {voice.failure}."
