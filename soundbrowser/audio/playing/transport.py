"""The state that the player shares with its thread: what is wished for, and what is heard."""

import threading
import time
from typing import NamedTuple

from soundbrowser.audio.playing.voice import Cue, Voice

STEP_SECONDS = 0.01
"""Sound is written in steps of this length, and a change of volume or gain takes one."""


class Heard(NamedTuple):
    voice: Voice
    frame: float
    rate: int
    when: float


class Transport:
    """Only the latest wish counts, so quick presses never queue up. `changed` guards it all."""

    def __init__(self, device: str | None) -> None:
        self.changed = threading.Condition()
        self.cue: Cue | None = None
        self.gains: tuple[float, ...] = ()
        self.volume = 1.0
        self.loop = False
        self.wanted_device = device
        self.closing = False

        self.device = device
        self.heard: Heard | None = None
        self.resting_position = 0.0
        self.device_problem: str | None = None
        self.passing_problem: str | None = None
        """A bad file or a refused choice of device: forgotten at the next play."""

    def position(self) -> float:
        cue, heard = self.cue, self.heard
        if cue is None:
            return self.resting_position
        if heard is None or heard.voice.cue is not cue:
            return cue.start
        since = min(time.monotonic() - heard.when, STEP_SECONDS)
        return heard.voice.seconds_at(heard.frame + heard.rate * since)

    def play(self, cue: Cue) -> None:
        with self.changed:
            if not self.closing:
                self.cue, self.passing_problem = cue, None
                self.changed.notify()

    def stop(self) -> None:
        with self.changed:
            self.resting_position = self.position()
            self.cue = None
            self.changed.notify()

    def finish(self, cue: Cue | None, problem: str | None = None) -> None:
        """Ends a cue, unless a newer one has replaced it."""
        with self.changed:
            if self.cue is cue:
                self.passing_problem = problem or self.passing_problem
                self.stop()
