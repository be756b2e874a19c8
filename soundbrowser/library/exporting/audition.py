"""How the user wants to hear sounds, and what that means for each one."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

from soundbrowser.arrays import Floats
from soundbrowser.audio.altering.altered import Treatment
from soundbrowser.audio.altering.keys import moved_key, moved_note, semitones_between
from soundbrowser.audio.tags.notes import written_key
from soundbrowser.errors import UserError
from soundbrowser.features.traits.loudness import SILENT, Meter
from soundbrowser.library.exporting.facts import Facts

SLOWEST_TEMPO, FASTEST_TEMPO = 20, 400
MOST_SEMITONES = 48
SLOWING = 10
"""As in bat detectors, whose users read 4.5 kHz as 45."""
EQUAL_LUFS = -20.0
_MOST_BOOST_DB = 40.0
_HEADROOM_DB = 1.0
_HIGHEST_AUDIBLE_RATE = 96_000
_LONGEST_FITTED_SECONDS = 600


def is_ultrasonic(facts: Facts) -> bool:
    return facts.rate > _HIGHEST_AUDIBLE_RATE


@dataclass(frozen=True)
class Audition:
    tempo: float | None = None
    key: str | None = None
    semitones: int = 0
    reverse: bool = False
    equal_loudness: bool = False
    slow: bool = False
    """For ultrasonic recordings only."""

    def __post_init__(self) -> None:
        if self.tempo is not None and not SLOWEST_TEMPO <= self.tempo <= FASTEST_TEMPO:
            raise UserError(
                f"A tempo is from {SLOWEST_TEMPO} to {FASTEST_TEMPO} BPM, not {self.tempo:g}."
            )
        if not abs(self.semitones) <= MOST_SEMITONES:
            raise UserError(f"A sound can be moved by at most {MOST_SEMITONES} semitones.")

    def treatment(self, facts: Facts) -> Treatment:
        """A fitted loop keeps its tempo when it is transposed. All else moves as in a sampler."""
        to_key = semitones_between(facts.key, self.key) if facts.key and self.key else 0
        tempos = None
        can_fit = facts.is_loop and (facts.seconds or 0) <= _LONGEST_FITTED_SECONDS
        if facts.tempo and can_fit and (self.tempo or to_key):
            tempos = facts.tempo, self.tempo or facts.tempo
        return Treatment(
            tempos,
            to_key + self.semitones,
            self.reverse,
            SLOWING if self.slow and is_ultrasonic(facts) else 1,
            equal_gain if self.equal_loudness else None,
            facts.is_loop,
        )


def equal_gain(samples: Floats, rate: int) -> float:
    """To `EQUAL_LUFS` on two speakers, as far as the peaks allow."""
    meter = Meter(max(rate, 8000), samples.shape[1])
    for first in range(0, len(samples), 1 << 15):
        meter.add(samples[first : first + (1 << 15)])
    if (loudness := meter.loudness) == SILENT:
        return 1.0
    loudness += 3.01 * (samples.shape[1] == 1)
    return float(
        10 ** (min(EQUAL_LUFS - loudness, -_HEADROOM_DB - meter.peak, _MOST_BOOST_DB) / 20)
    )


def new_tempo(facts: Facts, treatment: Treatment) -> float | None:
    if not (facts.tempo and facts.is_loop):
        return None
    tempo = (
        treatment.tempos[1] if treatment.tempos else facts.tempo * 2 ** (treatment.semitones / 12)
    )
    return round(tempo / treatment.slowed, 2)


def copy_name(path: str, facts: Facts, treatment: Treatment) -> str:
    """Without its ending. A DAW reads tempo and key from a name, so the old ones must go."""
    stem, added, shift = PurePath(path).stem, [], round(treatment.semitones)

    def restate(words: str, old: object, read: Callable[[str], object], new: str) -> bool:
        nonlocal stem
        found = [word for word in re.finditer(words, stem) if read(word[0]) == old]
        if found:
            stem = stem[: found[-1].start()] + new + stem[found[-1].end() :]
        return bool(found)

    tempo = new_tempo(facts, treatment)
    if tempo and tempo != facts.tempo:
        marked = r"(?i)(?<!\d)\d+(\.\d+)?(?=[ _-]?bpm)"
        numbers = (marked, r"(?<!\d)\d+(\.\d+)?")
        if not any(restate(each, facts.tempo, float, f"{tempo:g}") for each in numbers):
            added.append(f"{tempo:g}bpm")
    if shift:
        word = r"(?<![^\W_])[A-G][#♯b♭s]?{}(?![^\W_]|[#♯♭])"
        if facts.key:
            key, mode = moved_key(facts.key, shift), r"([ _-]?(?i:major|minor|maj|min)|m)?"
            if not restate(word.format(mode), facts.key, written_key, key):
                added.append(key)
        if facts.root and facts.root[-1].isdigit():
            restate(word.format(r"\d"), facts.root, str, moved_note(facts.root, shift))
        added.append(f"{shift:+}st")
    added += ["reversed"] * treatment.reverse
    added += [f"slowed x{treatment.slowed}"] * (treatment.slowed > 1)
    added += ["levelled"] * bool(treatment.gain_for)
    return " ".join([_shortened(stem), *added])


def _shortened(stem: str) -> str:
    """Leaves room for what is added within the 255 bytes that a name may have."""
    while len(os.fsencode(stem)) > 170:
        stem = stem[:-1]
    return stem
