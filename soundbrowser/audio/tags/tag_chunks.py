"""The descriptive chunks of WAV, AIFF and CAF files, as (field, value) pairs."""

import html
import re
import struct
from collections.abc import Callable, Iterator

from soundbrowser.audio.reading.chunks import MOST_CHUNKS
from soundbrowser.audio.reading.files import Span
from soundbrowser.audio.tags.names import note_name

Fields = Iterator[tuple[str, str]]
"""The fields "bpm", "key" and "root" are musical; any other is text to search."""

_UNWANTED_INFO = (b"ISFT", b"ICRD", b"IDIT", b"ISMP", b"ITRK", b"IPRT")
_XML_LEAF = re.compile(r"<([\w:.-]{1,64})(?:\s[^<>]{0,256})?>([^<]*)</")
_TECHNICAL_XML = re.compile(
    r"VERSION|UID|UBITS|SPEED|TIME|RATE|DEPTH|INDEX|COUNT|TOTAL|DATE|HISTORY|LOUDNESS|LEVEL|UMID"
    r"|REFERENCE|FLAGS|^TYPE$|SYNC_POINT_(?!COMMENT)|CIRCLED"
)
_STEINBERG_NAME = re.compile(r"(<ATTR>(?:\s*<FLAGS>\d*</FLAGS>)?)\s*<NAME>[^<]*</NAME>")


def text_of(raw: bytes) -> str:
    """These chunks name no encoding: new software writes UTF-8, and old a Windows code page."""
    raw = raw.partition(b"\0")[0]
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def _plain(data: bytes) -> Fields:
    yield "text", text_of(data)


def _broadcast(data: bytes) -> Fields:
    """EBU Tech 3285. Field recorders fill the description with lines such as "sSCENE=12"."""
    yield "text", re.sub(r"(?m)^[a-z][A-Z0-9]{3,12}=", "", text_of(data[:256]))
    yield "text", text_of(data[256:288])


def _ixml(data: bytes) -> Fields:
    # Recorders write XML that no parser accepts, and a pattern cannot expand entities for ever.
    document = text_of(data).replace("<![CDATA[", "").replace("]]>", "")
    for name, value in _XML_LEAF.findall(_STEINBERG_NAME.sub(r"\1", document)):
        is_setting = name == "VALUE" and not any(letter.isalpha() for letter in value)
        if not (is_setting or _TECHNICAL_XML.search(name.upper())):
            field = {"TEMPO": "bpm", "BPM": "bpm", "INKEY": "key"}.get(name.upper(), "text")
            yield field, html.unescape(re.sub(r"&#\d{8,}", "", value))


def _list(data: bytes) -> Fields:
    """RIFF INFO, and the names of markers."""
    position = 4
    while position + 8 <= len(data):
        name, size = struct.unpack_from("<4sI", data, position)
        value = data[position + 8 : position + 8 + size]
        if data.startswith(b"INFO") and name not in _UNWANTED_INFO:
            yield "bpm" if name == b"IBPM" else "text", text_of(value)
        elif name in (b"labl", b"note"):
            yield "text", text_of(value[4:])
        position += 8 + size
        if size % 2 and data[position : position + 1] == b"\0":
            position += 1


def _acid(data: bytes) -> Fields:
    if len(data) < 24:
        return
    flags, note, tempo = struct.unpack_from("<IH14xf", data)
    is_one_shot, has_note = flags & 1, flags & 2 and note < 128
    if not is_one_shot:  # a one-shot carries whatever tempo its editor was set to
        yield "bpm", str(tempo)
    if has_note:
        yield "root", note_name(note)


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


CHUNK_READERS: dict[bytes, Callable[[bytes], Fields]] = {
    b"bext": _broadcast,
    b"iXML": _ixml,
    b"LIST": _list,
    b"acid": _acid,
    b"smpl": _sampler,
    b"inst": _instrument,
    b"INST": _instrument,
    b"COMT": _comments,
    **dict.fromkeys((b"NAME", b"AUTH", b"ANNO", b"(c) "), _plain),
}


def caf_fields(file: Span, most_bytes: int) -> Fields:
    """A CAF file's "info" chunk: a count, then names and values that each end in a zero."""
    position = 8
    for _ in range(MOST_CHUNKS):
        header = file.at(position, 12)
        if len(header) < 12:
            return
        name, size = struct.unpack(">4sQ", header)
        if name == b"info":
            strings = file.at(position + 16, min(size - 4, most_bytes)).split(b"\0")
            yield from zip(map(text_of, strings[::2]), map(text_of, strings[1::2]), strict=False)
            return
        position += 12 + size
