"""What a file says about itself: text to search, tempo, key and root note."""

import re
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePath
from typing import BinaryIO, cast

from soundbrowser.audio.reading.chunks import chunks
from soundbrowser.audio.reading.files import Span, open_regular
from soundbrowser.audio.reading.formats import identify
from soundbrowser.audio.tags import names
from soundbrowser.audio.tags.tag_chunks import CHUNK_READERS, Fields, caf_fields

MOST_TEXT = 8000
"""Characters kept of a file's tags."""
MOST_CHUNK_BYTES = 1 << 20
MOST_TAG_BYTES = 32 << 20
"""Cover art has to be read past, so this is generous."""
_MOST_FIELDS = 5000
_MOST_READS = 20_000

_TEMPO_FIELDS = {"bpm", "tbpm", "tempo", "tmpo"}
_KEY_FIELDS = {"key", "tkey", "initialkey", "keysignature"}
_TECHNICAL_FIELD = re.compile(
    r"encod|replaygain|r128|^itun|^track(total|number)?$|^disc|musicbrainz|acoustid|picture|cover"
    r"|xmp|^priv|^geob|brand|version|handler|vendor|^language|duration|channelmask|^tlen|^wm"
)
_EDITORS_DEFAULT_ROOT = "C4"


@dataclass(frozen=True)
class Tags:
    text: str = ""
    """Each distinct value on a line of its own."""
    tempo: float | None = None
    """Beats per minute."""
    key: str | None = None
    """Such as "Eb" or "F#m"."""
    root: str | None = None
    """Such as "A2", with middle C as "C4"."""


def read_tags(path: str) -> Tags:
    """A file's tags; its name fills in tempo, key and root. Never raises."""
    fields: list[tuple[str, str]] = []
    # Whatever a broken tag raises, the sound is still good, and so are the fields before it.
    with suppress(Exception), open_regular(path) as file:
        fields.extend(islice(embedded_fields(Span(file)), _MOST_FIELDS))
    return _interpreted(fields, PurePath(path).stem)


def _interpreted(fields: list[tuple[str, str]], stem: str) -> Tags:
    lines: dict[str, None] = {}
    tempo = key = root = None
    for field, value in fields:
        field = re.sub(r"[ _-]", "", field.lower())
        if field in _TEMPO_FIELDS:
            with suppress(ValueError):
                tempo = tempo or names.plausible_tempo(float(value.replace(",", ".")))
        elif field in _KEY_FIELDS:
            key = key or names.key_in_tag(value)
        elif field == "root":
            root = root or names.root_in_name(value[:8])
        elif not _TECHNICAL_FIELD.search(field) and (line := _printable(value[:MOST_TEXT])):
            lines[line] = None
    if root in (None, _EDITORS_DEFAULT_ROOT):
        root = names.root_in_name(stem) or root
    return Tags(
        "\n".join(lines)[:MOST_TEXT],
        tempo or names.tempo_in_name(stem),
        key or names.key_in_name(stem),
        root,
    )


def _printable(value: str) -> str:
    return " ".join(re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufeff]", " ", value).split())


def embedded_fields(file: Span) -> Fields:
    container, offset = identify(file) or ("", 0)
    content = file.part(offset)
    if container in ("wav", "aiff"):
        yield from _chunk_fields(content)
    elif container == "caf":
        yield from caf_fields(content, MOST_CHUNK_BYTES)
    elif container in ("wv", "ape", "tta", "matroska"):
        yield from _ffmpeg_fields(content, container)
    elif container in ("flac", "ogg", "mov", "asf"):
        yield from _tinytag_fields(content)
    if file.at(0, 3) == b"ID3" or container == "mp3":
        yield from _tinytag_fields(file, "id3.mp3")


def _chunk_fields(file: Span) -> Fields:
    allowance = 4 * MOST_CHUNK_BYTES
    tag = None
    for chunk in chunks(file):
        if reader := CHUNK_READERS.get(chunk.name):
            data = file.at(chunk.start, min(chunk.size, MOST_CHUNK_BYTES, allowance))
            allowance -= len(data)
            yield from reader(data)
        elif chunk.name.lower() == b"id3 ":
            tag = file.part(chunk.start, chunk.start + chunk.size)
    if tag:
        yield from _tinytag_fields(tag, "id3.mp3")


def _tinytag_fields(file: Span, name: str | None = None) -> Fields:
    from tinytag import TinyTag, TinyTagException

    try:
        tag = TinyTag.get(name, cast(BinaryIO, _Rationed(file)), duration=False)
    except TinyTagException:
        return
    for field, values in tag.as_dict().items():
        if isinstance(values, list):
            yield from ((field, value) for value in values if isinstance(value, str))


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
