"""How notes and keys are spelled."""

import re

NOTES = ("C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B")
_KEY_NAMES = "C Db D Eb E F F# G Ab A Bb B Cm C#m Dm Ebm Em Fm F#m Gm G#m Am Bbm Bm"
KEYS = tuple(_KEY_NAMES.split())
"""By `key_number`."""

NOTE = r"(?P<letter>[A-G])(?P<sign>[#♯b♭]|[ _-]?(?i:sharp|flat))?"
_WRITTEN_KEY = re.compile(
    rf"{NOTE}[ _-]?(?P<mode>major|minor|maj|min|moll|dur|m|)(?: *\(?[+-]\d+ ?(?:c|ct|cents?)?\)?)?",
    re.IGNORECASE,
)
_WHEEL = re.compile(r"(1[0-2]|0?[1-9])([abdm])", re.IGNORECASE)


def note_name(midi: int) -> str:
    """MIDI note 60 is "C4"."""
    return f"{NOTES[midi % 12]}{midi // 12 - 1}"


def pitch_class(name: str) -> int:
    """0 for C to 11 for B, of a note such as "Bb3" or a key such as "F#m"."""
    return (NOTES.index(name[0]) + {"#": 1, "b": -1}.get(name[1:2], 0)) % 12


def key_number(key: str) -> int:
    """0 to 11 for C to B major, 12 to 23 for the minors: "A#m" and "Bbm" have one number."""
    return pitch_class(key) + 12 * key.endswith("m")


def written_key(text: str) -> str | None:
    """ "f# minor", "A#m +50", "11A" (Camelot), "4m" (Open Key) or "8A - Am", as "F#m" and so on."""
    for part in (text[:64].strip(), *re.split(r"\s*[/(),]\s*| - ", text[:64].strip())):
        if found := _WRITTEN_KEY.fullmatch(part):
            return spelled_key(found)
        if found := _WHEEL.fullmatch(part):
            number, side = int(found[1]), found[2].lower()
            major = 7 * (number - (8 if side in "ab" else 1))
            return KEYS[12 + (major + 9) % 12] if side in "am" else KEYS[major % 12]
    return None


def spelled_key(found: re.Match[str]) -> str:
    """Of a match of `NOTE` and a group "mode"."""
    mode = found["mode"] or ""
    return spelled_note(found) + "m" * (mode == "m" or mode.lower().startswith(("min", "moll")))


def spelled_note(found: re.Match[str]) -> str:
    sign = (found["sign"] or "").lower().strip(" _-")
    return found["letter"].upper() + (sign and ("b" if sign in ("b", "♭", "flat") else "#"))
