"""Tags that are written as text: iXML, XMP and GUANO."""

import html
import re
from collections.abc import Iterator

from soundbrowser.audio.tags.encodings import text_of

Fields = Iterator[tuple[str, str]]
"""(field, value). `file_tags` knows which fields are musical; any other is text to search."""

# Recorders write XML that no parser accepts, and a pattern cannot expand entities for ever.
_XML_LEAF = re.compile(r"<([\w:.-]{1,64})(?:\s[^<>]{0,256})?>([^<]*)</")
_TECHNICAL_XML = re.compile(
    r"VERSION|UID|UBITS|SPEED|TIME|RATE|DEPTH|INDEX|COUNT|TOTAL|DATE|HISTORY|LOUDNESS|LEVEL|UMID"
    r"|REFERENCE|FLAGS|^TYPE$|SYNC_POINT_(?!COMMENT)|CIRCLED"
)
_STEINBERG_NAME = re.compile(r"(<ATTR>(?:\s*<FLAGS>\d*</FLAGS>)?)\s*<NAME>[^<]*</NAME>")
_IXML_FIELDS = {"TEMPO": "bpm", "BPM": "bpm", "INKEY": "key"} | dict.fromkeys(
    ("CATID", "CATEGORY", "SUBCATEGORY", "INSTRUMENT"), "category"
)

_XMP_PART = re.compile(
    r"""<([\w:]{1,64})(?:\s+xml:lang=["'][\w-]{0,32}["'])?(?:>([^<]*))?"""
    r"""|\s(\w{1,32}:\w{1,32})=(?:"([^"<]*)"|'([^'<]*)')"""
)
_XMP_TEXT = "title description subject creator rights comment logComment artist album genre scene"
_XMP_FIELDS = {"tempo": "bpm", "key": "key", "instrument": "category"} | dict.fromkeys(
    (*_XMP_TEXT.split(), "name", "shotName", "shotLocation", "composer", "Label"), "text"
)

_TECHNICAL_GUANO = re.compile(
    r"GUANO\||Version|Timestamp|Samplerate|Length|Filter|^TE$|Serial|Position|Settings|Accuracy"
)


def ixml(data: bytes) -> Fields:
    document = text_of(data).replace("<![CDATA[", "").replace("]]>", "")
    for name, value in _XML_LEAF.findall(_STEINBERG_NAME.sub(r"\1", document)):
        is_setting = name == "VALUE" and not _has_letters(value)
        if not (is_setting or _TECHNICAL_XML.search(name.upper())):
            yield _IXML_FIELDS.get(name.upper(), "text"), _unescaped(value)


def xmp(data: bytes) -> Fields:
    """A property is an attribute, an element, or the items of a list inside an element."""
    element = ""
    for found in _XMP_PART.finditer(text_of(data)):
        if found[1] and not found[1].startswith("rdf:"):
            element = found[1]
        value = (found[2] or found[4] or found[5] or "").strip()
        field = _XMP_FIELDS.get((found[3] or element).rpartition(":")[2])
        if field and value:
            yield field, _unescaped(value)


def guano(data: bytes) -> Fields:
    """Bat recorders' lines of "name: value"."""
    for line in text_of(data).splitlines():
        name, _, value = line.partition(":")
        if _has_letters(value) and not _TECHNICAL_GUANO.search(name.strip()):
            yield "text", value.replace("\\n", " ")


def _has_letters(value: str) -> bool:
    return any(letter.isalpha() for letter in value)


def _unescaped(value: str) -> str:
    return html.unescape(re.sub(r"&#\d{8,}", "", value))
