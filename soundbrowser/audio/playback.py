"""Playing files and stems. Callers only state wishes; one thread carries out the latest."""

import atexit
import logging
import math
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.devices import DeviceFault, portaudio
from soundbrowser.audio.output import Output
from soundbrowser.audio.voice import Cue, Stems, Voice
from soundbrowser.errors import UserError

_STEP_SECONDS = 0.01
"""Sound is written in steps of this length, and a change of volume or gain takes one."""
_FADE_SECONDS = 0.005
_IDLE_SECONDS = 30.0
"""After this much silence the device is let go, so that the computer can sleep."""
_THREAD_TURN_SECONDS = 0.001

_log = logging.getLogger(__name__)


class Player:
    """Every method returns at once, and none raises for a bad file or device: see `problem`."""

    def __init__(self, device: str | None = None) -> None:
        self.problem: str | None = None
        """Why it is silent, or not on the device asked for, as a sentence for the user."""
        self.volume = 1.0
        """A factor on the samples."""
        self.loop = False
        self.device = device
        """The chosen device, None for the system's. A choice that fails is taken back."""

        # Wishes, changed under the condition.
        self._changed = threading.Condition()
        self._cue: Cue | None = None
        self._resting_position = 0.0
        self._gains: tuple[float, ...] = ()
        self._next_device = device
        self._closing = False
        self._heard: tuple[Voice, float, int, float] | None = None
        """A voice, its frame that was sounding, the device's rate, and when that was."""

        # The thread's own.
        self._output: Output | None = None
        self._voice: Voice | None = None
        self._levels: Floats | None = None
        self._silent_frames = 0
        self._device_problem: str | None = None
        """The kind of problem that playing another sound does not cure."""
        self._thread = threading.Thread(target=self._run, name="playback", daemon=True)
        self._thread.start()

    @property
    def playing(self) -> bool:
        return self._cue is not None

    @property
    def position(self) -> float:
        """The time in the sound that is heard now, or at which it stopped (seconds)."""
        cue, heard = self._cue, self._heard
        if cue is None:
            return self._resting_position
        if heard is None or heard[0].cue is not cue:
            return cue.start
        voice, frame, rate, then = heard
        return voice.seconds_at(frame + rate * min(time.monotonic() - then, _STEP_SECONDS))

    def play_file(self, path: str, start: float = 0.0, end: float | None = None) -> None:
        """With an `end`, a loop repeats the region; without, it goes round the whole sound."""
        start = _time(start)
        if end is None or not math.isfinite(end):
            self._play(Cue(str(path), start))
        else:
            self._play(Cue(str(path), start, end, loop_start=start))

    def play_stems(
        self, stems: Floats, rate: int, gains: Sequence[float], start: float = 0.0
    ) -> None:
        """Plays the sum of (k, n) mono signals, each times its gain. Do not change the array."""
        if len(gains) != len(stems):
            raise ValueError(f"{len(gains)} gains for {len(stems)} stems")
        with self._changed:
            self._gains = tuple(gains)
            self._play(Cue(Stems(stems, rate), _time(start)))

    def set_gains(self, gains: Sequence[float]) -> None:
        """Moves the stems' gains smoothly, without a change of position."""
        with self._changed:
            if len(gains) == len(self._gains):
                self._gains = tuple(gains)

    def seek(self, seconds: float) -> None:
        """Moves the position; a place outside the region that plays lifts the region."""
        seconds = _time(seconds)
        with self._changed:
            cue = self._cue
            if cue is None:
                self._resting_position = seconds
            elif cue.end is None or cue.loop_start <= seconds < cue.end:
                self._play(replace(cue, start=seconds))
            else:
                self._play(Cue(cue.sound, seconds))

    def stop(self) -> None:
        with self._changed:
            self._resting_position = self.position
            self._cue = None

    def set_device(self, name: str | None) -> None:
        """Goes on through another device; if that cannot be opened, through the present one."""
        with self._changed:
            self._next_device = name
            self._changed.notify()

    def close(self) -> None:
        """Fades out and lets the device go. Waits for that, but not for a device that hangs."""
        with self._changed:
            self.stop()
            self._closing = True
            self._changed.notify()
        self._thread.join(timeout=3)
        atexit.unregister(self.close)

    def _play(self, cue: Cue) -> None:
        with self._changed:
            if not self._closing:
                self._cue = cue
                self.problem = self._device_problem
                self._changed.notify()

    def _finish(self, cue: Cue | None, problem: str | None = None) -> None:
        """Ends a cue, unless a newer one has replaced it."""
        with self._changed:
            if self._cue is cue:
                self.problem = problem or self.problem
                self.stop()

    def _report(self, device_problem: str | None) -> None:
        with self._changed:
            self.problem = self._device_problem = device_problem

    def _run(self) -> None:
        # Python lets a busy thread run for 5 ms at a turn, long enough to starve the device.
        sys.setswitchinterval(min(sys.getswitchinterval(), _THREAD_TURN_SECONDS))
        with suppress(DeviceFault):
            portaudio()
        atexit.register(self.close)  # after PortAudio's own handler, so that it runs before it
        self._attempt(self._connect)
        while not self._closing:
            self._attempt(self._step)
        self._attempt(self._disconnect)

    def _attempt(self, action: Callable[[], None]) -> None:
        cue = self._cue
        try:
            action()
        except Exception as error:
            if not isinstance(error, DeviceFault):
                _log.exception("Playback failed")
            self._report(str(error) if isinstance(error, DeviceFault) else "Playback failed.")
            self._finish(cue)
            self._release()

    def _step(self) -> None:
        if self._next_device != self.device:
            self._switch_device()
        if self._output is None:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._cue or self._closing or self._next_device != self.device
                )
            if self._cue and self._next_device == self.device:
                self._attempt(self._connect)
            return
        cue, output = self._cue, self._output
        if cue is not (self._voice and self._voice.cue):
            self._change_voice(cue, output)
        if self._voice:
            self._advance(self._voice, output)
        elif self._silent_frames < _IDLE_SECONDS * output.rate:
            self._rest(output)
        else:
            self._release()

    def _connect(self) -> None:
        """Opens the chosen device, or the system's while that one is away."""
        self._silent_frames = 0
        try:
            self._output = Output(self.device)
            self._report(None)
        except DeviceFault as fault:
            if self.device is None:
                raise
            self._output = Output(None)
            self._report(f"{fault} The system's device plays instead.")

    def _switch_device(self) -> None:
        wanted = self._next_device
        with self._changed:
            if self._cue:
                self._cue = replace(self._cue, start=self.position)
        with suppress(DeviceFault):
            self._disconnect()
        self._release()
        try:
            self._output, self._silent_frames = Output(wanted), 0
            self._report(None)
            self.device = wanted
        except DeviceFault as fault:
            with self._changed:
                if self._next_device == wanted:
                    self._next_device = self.device
            self._attempt(self._connect)
            self.problem = str(fault)

    def _disconnect(self) -> None:
        if output := self._output:
            if self._silent_frames <= output.latency * output.rate:
                self._change_voice(None, output)
                output.write_silence(round(output.latency * output.rate))
            self._release()

    def _release(self) -> None:
        if self._voice:
            self._voice.cancel()
        if self._output:
            self._output.close()
        self._voice = self._output = None

    def _change_voice(self, cue: Cue | None, output: Output) -> None:
        old, levels = self._voice, self._levels
        self._voice = None
        if cue:
            self._voice = Voice(cue, output.rate, output.channels, lambda: self.loop)
        self._levels, self._silent_frames = None, 0
        if old is None:
            return
        frames = round(_FADE_SECONDS * output.rate)
        tail: list[Floats] = []
        while levels is not None and frames and (block := old.read(frames, 0)) is not None:
            tail.append(block)
            frames -= len(block)
        old.cancel()
        if levels is not None and tail:
            output.write(_mixed(old, np.concatenate(tail), levels, 0 * levels, output.channels))

    def _advance(self, voice: Voice, output: Output) -> None:
        block = voice.read(round(_STEP_SECONDS * output.rate), patience=_STEP_SECONDS)
        if block is not None:
            with self._changed:
                if self._cue is not voice.cue and self._levels is not None:
                    levels = self._levels  # the gains may already be those of the next sound
                elif self._cue is not voice.cue:
                    return
                else:
                    gains = self._gains if isinstance(voice.cue.sound, Stems) else (1.0,)
                    levels = np.array(gains, np.float32) * np.float32(self.volume)
            before = levels if self._levels is None else self._levels
            self._levels, self._silent_frames = levels, 0
            output.write(_mixed(voice, block, before, levels, output.channels))
        elif voice.ended and self.loop and voice.frames_read and not voice.failure:
            self._go_round(voice.cue)
        elif voice.ended or not voice.frames_read:
            self._rest(output)
        latency = output.latency * output.rate
        frame = voice.frames_read + self._silent_frames - latency
        self._heard = voice, frame, output.rate, time.monotonic()
        if voice.ended and (voice.failure or self._silent_frames > latency):
            self._finish(voice.cue, _complaint(voice.cue, voice.failure) if voice.failure else None)

    def _go_round(self, cue: Cue) -> None:
        """The loop was turned on after the feeder had finished."""
        with self._changed:
            if self._cue is cue:
                self._cue = replace(cue, start=cue.loop_start)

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


def _complaint(cue: Cue, failure: Exception) -> str:
    if not isinstance(failure, UserError):
        _log.error("Playback failed", exc_info=failure)
    name = PurePath(cue.sound).name if isinstance(cue.sound, str) else "this sound"
    return f"Cannot play {name}: {failure}."


def _time(seconds: float) -> float:
    return max(0.0, float(seconds)) if math.isfinite(seconds) else 0.0
