"""Every way in which the library may have written a key or a note."""

from soundbrowser.audio.tags.notes import KEYS, key_number, pitch_class, written_key

_NOTE_NAMES = [letter + sign for letter in "CDEFGAB" for sign in ("", "#", "b")]
_KEY_NAMES = [
    *(note + mode for note in _NOTE_NAMES for mode in ("", "m")),
    # Format 1 kept DJs' codes as the tag had them.
    *(f"{number:0{width}}{side}" for number in range(1, 13) for width in (1, 2) for side in "ABdm"),
]


def compatible_keys(key: str) -> list[str]:
    """The key, its relative, and those a fifth up and down: its neighbours on the Camelot wheel."""
    mode, tonic = divmod(key_number(key), 12)
    relative = (tonic + 3) % 12 if mode else 12 + (tonic + 9) % 12
    return [key, KEYS[relative], *(KEYS[12 * mode + (tonic + step) % 12] for step in (7, 5))]


def key_spellings(*keys: str) -> list[str]:
    numbers = set(map(key_number, keys))
    return [name for name in _KEY_NAMES if key_number(written_key(name) or name) in numbers]


def note_spellings(note: str) -> list[str]:
    """Of "C#4"; or of "C#", in every octave."""
    name = note.rstrip("-0123456789")
    octaves = [note[len(name) :]] if name != note else ["", *map(str, range(-1, 10))]
    alike = [each for each in _NOTE_NAMES if pitch_class(each) == pitch_class(name)]
    return [each + octave for each in alike for octave in octaves]
