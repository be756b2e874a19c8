"""Tempo, key and root note as sample packs write them in file names and tags."""

import re

_NOTES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_START, _END = r"(?<![^\W_])", r"(?![^\W_]|[#♯♭])"  # word boundaries at which _ is a space
_NOTE = r"(?P<letter>[A-G])(?P<sign>[#♯b♭]|[ _-]?(?i:sharp|flat))?"
_NUMBER = r"(?<!\d)(\d{2,3}(?:\.\d{1,3})?)(?!\d)"

_TEMPO = re.compile(rf"{_NUMBER}[ _-]?bpm", re.IGNORECASE)
_TEMPO_AFTER = re.compile(rf"(?:bpm|tempo)[ _=-]?{_NUMBER}", re.IGNORECASE)
_BARE_TEMPO = re.compile(rf"{_START}([6-9]\d|1\d\d){_END}")
_SPELLED_KEY = re.compile(
    rf"{_START}{_NOTE}[ _-]?(?P<mode>major|minor|maj|min)[79]?{_END}", re.IGNORECASE
)
_SHORT_KEY = re.compile(rf"{_START}(?![AE]m [^\W\d]){_NOTE}(?P<mode>m)[79]?{_END}")
_BARE_KEY = re.compile(rf"{_START}(?!A [^\W\d]){_NOTE}(?P<mode>){_END}")
_TAGGED_KEY = re.compile(rf"{_NOTE} ?(?P<mode>major|minor|maj|min|m|)", re.IGNORECASE)
_ROOT = re.compile(rf"{_START}(?P<letter>[A-Ga-g])(?P<sign>[#♯b♭s])?(?P<octave>[0-8]){_END}")


def note_name(midi: int) -> str:
    """MIDI note 60 is "C4"."""
    return f"{_NOTES[midi % 12]}{midi // 12 - 1}"


def plausible_tempo(bpm: float) -> float | None:
    return round(bpm, 2) if 20 <= bpm <= 400 else None


def tempo_in_name(stem: str) -> float | None:
    """A number marked "bpm"; or a bare one, where the name is a loop's or gives a key."""
    for pattern in (_TEMPO, _TEMPO_AFTER):
        if (found := pattern.search(stem)) and (tempo := plausible_tempo(float(found[1]))):
            return tempo
    numbers = _BARE_TEMPO.findall(stem)
    if len(numbers) == 1 and ("loop" in stem.lower() or _key_with_mode(stem)):
        return float(numbers[0])
    return None


def key_in_name(stem: str) -> str | None:
    """Such as "F#m" or "Eb". A lone letter is more often a take, unless a tempo stands by it."""
    found = _key_with_mode(stem)
    if not found and (bare := _BARE_KEY.search(stem)):
        found = bare if bare["sign"] in ("#", "♯", "♭") or tempo_in_name(stem) else None
    return _key(found) if found else None


def key_in_tag(value: str) -> str | None:
    """A tag's key in the same spelling; DJs' wheel codes such as "8A" are kept as they are."""
    value = value.strip()
    if found := _TAGGED_KEY.fullmatch(value):
        return _key(found)
    return value if re.fullmatch(r"(1[0-2]|0?[1-9])[ABdm]", value) else None


def root_in_name(stem: str) -> str | None:
    """The last note with an octave, such as "C4" or "F#2"."""
    found = [*_ROOT.finditer(stem)]
    return _note(found[-1]) + found[-1]["octave"] if found else None


def _key_with_mode(stem: str) -> re.Match[str] | None:
    return _SPELLED_KEY.search(stem) or _SHORT_KEY.search(stem)


def _key(found: re.Match[str]) -> str:
    is_minor = found["mode"] == "m" or found["mode"].lower().startswith("min")
    return _note(found) + ("m" if is_minor else "")


def _note(found: re.Match[str]) -> str:
    sign = (found["sign"] or "").lower().strip(" _-")
    return found["letter"].upper() + (sign and ("b" if sign in ("b", "♭", "flat") else "#"))
