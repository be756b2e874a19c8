"""All that is heard of a sound's traits, as one row for the cache."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.tags.notes import KEYS
from soundbrowser.features.base import Extractor
from soundbrowser.features.traits.brightness import brightnesses
from soundbrowser.features.traits.key import Key, key
from soundbrowser.features.traits.loudness import Meter
from soundbrowser.features.traits.root import Root, roots
from soundbrowser.features.traits.sound import TINY, Sound
from soundbrowser.features.traits.tempo import SHORTEST_SECONDS, Tempo, tempo

LEAST_LOOP, LEAST_LOOP_ON_ONE_NOTE, LEAST_TEMPO = 0.35, 0.85, 0.5
LEAST_ROOT, LEAST_KEY, LEAST_TONALITY = 0.4, 0.3, 0.17
"""Below these confidences a trait stays blank."""
_LEAST_KEY_PEAKINESS = 0.45
ONE_NOTE = 0.8
_SHORTEST_PHRASE, _LONGEST_SHOT = 0.7, 20.0
_HISS_HERTZ, _ULTRASOUND_HERTZ = 8500, 15_000
"""A sound brighter than the first has no root, and than the second no rhythm either."""


@dataclass(frozen=True)
class Heard:
    """Best guesses with their confidences from 0 to 1. The `sure_` values are blank when low."""

    seconds: float
    loudness: float
    """LUFS, or `SILENT`."""
    peak: float
    """dBFS, or `SILENT`."""
    brightness: float
    """Hz; 0 for silence."""
    one_shot: float
    tempo: float
    tempo_confidence: float
    loop: float
    root: float
    """A MIDI note, with cents."""
    root_confidence: float
    peakiness: float
    tonality: float
    key_chances: tuple[float, ...]
    """Of each of `KEYS`."""

    @classmethod
    def of(cls, row: Floats) -> "Heard":
        """From a row of `TRAITS`."""
        values = np.ravel(row).tolist()
        return cls(*values[: -len(KEYS)], tuple(values[-len(KEYS) :]))  # type: ignore[call-arg]

    @property
    def sure_loop(self) -> bool | None:
        # A held note's tremolo or beating is regular too.
        least = LEAST_LOOP if self.root_confidence < ONE_NOTE else LEAST_LOOP_ON_ONE_NOTE
        if self.loop >= least and self.tempo_confidence >= LEAST_TEMPO:
            return True
        return False if self.one_shot >= 0.5 else None

    @property
    def is_plain_hit(self) -> bool:
        return self.one_shot >= 0.9 and not self.sure_loop

    @property
    def sure_tempo(self) -> float | None:
        return round(self.tempo, 2) if self.sure_loop else None

    @property
    def sure_root(self) -> int | None:
        return round(self.root) if self.root_confidence >= LEAST_ROOT else None

    @property
    def sure_key(self) -> str | None:
        best = max(self.key_chances)
        is_sure = self.tonality >= LEAST_TONALITY and best >= LEAST_KEY
        return KEYS[self.key_chances.index(best)] if is_sure else None


def hear(clips: Sequence[Clip], meters: Sequence[Meter] = ()) -> Floats:
    """A row for each. `meters` have had the files' own channels; without, the clips are metered."""
    sounds = [Sound.of(clip) for clip in clips]
    centres = dict(zip(sounds, brightnesses(sounds), strict=True))
    tonal = [sound for sound in sounds if 0 < centres[sound] < _HISS_HERTZ]
    notes = dict(zip(tonal, roots(tonal), strict=True))
    rows = [
        _row(sound, meter, centres[sound], notes.get(sound, Root()))
        for sound, meter in zip(sounds, meters or map(_metered, clips), strict=True)
    ]
    return np.array(rows, np.float32)


def _metered(clip: Clip) -> Meter:
    meter = Meter(clip.rate, 1)
    meter.add(clip.samples[:, None])
    return meter


def _row(sound: Sound, meter: Meter, centre: float, note: Root) -> list[float]:
    shot = _one_shot(sound, meter.seconds) if centre else 0.0
    rhythm, scale = Tempo(), Key()
    if 0 < centre < _ULTRASOUND_HERTZ:
        rhythm = tempo(sound, meter.seconds, note)
        is_loop = rhythm.loop >= LEAST_LOOP
        is_phrase = note.peakiness >= _LEAST_KEY_PEAKINESS and note.confidence < ONE_NOTE
        if is_loop or (is_phrase and sound.audible_seconds >= _SHORTEST_PHRASE and shot < 1):
            scale = key(sound)
        if meter.seconds <= _LONGEST_SHOT and note.confidence >= ONE_NOTE:
            shot = max(shot, 0.6)
    levels = (meter.seconds, meter.loudness, meter.peak, centre)
    return [*levels, shot, *rhythm, *note, scale.tonality, *scale.chances.tolist()]


def _one_shot(sound: Sound, seconds: float) -> float:
    """1 for a sound that is brief, or rises once and dies away; less the more it rises again."""
    if seconds > _LONGEST_SHOT:
        return 0
    if sound.audible_seconds < _SHORTEST_PHRASE or seconds < SHORTEST_SECONDS:
        return 1
    audible = sound.energy[sound.start : sound.end]
    # Steps of 70 ms smooth over a bass note's cycles and a clap's bursts.
    levels = np.sqrt(audible[: len(audible) // 6 * 6].reshape(-1, 6).sum(1))
    levels /= levels.max() + TINY
    if levels[-1] > 0.3 and levels[0] > 0.3:
        return 0
    rises = levels[0] + np.maximum(levels[1:] - levels[:-1], 0).sum()
    return min(max(2.15 - float(rises), 0), 1)


TRAITS = Extractor(
    key="traits",
    version=1,
    names=(*(each.name for each in fields(Heard)[:-1]), *KEYS),
    compute=lambda clip: hear([clip]),
)
