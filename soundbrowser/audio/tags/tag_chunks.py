"""The descriptive chunks of WAV and AIFF files, as (field, value) pairs."""

import re
import struct
from collections.abc import Callable

from soundbrowser.audio.tags.apple_loops import aiff_categories
from soundbrowser.audio.tags.documents import Fields, guano, ixml, xmp
from soundbrowser.audio.tags.encodings import text_of
from soundbrowser.audio.tags.notes import note_name

_UNWANTED_INFO = (b"ISFT", b"ICRD", b"IDIT", b"ISMP", b"ITRK", b"IPRT")
_TEMPO_MARKER = re.compile(r"Tempo: ?([\d.,]+)")


def _plain(data: bytes) -> Fields:
    yield "text", text_of(data)


def _broadcast(data: bytes) -> Fields:
    """EBU Tech 3285. Field recorders fill the description with lines such as "sSCENE=12"."""
    yield "text", re.sub(r"(?m)^[a-z][A-Z0-9]{3,12}=", "", text_of(data[:256]))
    yield "text", text_of(data[256:288])


def _list(data: bytes) -> Fields:
    """RIFF INFO, and the names of markers."""
    position = 4
    while position + 8 <= len(data):
        name, size = struct.unpack_from("<4sI", data, position)
        value = data[position + 8 : position + 8 + size]
        if data.startswith(b"INFO") and name not in _UNWANTED_INFO:
            yield "bpm" if name == b"IBPM" else "text", text_of(value)
        elif name in (b"labl", b"note"):
            yield _marker(value[4:])
        position += 8 + size
        if size % 2 and data[position : position + 1] == b"\0":
            position += 1


def _acid(data: bytes) -> Fields:
    if len(data) < 24:
        return
    flags, note, tempo = struct.unpack_from("<IH14xf", data)
    is_one_shot, has_note = flags & 1, flags & 2 and note < 128
    yield "loop", "no" if is_one_shot else "yes"
    if not is_one_shot:  # a one-shot carries whatever tempo its editor was set to
        yield "bpm", str(tempo)
    if has_note:
        yield "pitch class", note_name(note)


def _sampler(data: bytes) -> Fields:
    if len(data) >= 16:
        yield from _root(int.from_bytes(data[12:16], "little"))


def _instrument(data: bytes) -> Fields:
    if data:
        yield from _root(data[0])


def _root(note: int) -> Fields:
    if 0 < note < 128:
        yield "root", note_name(note)


def _comments(data: bytes) -> Fields:
    position = 2
    while position + 8 <= len(data):
        size = int.from_bytes(data[position + 6 : position + 8], "big")
        yield "text", text_of(data[position + 8 : position + 8 + size])
        position += 8 + size + size % 2


def _markers(data: bytes) -> Fields:
    position = 2
    while position + 7 <= len(data):
        size = data[position + 6]
        yield _marker(data[position + 7 : position + 7 + size])
        position += 7 + size + (size + 1) % 2


def _marker(raw: bytes) -> tuple[str, str]:
    """Logic writes a bounce's tempo as a marker."""
    name = text_of(raw)
    return ("bpm", found[1]) if (found := _TEMPO_MARKER.fullmatch(name)) else ("text", name)


def _application(data: bytes) -> Fields:
    if reader := {b"XMP ": xmp, b"iXML": ixml}.get(data[:4]):
        yield from reader(data[4:])


CHUNK_READERS: dict[bytes, Callable[[bytes], Fields]] = {
    b"bext": _broadcast,
    b"iXML": ixml,
    b"_PMX": xmp,
    b"guan": guano,
    b"APPL": _application,
    b"MARK": _markers,
    b"cate": aiff_categories,
    b"LIST": _list,
    b"acid": _acid,
    b"smpl": _sampler,
    b"inst": _instrument,
    b"INST": _instrument,
    b"COMT": _comments,
    **dict.fromkeys((b"NAME", b"AUTH", b"ANNO", b"(c) "), _plain),
}
