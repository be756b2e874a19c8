"""Playing files and stems."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from soundbrowser.arrays import Floats
from soundbrowser.audio.altering.altered import Treatment
from soundbrowser.audio.playing.engine import Engine
from soundbrowser.audio.playing.transport import Transport
from soundbrowser.audio.playing.voice import Cue, Stems


class Player:
    """Every method returns at once, and none raises for a bad file or device: see `problem`."""

    def __init__(self, device: str | None = None) -> None:
        self._transport = Transport(device)
        self._engine = Engine(self._transport)

    @property
    def problem(self) -> str | None:
        """Why it is silent, or not on the device asked for, as a sentence for the user."""
        return self._transport.passing_problem or self._transport.device_problem

    @property
    def playing(self) -> bool:
        return self._transport.cue is not None

    @property
    def position(self) -> float:
        """The time in the sound that is heard now, or at which it stopped (seconds)."""
        return self._transport.position()

    @property
    def device(self) -> str | None:
        """The chosen device, None for the system's. A choice that fails does not change it."""
        return self._transport.device

    @property
    def underruns(self) -> int:
        """How often a sound has had a gap because its samples came late."""
        return self._engine.underruns

    @property
    def volume(self) -> float:
        """A factor on the samples."""
        return self._transport.volume

    @volume.setter
    def volume(self, volume: float) -> None:
        self._transport.volume = _at_least_zero(volume)

    @property
    def loop(self) -> bool:
        return self._transport.loop

    @loop.setter
    def loop(self, loop: bool) -> None:
        self._transport.loop = loop

    def play_file(
        self,
        path: str,
        start: float = 0.0,
        end: float | None = None,
        treat: Callable[[], Treatment] | None = None,
    ) -> None:
        """With an `end`, a loop repeats the region; without, it goes round the whole sound.

        Times, and `position`, are the file's own, whatever the treatment.
        """
        start = _at_least_zero(start)
        if end is None or not math.isfinite(end):
            self._transport.play(Cue(str(path), start, treat=treat))
        else:
            self._transport.play(Cue(str(path), start, end, start, treat))

    def treat_anew(self, treat: Callable[[], Treatment] | None) -> None:
        """The file that plays goes on from the same place, with another treatment."""
        with self._transport.changed:
            if (cue := self._transport.cue) and isinstance(cue.sound, str):
                self._transport.play(replace(cue, start=self.position, treat=treat))

    def play_stems(
        self, stems: Floats, rate: int, gains: Sequence[float], start: float = 0.0
    ) -> None:
        """Plays the sum of (k, n) mono signals, each times its gain. Do not change the array."""
        if len(gains) != len(stems):
            raise ValueError(f"{len(gains)} gains for {len(stems)} stems")
        with self._transport.changed:
            self._transport.gains = tuple(gains)
            self._transport.play(Cue(Stems(stems, rate), _at_least_zero(start)))

    def set_gains(self, gains: Sequence[float]) -> None:
        """Moves the stems' gains smoothly, without a change of position."""
        with self._transport.changed:
            if len(gains) == len(self._transport.gains):
                self._transport.gains = tuple(gains)

    def seek(self, seconds: float) -> None:
        """Moves the position; a place outside the region that plays lifts the region."""
        seconds, transport = _at_least_zero(seconds), self._transport
        with transport.changed:
            cue = transport.cue
            if cue is None:
                transport.resting_position = seconds
            elif cue.end is None or cue.loop_start <= seconds < cue.end:
                transport.play(replace(cue, start=seconds))
            else:
                transport.play(Cue(cue.sound, seconds, treat=cue.treat))

    def stop(self) -> None:
        self._transport.stop()

    def set_device(self, name: str | None) -> None:
        """Goes on through another device; if that cannot be opened, through the present one."""
        with self._transport.changed:
            self._transport.wanted_device = name
            self._transport.changed.notify()

    def close(self) -> None:
        """Fades out and lets the device go. Waits for that, but not for a device that hangs."""
        self._engine.close()


def _at_least_zero(value: float) -> float:
    return max(0.0, float(value)) if math.isfinite(value) else 0.0
