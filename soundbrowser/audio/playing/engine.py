"""The thread that owns the output device and makes it follow the transport."""

import atexit
import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.playing.devices import default_has_moved
from soundbrowser.audio.playing.driver import DeviceFault, on_its_thread, portaudio
from soundbrowser.audio.playing.output import Output
from soundbrowser.audio.playing.system import shorten_thread_turns
from soundbrowser.audio.playing.transport import STEP_SECONDS, Heard, Transport
from soundbrowser.audio.playing.voice import Cue, Stems, Voice
from soundbrowser.errors import UserError

_IDLE_SECONDS = 120.0
"""After this much silence the device is let go, so that the computer can sleep."""
_RESTING_STEP_SECONDS = 0.25

_log = logging.getLogger(__name__)


class Engine:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._output: Output | None = None
        self._voice: Voice | None = None
        self._levels: Floats | None = None
        """The gains times the volume as last written; None until the voice has sounded."""
        self._origin = 0
        """The output's frame at which the voice begins."""
        self._follows_on: Cue | None = None
        """A cue that goes on from the end of the last, which is therefore not cut."""
        self._last_active = 0.0
        self._past_underruns = 0
        self._thread = threading.Thread(target=self._run, name="playback", daemon=True)
        self._thread.start()

    @property
    def underruns(self) -> int:
        output = self._output
        return self._past_underruns + (output.underruns if output else 0)

    def close(self) -> None:
        with self._transport.changed:
            self._transport.stop()
            self._transport.closing = True
            self._transport.changed.notify()
        self._thread.join(timeout=3)
        atexit.unregister(self.close)

    def _run(self) -> None:
        shorten_thread_turns()
        with suppress(DeviceFault):
            on_its_thread(portaudio)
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
            self._wait(None)
        elif output.was_taken:
            self._keep_place()
            self._release()
        elif transport.cue is not (self._voice and self._voice.cue):
            if not (transport.cue and self._follow_default()):
                self._change_voice(transport.cue, output)
        elif self._voice:
            output.check()
            self._advance(self._voice, output)
        else:
            self._rest(output)

    def _wait(self, seconds: float | None) -> None:
        """Until there is a new wish."""
        transport = self._transport
        with transport.changed:
            is_same = transport.cue is (self._voice and self._voice.cue)
            if is_same and transport.wanted_device == transport.device and not transport.closing:
                transport.changed.wait(seconds)

    def _rest(self, output: Output) -> None:
        output.is_idle = output.heard >= output.written
        try:
            output.check()
        except DeviceFault:  # nobody was listening, and the next play looks for a device
            self._release()
            return
        if time.monotonic() - self._last_active > _IDLE_SECONDS:
            self._release()
        elif not self._follow_default():
            self._wait(_RESTING_STEP_SECONDS)

    def _follow_default(self) -> bool:
        """Whether the system has a new default device, which is then taken."""
        if not default_has_moved():
            return False
        self._disconnect()
        self._connect()
        return True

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
        self._output, self._last_active = Output(device), time.monotonic()
        self._transport.device_problem = None

    def _keep_place(self) -> None:
        transport = self._transport
        with transport.changed:
            if transport.cue:
                transport.cue = replace(transport.cue, start=transport.position())

    def _switch_device(self) -> None:
        transport = self._transport
        wanted = transport.wanted_device
        self._keep_place()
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
        if (output := self._output) and not output.was_taken:
            output.cut()
            deadline = time.monotonic() + output.latency + _RESTING_STEP_SECONDS
            while output.heard < output.written and time.monotonic() < deadline:
                time.sleep(STEP_SECONDS / 2)
        self._release()

    def _release(self) -> None:
        voice, output = self._voice, self._output
        self._voice = self._output = None
        if voice:
            voice.cancel()
        if output:
            self._past_underruns += output.underruns
            output.close()

    def _change_voice(self, cue: Cue | None, output: Output) -> None:
        """The old voice fades out first, so the new one's attack is heard whole."""
        transport = self._transport
        if self._voice:
            self._voice.cancel()
        if cue is None or cue is not self._follows_on:
            output.cut()
        output.is_idle = False
        self._voice, self._levels, self._origin = None, None, output.written
        self._last_active = time.monotonic()
        if cue:
            self._voice = Voice(cue, output.rate, output.channels, lambda: transport.loop)

    def _advance(self, voice: Voice, output: Output) -> None:
        transport, step = self._transport, round(STEP_SECONDS * output.rate)
        if voice.ended or output.room < step:
            self._wait(STEP_SECONDS)
        else:
            # A sound starts with a full ring, or the callback could catch up with it at once.
            frames = step if voice.frames_read else output.room
            if (block := voice.read(frames, patience=STEP_SECONDS)) is not None:
                self._write(voice, block, output)
        if voice.frames_read:
            frame = output.heard - self._origin
            transport.heard = Heard(voice, frame, output.rate, time.monotonic())
        if not voice.ended:
            return
        output.end()
        if transport.loop and voice.frames_read and not voice.failure:
            with transport.changed:  # the loop was turned on after the feeder had finished
                if transport.cue is voice.cue:
                    again = replace(voice.cue, start=voice.cue.loop_start)
                    transport.cue = self._follows_on = again
        elif voice.failure or output.heard >= output.written:
            transport.heard = Heard(voice, voice.frames_read, output.rate, time.monotonic())
            transport.finish(voice.cue, _complaint(voice))

    def _write(self, voice: Voice, block: Floats, output: Output) -> None:
        transport, levels = self._transport, self._levels
        with transport.changed:
            if transport.cue is voice.cue:  # else the gains are already the next sound's
                gains = transport.gains if isinstance(voice.cue.sound, Stems) else (1.0,)
                levels = np.array(gains, np.float32) * np.float32(transport.volume)
        if levels is not None:
            before = levels if self._levels is None else self._levels
            self._levels = levels
            output.write(_mixed(voice, block, before, levels, output.channels))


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
