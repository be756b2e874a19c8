"""Apple Loops, which state a number of beats and leave the tempo to the length."""

import struct
from collections.abc import Mapping

from soundbrowser.audio.tags.documents import Fields
from soundbrowser.audio.tags.encodings import text_of
from soundbrowser.audio.tags.notes import NOTES

CAF_UUID = bytes.fromhex("29819273b5bf4aefb78d62d1ef90bb2c")
_SCALES = {1: "minor", 2: "major", 3: "neither", 4: "both"}
_WORD_BYTES = 50


def aiff_basics(data: bytes, seconds: float) -> Fields:
    """The "basc" chunk. Writers disagree on its loop type, but a one-shot has no beats."""
    if len(data) >= 18:
        beats, note, scale, _, unit = struct.unpack_from(">4xI4H", data)
        tonic = NOTES[note % 12] if 0 < note < 128 else ""
        yield from _music(beats, unit, seconds, tonic, _SCALES.get(scale))


def aiff_categories(data: bytes) -> Fields:
    """The "cate" chunk: instrument, sub-instrument, genre and descriptors, padded with zeros."""
    for start in (4, 4 + _WORD_BYTES):
        yield "category", text_of(data[start : start + _WORD_BYTES])
    words = data[4 + 2 * _WORD_BYTES : 100 * _WORD_BYTES].split(b"\0")
    yield from (("text", text_of(word)) for word in words if len(word) > 1)


def caf_loop(pairs: Mapping[str, str], seconds: float) -> Fields:
    beats, unit = pairs.get("beat count", ""), pairs.get("time signature", "").partition("/")[2]
    tonic, scale = pairs.get("key signature", ""), pairs.get("key type", "").lower()
    yield from _music(_whole(beats), _whole(unit), seconds, tonic, scale)
    for name, value in pairs.items():
        if name in ("category", "subcategory"):
            yield "category", value
        elif name not in ("beat count", "time signature", "key signature", "key type"):
            yield "text", value.replace(",", ", ")


def _whole(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 9 else 0


def _music(beats: int, unit: int, seconds: float, tonic: str, scale: str | None) -> Fields:
    yield "loop", "yes" if beats else "no"
    if beats and seconds > 0:
        yield "bpm", str(beats * 4 / (unit or 4) * 60 / seconds)
    # Drum loops carry a root too, with the scale "neither".
    if tonic and scale != "neither":
        yield "key", tonic + "m" * (scale == "minor")
