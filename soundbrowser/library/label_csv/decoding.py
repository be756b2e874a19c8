"""Turns the bytes of a CSV into text."""

import codecs
import locale
import re
import sys
from collections.abc import Callable
from pathlib import Path

from soundbrowser.errors import UserError
from soundbrowser.library.basics.text import one_line

LARGEST_CSV = 256 * 2**20
"""Bytes: a million rows with long paths."""

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_WESTERN = "cp1252"
_CODE_PAGES = (
    *(f"cp{number}" for number in (*range(1250, 1259), 874, 932, 936, 949, 950, 850, 437, 866)),
    "mac-roman",
)
_RAW_NAMES = "utf-8"
"""A list made by a script on Linux is UTF-8 but for the file names that are not."""
_SAMPLED_LINES = 200
# Other alphabets, read as Western, give long runs of accents, or signs in the middle of words.
_GARBLED = re.compile(r"[À-ÿ]{4}|[^\x00-\x7f]{5}|[^\W\d][¡-¬¯-³µ¶¸-¿×÷ƒ†‡ˆ‰‹›˜]+[^\W\d]")
_ADVICE = "save the file as “CSV UTF-8”, or give --encoding on the command line."


def read_bytes(path: Path) -> bytes:
    too_large = UserError(f"It is larger than {LARGEST_CSV // 2**20} MB.")
    try:
        if path.stat().st_size > LARGEST_CSV:
            raise too_large
        # A pipe has no size, and one read up to the limit would reserve all that memory.
        data = bytearray()
        with path.open("rb") as file:
            while len(data) <= LARGEST_CSV and (block := file.read(2**20)):
                data += block
    except OSError as error:
        raise UserError(f"{error.strerror}.") from error
    if len(data) > LARGEST_CSV:
        raise too_large
    return bytes(data)


def decode(
    data: bytes, familiar: Callable[[str], int], encoding: str | None = None
) -> tuple[str, str | None]:
    """The text, and a sentence for the user if its encoding had to be assumed.

    `familiar` counts the names in a text that the library knows, which tells code pages apart.
    """
    if data.startswith(_WORKBOOK_MARKS):
        raise UserError("It is a workbook or an archive. Save it as CSV first.")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:4096])
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data.removeprefix(codecs.BOM_UTF8), "utf-8"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError as error:
        raise UserError(f"There is no text encoding called “{encoding}”.") from error
    except UnicodeError as error:
        if encoding:
            raise UserError(f"It is not valid {encoding.upper()} text.") from error
        _refuse_binary(b"\0" in data)
        return _from_code_page(data, familiar)
    _refuse_binary("\0" in text)
    return text.lstrip("\ufeff").removesuffix("\x1a"), None


def _refuse_binary(is_binary: bool) -> None:
    if is_binary:
        raise UserError("It is not a text file.")


def _unmarked_utf16(head: bytes) -> str | None:
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _from_code_page(data: bytes, familiar: Callable[[str], int]) -> tuple[str, str | None]:
    foreign = [(n, line) for n, line in enumerate(data.splitlines(), 1) if not line.isascii()]
    sample = b"\n".join(line[:1000] for _, line in foreign[:: len(foreign) // _SAMPLED_LINES + 1])
    local = locale.getencoding() if sys.platform == "win32" else _WESTERN
    readings = {
        name: sample.decode(name, "surrogateescape" if name == _RAW_NAMES else "replace")
        for name in (local, _WESTERN, _RAW_NAMES, *_CODE_PAGES)
    }
    scores = {name: familiar(reading) for name, reading in readings.items()}
    best = max(scores, key=lambda name: (scores[name], name == _RAW_NAMES and scores[name] > 0))
    if best == _RAW_NAMES:
        return data.decode(best, "surrogateescape"), None
    text = data.decode(best, "replace")
    for number, line in foreign:
        reading = line.decode(best, "replace")
        unsupported = best == _WESTERN and not scores[best] and _GARBLED.search(reading)
        if unsupported or "\ufffd" in reading or (best == _WESTERN and _is_utf8(line)):
            raise UserError(f"The encoding of line {number} cannot be told: {_ADVICE}")
    rivals = {readings[name] for name, score in scores.items() if score == scores[best]}
    if len(rivals) == 1:
        return text, None
    number, line = foreign[0]
    shown = one_line(line.decode(best))[-60:]
    return text, f"Read as {best}, so line {number} ends “{shown}”. If that is wrong, {_ADVICE}"


def _is_utf8(line: bytes) -> bool:
    return "\ufffd" not in line.decode("utf-8", "replace")
