"""Finds the tags in each kind of file."""

import math
import struct
from collections.abc import Iterator
from contextlib import closing
from typing import BinaryIO, cast

from soundbrowser.audio.reading.chunks import MOST_CHUNKS, chunks
from soundbrowser.audio.reading.files import Span
from soundbrowser.audio.reading.formats import identify
from soundbrowser.audio.tags import apple_loops
from soundbrowser.audio.tags.documents import Fields, xmp
from soundbrowser.audio.tags.encodings import redecoded, text_of
from soundbrowser.audio.tags.tag_chunks import CHUNK_READERS

MOST_CHUNK_BYTES = 1 << 20
MOST_TAG_BYTES = 32 << 20
"""Cover art has to be read past, so this is generous."""
_MOST_READS = 20_000
_FLAC_APPLICATION = 2


def embedded_fields(file: Span) -> Fields:
    container, offset = identify(file) or ("", 0)
    content = file.part(offset)
    if container in ("wav", "aiff"):
        yield from _chunk_fields(content)
    elif container == "caf":
        yield from _caf_fields(content)
    elif container == "au":
        yield from _au_fields(content)
    elif container in ("wv", "ape", "tta", "matroska", "dsf", "iff"):
        yield from _ffmpeg_fields(content, container)
    elif container in ("flac", "ogg", "mov", "asf"):
        yield from _tinytag_fields(content)
    if container == "flac":
        yield from _kept_chunk_fields(content)
    if file.at(0, 3) == b"ID3" or container == "mp3":
        yield from _tinytag_fields(file, "id3.mp3")


def _chunk_fields(file: Span) -> Fields:
    allowance = 4 * MOST_CHUNK_BYTES
    tag, basics, seconds = None, b"", 0.0
    for chunk in chunks(file):
        if reader := CHUNK_READERS.get(chunk.name):
            data = file.at(chunk.start, min(chunk.size, MOST_CHUNK_BYTES, allowance))
            allowance -= len(data)
            yield from reader(data)
        elif chunk.name.lower() == b"id3 ":
            tag = file.part(chunk.start, chunk.start + chunk.size)
        elif chunk.name == b"basc":
            basics = file.at(chunk.start, min(chunk.size, 18))
        elif chunk.name == b"COMM":
            seconds = _aiff_seconds(file.at(chunk.start, 26).ljust(26, b"\0"))
    yield from apple_loops.aiff_basics(basics, seconds)
    if tag:
        yield from _tinytag_fields(tag, "id3.mp3")


def _aiff_seconds(common: bytes) -> float:
    frames, exponent, mantissa, coding = struct.unpack(">2xI2xHQ4s4x", common)
    rate = math.ldexp(mantissa, min(exponent - 16383, 32) - 63)
    return frames * (64 if coding == b"ima4" else 1) / rate if rate else 0


def _caf_chunks(file: Span) -> Iterator[tuple[bytes, int, int]]:
    position = 8
    for _ in range(MOST_CHUNKS):
        header = file.at(position, 12)
        if len(header) < 12:
            return
        name, size = struct.unpack(">4sq", header)
        if size < 0:  # sound data that runs to the end
            size = file.size - position - 12
        yield name, position + 12, size
        position += 12 + size


def _caf_fields(file: Span) -> Fields:
    def pairs(start: int, size: int) -> dict[str, str]:
        """A count, then names and values that each end in a zero."""
        strings = file.at(start + 4, max(min(size - 4, MOST_CHUNK_BYTES), 0)).split(b"\0")
        return dict(zip(map(text_of, strings[::2]), map(text_of, strings[1::2]), strict=False))

    places = {
        file.at(start, 16) if name == b"uuid" else name: (start, size)
        for name, start, size in _caf_chunks(file)
    }
    if b"info" in places:
        yield from pairs(*places[b"info"]).items()
    if apple_loops.CAF_UUID in places:
        rate, packet_bytes, packet_frames = struct.unpack(">d8xII", file.at(places[b"desc"][0], 24))
        frames = (places[b"data"][1] - 4) // packet_bytes * packet_frames if packet_bytes else 0
        if b"pakt" in places:
            frames = int.from_bytes(file.at(places[b"pakt"][0] + 8, 8), "big") or frames
        start, size = places[apple_loops.CAF_UUID]
        yield from apple_loops.caf_loop(pairs(start + 16, size - 16), frames / rate)


def _au_fields(file: Span) -> Fields:
    """The annotation fills the header. FFmpeg and SoX write lines of "name=value" there."""
    end = int.from_bytes(file.at(4, 4), "big" if file.at(0, 1) == b"." else "little")
    for line in text_of(file.at(24, max(min(end - 24, MOST_CHUNK_BYTES), 0))).splitlines():
        name, equals, value = line.partition("=")
        yield (name, value) if equals and name.isalpha() else ("text", line)


def _kept_chunk_fields(file: Span) -> Fields:
    """The WAV or AIFF chunks that a FLAC file keeps, one to an application block."""
    position, allowance = 4, 4 * MOST_CHUNK_BYTES
    for _ in range(MOST_CHUNKS):
        header = file.at(position, 16)
        if len(header) < 16:
            return
        size = int.from_bytes(header[1:4], "big")
        is_kept = header[0] & 127 == _FLAC_APPLICATION and header[4:8] in (b"riff", b"aiff")
        if is_kept and size > 12 and (reader := CHUNK_READERS.get(header[8:12])):
            data = file.at(position + 16, min(size - 12, MOST_CHUNK_BYTES, allowance))
            allowance -= len(data)
            yield from reader(data)
        if header[0] & 128:
            return
        position += 4 + size


def _tinytag_fields(file: Span, name: str | None = None) -> Fields:
    from tinytag import TinyTag, TinyTagException

    try:
        tag = TinyTag.get(name, cast(BinaryIO, _Rationed(file)), duration=False)
    except TinyTagException:
        return
    for field, values in tag.as_dict().items():
        for value in values if isinstance(values, list) else ():
            if not isinstance(value, str):
                continue
            if reader := {"xmp": xmp, "ixml": CHUNK_READERS[b"iXML"]}.get(field):
                yield from reader(value[:MOST_CHUNK_BYTES].encode(errors="replace"))
            else:
                yield field, redecoded(value) if name else value


def _ffmpeg_fields(file: Span, container: str) -> Fields:
    from soundbrowser.audio.reading.ffmpeg import FFmpegDecoder

    with closing(FFmpegDecoder(file, container)) as decoder:
        yield from decoder.metadata()


class _Rationed:
    """A file that ends once too much has been read, whatever sizes its tags claim."""

    def __init__(self, file: Span) -> None:
        self._file = file
        self._bytes = MOST_TAG_BYTES
        self._reads = _MOST_READS
        self.seek, self.tell = file.seek, file.tell

    def read(self, size: int = -1) -> bytes:
        self._reads -= 1
        if self._reads < 0:
            raise EOFError
        data = self._file.read(self._bytes if size < 0 else min(size, self._bytes))
        self._bytes -= len(data)
        return data
