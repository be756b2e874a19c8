"""One answer for each trait, from a sound's tags, its path and what was heard."""

from collections.abc import Callable
from dataclasses import dataclass, field

from soundbrowser.arrays import Floats
from soundbrowser.audio.tags.file_tags import EDITORS_DEFAULT_ROOT, Tags
from soundbrowser.audio.tags.names import Claim, Named, Value, Weight, read_names
from soundbrowser.audio.tags.notes import note_name, pitch_class
from soundbrowser.features.traits.hearing import LEAST_TONALITY, ONE_NOTE, Heard
from soundbrowser.features.traits.loudness import SILENT
from soundbrowser.features.traits.tempo import EXACT_SECONDS, fills

Verdict = bool | None
"""The sound agrees, disagrees, or cannot speak."""

_BEEP_SECONDS = 0.2
_SAME_NOTE = 0.7
_NOISE_PEAKINESS, _NOISE_TONALITY = 0.4, 0.08
_LIKELY_TONIC, _UNLIKELY_TONIC = 0.15, 0.002
_SOME_RHYTHM = 0.1
_NO_SEVENTH_OCTAVE = 78
"""A MIDI note too low to be named C7, however the octaves are numbered."""


@dataclass(frozen=True)
class Traits:
    loop: bool | None = None
    """False for a one-shot; None for what is neither, such as a field recording."""
    tempo: float | None = None
    key: str | None = None
    """Spelled as its source spells it: compare keys by `notes.key_number`."""
    root: str | None = None
    loudness: float | None = None
    peak: float | None = None
    brightness: float | None = None
    sources: dict[str, str] = field(default_factory=dict)
    """"tag", "name" or "audio" for each value that is known."""


def settle(tags: Tags, path: str, row: Floats | None) -> Traits:
    """Tags win over names, and names over the sound, which checks what a name only hints at.

    `tags` are the `embedded_tags`, and `row` is of `TRAITS`, if the sound has been heard.
    """
    named, heard = read_names(path), None if row is None else Heard.of(row)
    witness = _Witness(heard)
    sources: dict[str, str] = {}

    def first(
        trait: str, tag: Value | None, name: Value | None, audio: Value | None
    ) -> Value | None:
        for source, value in (("tag", tag), ("name", name), ("audio", audio)):
            if value is not None:
                sources[trait] = source
                return value
        return None

    named_loop = _accepted(named.loops, witness.on_loop)
    stated_loop = named_loop if tags.loop is None else tags.loop
    is_free = not named.is_recording
    tempo = first(
        "tempo",
        tags.tempo,
        _accepted(named.tempos, lambda bpm: stated_loop is not False and witness.on_tempo(bpm)),
        _heard_tempo(heard, stated_loop) if heard and (is_free or stated_loop) else None,
    )
    heard_loop = heard.sure_loop if heard else None
    if tempo and not heard_loop and (verdict := witness.on_tempo(tempo)) is not False:
        heard_loop = verdict
    loop = first("loop", tags.loop, named_loop, heard_loop if tempo or not heard_loop else None)

    note = heard.sure_root if heard and is_free and not loop else None
    is_phrase = is_free and (loop or (loop is None and note is None))
    key = first(
        "key",
        tags.key,
        _accepted(named.keys, witness.on_key),
        heard.sure_key if heard and is_phrase else None,
    )
    if note is not None and key and not witness.is_near(key):
        note = None
    root = first("root", *_stated_roots(tags, named, witness, loop), _spelled(note, key))
    if root and sources.get("key") == "audio":
        key = None
        del sources["key"]

    levels = {}
    if heard and heard.peak > SILENT:
        levels = {"peak": round(heard.peak, 1), "brightness": round(heard.brightness, 0)}
        levels |= {"loudness": round(heard.loudness, 1)} if heard.loudness > SILENT else {}
    return Traits(
        loop, tempo, key, root, **levels, sources=sources | dict.fromkeys(levels, "audio")
    )


def _accepted(claims: tuple[Claim[Value], ...], ask: Callable[[Value], Verdict]) -> Value | None:
    for claim in claims:
        verdict = claim.weight == Weight.SURE or ask(claim.value)
        if verdict or (verdict is None and claim.weight == Weight.LIKELY):
            return claim.value
    return None


def _heard_tempo(heard: Heard, stated_loop: bool | None) -> float | None:
    """Of a sound that is said to be a loop, only the tempo need be sure."""
    if stated_loop and heard.tempo_confidence >= 0.7 and fills(heard.seconds, heard.tempo):
        return round(heard.tempo, 2)
    return None if stated_loop is False else heard.sure_tempo


def _stated_roots(
    tags: Tags, named: Named, witness: "_Witness", loop: bool | None
) -> tuple[str | None, str | None]:
    in_name, in_tag = _accepted(named.roots, witness.on_root), tags.root
    if in_tag and not tags.root_has_octave and witness.heard and witness.on_root(in_tag):
        in_tag = _spelled(round(witness.heard.root), in_tag)
    elif in_tag == EDITORS_DEFAULT_ROOT and (in_name or loop or witness.on_root(in_tag) is False):
        in_tag = None
    return in_tag, in_name


def _spelled(note: int | None, stated: str | None) -> str | None:
    """A note that lies between two is the one that was stated."""
    if note is None:
        return None
    return note_name(note + (pitch_class(stated) - note + 6) % 12 - 6 if stated else note)


class _Witness:
    """Asks the sound. One that is unheard, silent or a mere beep cannot speak."""

    def __init__(self, heard: Heard | None) -> None:
        self.heard = heard if heard and heard.peak > SILENT else None
        self._is_beep = bool(heard and heard.seconds < _BEEP_SECONDS and heard.sure_root)

    def is_near(self, name: str) -> bool:
        apart = (self.heard.root - pitch_class(name) + 6) % 12 - 6 if self.heard else 6
        return abs(apart) < _SAME_NOTE

    def on_loop(self, is_loop: bool) -> Verdict:
        """A folder of loops may hold hits, but what is filed as a one-shot is meant as one."""
        is_hit = self.heard and not self._is_beep and self.heard.is_plain_hit
        return False if is_loop and is_hit else None

    def on_tempo(self, bpm: float) -> Verdict:
        heard = self.heard
        if not heard or self._is_beep:
            return None
        is_heard = any(abs(heard.tempo * times / bpm - 1) < 0.012 for times in (0.5, 1, 2))
        # Any length and any wavering fit some tempo, and a note's number may be that one.
        may_agree = heard.sure_loop or heard.root_confidence < ONE_NOTE
        if may_agree and is_heard and heard.loop >= _SOME_RHYTHM:
            return True
        is_round = abs(heard.seconds - round(heard.seconds)) < EXACT_SECONDS
        is_bars = heard.seconds > 1 and not is_round and fills(heard.seconds, bpm, EXACT_SECONDS)
        if is_bars and (may_agree or not heard.is_plain_hit):
            return True
        if heard.is_plain_hit:
            return False
        is_noise = not heard.tempo and heard.peakiness < _NOISE_PEAKINESS
        return False if (heard.sure_loop or is_noise) and not fills(heard.seconds, bpm) else None

    def on_key(self, key: str) -> Verdict:
        heard = self.heard
        if not heard:
            return None
        if heard.root_confidence > 0.25 and self.is_near(key):
            return True
        if self._is_beep:
            return None
        if heard.tonality >= LEAST_TONALITY:
            chance = sum(heard.key_chances[pitch_class(key) :: 12])
            return True if chance >= _LIKELY_TONIC else None if chance > _UNLIKELY_TONIC else False
        if heard.sure_loop and heard.tonality < _NOISE_TONALITY:
            return False
        return self.on_root(key)

    def on_root(self, note: str) -> Verdict:
        heard = self.heard
        if not heard:
            return None
        if note.endswith("7") and heard.root < _NO_SEVENTH_OCTAVE and not self._is_beep:
            return False  # E7 is a chord
        if heard.root_confidence > 0.25 and self.is_near(note):
            return True
        is_other = heard.root_confidence > 0.7 and not self._is_beep
        return False if is_other or heard.peakiness < _NOISE_PEAKINESS else None
