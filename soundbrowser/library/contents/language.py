"""The search box's small language, read into terms. `conditions.py` turns those into SQL."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from soundbrowser.audio.tags.kind_words import DRUM_LOOP, KINDS
from soundbrowser.audio.tags.notes import written_key
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.store.tokens import singular, split

FIELDS = {
    "kind": "kind:kick",
    "is": "is:loop or is:oneshot",
    "bpm": "bpm:120, bpm:118-122 or bpm:>140",
    "key": "key:Am, key:F# or key:8A",
    "root": "root:E or root:C#4",
    "len": "len:<2, len:1-5 or len:>1m",
    "tag": 'tag:dark or tag:"night drive"',
}
"""Each field, with examples."""

_MOST_TERMS = 64
_TERM = re.compile(
    rf"(?P<minus>-(?=[^\s-]))?(?:(?P<field>{'|'.join(FIELDS)}):)?"
    r'(?:["“„](?P<quoted>[^"“”]*)(?:["“”],?|$)|(?P<bare>\S*))',
    re.IGNORECASE,
)
_KIND_WORDS = {singular("".join(split(kind))): kind for kind in KINDS} | {
    "wind": "wind",
    "winds": "winds",
    "hihat": "hat",
    "bassdrum": "kick",
    "kickdrum": "kick",
    "perc": "percussion",
    "breakbeat": DRUM_LOOP,
    "vocal": "voice",
    "vox": "voice",
    "fx": "effect",
    "sfx": "effect",
    "ambiance": "ambience",
}
_LOOP_WORDS = {"loop": True, "oneshot": False}
_NOTE = re.compile(r"([a-g])([#♯b♭]?)(-1|\d)?", re.IGNORECASE)
_AMOUNT = re.compile(r"(?:(\d{1,4}):)?(\d{1,9}[.,]?\d{0,9}|[.,]\d{1,9})([a-z]*)")
_UNITS: dict[str, dict[str, float]] = {
    "bpm": {"": 1, "bpm": 1},
    "len": {"": 1, "s": 1, "ms": 0.001, "m": 60, "min": 60},
}

Range = tuple[float, float]
"""Both ends are included."""


@dataclass(frozen=True)
class Term:
    field: str
    """One of `FIELDS`, or else word or phrase."""
    value: str | bool | Range
    negated: bool = False


@dataclass(frozen=True)
class Search:
    groups: tuple[tuple[Term, ...], ...] = ()
    """A sound is found if it meets one term of every group."""
    hint: str = ""
    """About the first mistake. What is mistaken is searched for as plain text."""

    @property
    def is_fields_only(self) -> bool:
        return all(term.field in FIELDS for group in self.groups for term in group)

    @property
    def words(self) -> list[str]:
        """The words and phrases that are looked for."""
        terms = (term for group in self.groups for term in group if not term.negated)
        return [str(term.value) for term in terms if term.field in ("word", "phrase")]


@lru_cache(64)
def parse(text: str) -> Search:
    written = [found for found in _TERM.finditer(one_line(text)) if found[0]][:_MOST_TERMS]
    groups: list[list[Term]] = []
    hints = []
    is_alternative = False
    for found in written:
        if found[0] == "OR":
            if groups and not is_alternative and found is not written[-1]:
                is_alternative = True
                continue
            hints.append("OR stands between two words, as in kick OR snare.")
        try:
            terms = _terms(found)
        except ValueError as error:
            hints.append(str(error))
            terms = [Term("word", found[0])]
        if is_alternative:
            groups[-1].append(terms.pop(0))
        groups += ([term] for term in terms)
        is_alternative = False
    return Search(tuple(map(tuple, groups[:_MOST_TERMS])), next(iter(hints), ""))


def _terms(found: re.Match[str]) -> list[Term]:
    field, negated = (found["field"] or "").lower(), bool(found["minus"])
    if found["quoted"] is not None:
        value = found["quoted"].strip()
    elif field:
        value = found["bare"].rstrip(",")
    else:
        words = [word for word in found["bare"].split(",") if word] or [found["bare"]]
        return [Term("word", word, negated) for word in words]
    if field:
        with suppress(KeyError, ValueError):
            return [Term(field, _value(field, value), negated)]
        raise ValueError(_hint(field, value))
    if not value:
        raise ValueError('Put a phrase between the quotes, as in "rain on a roof".')
    return [Term("phrase", value, negated)]


def _value(field: str, text: str) -> str | bool | Range:
    value: str | bool | Range | None
    if field in _UNITS:
        value = number_range(text, field)
    else:
        read = {"kind": kind_named, "is": loop_named, "key": written_key, "root": note_named}
        value = read[field](text) if field in read else text or None
    if value is None:
        raise ValueError
    return value


def _hint(field: str, value: str) -> str:
    if field == "kind" and value:
        from difflib import get_close_matches

        near = get_close_matches(value.lower()[:40], KINDS, 3) or KINDS[:9]
        return f"There is no kind “{value}”. Try {', '.join(f'kind:{each}' for each in near)}."
    problem = f"“{field}:{value}” is not understood." if value else f"“{field}:” needs a value."
    return f"{problem} Write {FIELDS[field]}."


def field_term(field: str, value: str) -> str:
    """How to ask for this value."""
    return f'{field}:"{value}"' if " " in value or value.endswith(",") else f"{field}:{value}"


def kind_named(word: str) -> str | None:
    joined = "".join(split(word))
    return _KIND_WORDS.get(joined) or _KIND_WORDS.get(singular(joined))


def loop_named(word: str) -> bool | None:
    return _LOOP_WORDS.get(singular("".join(split(word))))


def note_named(word: str) -> str | None:
    """Such as "Eb" or "C#4"."""
    if not (found := _NOTE.fullmatch(word)):
        return None
    sign = {"♯": "#", "♭": "b"}.get(found[2], found[2].lower())
    return found[1].upper() + sign + (found[3] or "")


def number_range(text: str, field: str) -> Range:
    """Of bpm or len. A lone number stands for all that round to it."""
    text = text.lower()
    if found := re.fullmatch(r"([<>])(=?)(.+)", text):
        limit = amount(found[3], field)
        if not found[2]:
            limit = math.nextafter(limit, -math.inf if found[1] == "<" else math.inf)
        return (-math.inf, limit) if found[1] == "<" else (limit, math.inf)
    if found := re.fullmatch(r"(.+?)(?:-|–|\.\.)(.+?([a-z]*))", text):
        first = found[1] if found[1][-1].isalpha() else found[1] + found[3]
        low, high = sorted([amount(first, field), amount(found[2], field)])
        return low, high
    middle, step = _amount_and_step(text, field)
    return middle - step / 2, middle + step / 2


def amount(text: str, field: str) -> float:
    """Raises `ValueError` unless it is a number, with one of the field's units or none."""
    return _amount_and_step(text, field)[0]


def _amount_and_step(text: str, field: str) -> tuple[float, float]:
    found = _AMOUNT.fullmatch(text)
    if not found or found[3] not in _UNITS[field] or (found[1] and field != "len"):
        raise ValueError(text)
    number, unit = found[2].replace(",", "."), _UNITS[field][found[3]]
    value = 60 * int(found[1] or 0) + float(number) * unit
    return value, unit * 0.1 ** len(number.partition(".")[2])
