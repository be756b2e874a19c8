"""Moving keys and notes by semitones."""

from soundbrowser.audio.tags.notes import KEYS, key_number, note_name, pitch_class, written_key


def semitones_between(key: str, wanted: str) -> int:
    """The shortest way, from −6 to 5, to the same notes: C fits A minor as it is."""
    own, other = written_key(key), written_key(wanted)
    if not (own and other):
        return 0
    return (_relative_major(other) - _relative_major(own) + 6) % 12 - 6


def _relative_major(key: str) -> int:
    return pitch_class(key) + 3 * key.endswith("m")


def moved_key(key: str, semitones: int) -> str:
    if not (spelled := written_key(key)):
        return key
    mode, tonic = divmod(key_number(spelled), 12)
    return KEYS[12 * mode + (tonic + semitones) % 12]


def moved_note(note: str, semitones: int) -> str:
    """Of a note with its octave, such as "Bb3"."""
    return note_name(pitch_class(note) + 12 * (int(note.lstrip("ABCDEFG#b")) + 1) + semitones)
