"""Names as they are shown, searched and sorted."""

import re
import unicodedata

# Letters whose stroke or ligature Unicode does not count as an accent.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i"})
_SURROGATE = re.compile("[\ud800-\udfff]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]{2,}")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"[0-9]+")


def printable(name: str) -> str:
    """`name` in composed form, with U+FFFD for each byte that was not valid text."""
    return (
        name
        if name.isascii()
        else unicodedata.normalize("NFC", _without_surrogates(_as_utf8(name)))
    )


def valid_text(name: str) -> str:
    """`name` with each byte that was not UTF-8 written as %XX, which survives a spreadsheet."""
    if name.isascii():
        return name
    escaped = _STRAY_BYTE.sub(lambda byte: f"%{ord(byte[0]) & 0xFF:02X}", _as_utf8(name))
    return _without_surrogates(escaped)


def _as_utf8(name: str) -> str:
    """Under an ASCII locale, even a name in UTF-8 arrives as stray bytes."""
    return _STRAY_BYTES.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape"),
        name,
    )


def _without_surrogates(name: str) -> str:
    return _SURROGATE.sub("\ufffd", name)


def one_line(text: str) -> str:
    """`text` with line breaks and other control characters as spaces."""
    return _CONTROL.sub(" ", printable(text))


def folded(text: str) -> str:
    """`text` without case or accents, for searching."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", printable(text).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_PLAIN_LETTERS)


def sort_key(name: str) -> str:
    """Sorts "Kick 2" before "kick 10"."""
    return _NUMBER.sub(lambda number: number[0].zfill(9), folded(name))
