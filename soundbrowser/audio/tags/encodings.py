"""Text whose encoding is not named, or is named wrongly."""

import re

_EASTERN = {
    "gbk": re.compile(rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98].", re.DOTALL),
}
"""Each code page's everyday characters. Read in the wrong one, text is mostly rare ones."""
_LEAST_EVERYDAY = 0.6
_JUDGED_CHARACTERS = 2000
_WIDE = re.compile(r"[^\0-\x7f]")
_WIDE_WORD = re.compile(r"[^\0-\x7f]{2}|(?<![A-Za-z])[^\0-\x7f](?![A-Za-z])")
"""In "Größe" or "it’s", two bytes make an eastern character too, but inside a Latin word."""


def text_of(raw: bytes) -> str:
    """Up to the first zero. New software writes UTF-8, and old its system's code page."""
    raw = raw.partition(b"\0")[0]
    return _unless_western(raw) or raw.decode("cp1252", "replace")


def redecoded(text: str) -> str:
    """Old taggers call their own code page Latin-1."""
    try:
        return _unless_western(text.encode("latin-1")) or text
    except UnicodeEncodeError:
        return text


def _unless_western(raw: bytes) -> str | None:
    try:
        return raw.decode()
    except UnicodeDecodeError:
        share, text = max(_reading(raw, encoding) for encoding in _EASTERN)
        return text if share >= _LEAST_EVERYDAY else None


def _reading(raw: bytes, encoding: str) -> tuple[float, str]:
    """The share of everyday characters, and the text."""
    # A field of fixed size may end in half a character.
    text = raw.decode(encoding, "replace").removesuffix("\ufffd")
    judged = text[:_JUDGED_CHARACTERS]
    if "\ufffd" in judged or not _WIDE_WORD.search(judged):
        return 0, ""
    wide = [character.encode(encoding, "replace") for character in _WIDE.findall(judged)]
    if len(wide) == 1 and wide[0][-1] < 128:
        return 0, ""
    return sum(bool(_EASTERN[encoding].fullmatch(each)) for each in wide) / len(wide), text
