"""Names as they are shown, searched and sorted."""

import re
import unicodedata

# Letters whose stroke or ligature Unicode does not count as an accent.
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i"})
_SURROGATE = re.compile("[\ud800-\udfff]")
_NUMBER = re.compile(r"[0-9]+")


def printable(name: str) -> str:
    """`name` in composed form, with U+FFFD for each byte that was not valid text."""
    return name if name.isascii() else unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", name))


def one_line(text: str) -> str:
    """`text` with line breaks and other control characters as spaces."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", printable(text))


def folded(text: str) -> str:
    """`text` without case or accents, for searching."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", printable(text).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)).translate(_PLAIN_LETTERS)


def sort_key(name: str) -> str:
    """Sorts "Kick 2" before "kick 10"."""
    return _NUMBER.sub(lambda number: number[0].zfill(9), folded(name))
