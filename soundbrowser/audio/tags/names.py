"""Loop, tempo, key and root note as sample packs write them in the names of files and folders."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Generic, TypeVar

from soundbrowser.audio.tags.notes import NOTE, spelled_key, spelled_note, written_key
from soundbrowser.audio.tags.ucs import ucs_kind

_FOLDERS = 3
"""How many folders above a file may speak for it."""
_LONGEST_NAME = 255

_START, _END = r"(?<![^\W_])", r"(?![^\W_]|[#♯♭])"  # word boundaries at which _ is a space
_NUMBER = r"(?<!\d)(\d{2,3}(?:[.,]\d{1,2})?)(?!\d)"
_TEMPO_BEFORE = re.compile(rf"{_NUMBER}([ _-]?)bpm", re.IGNORECASE)
_TEMPO_AFTER = re.compile(rf"(?:bpm|tempo)([ _=-]?){_NUMBER}", re.IGNORECASE)
_TEMPO_RANGE = re.compile(r"(?<!\d)([6-9]\d|[12]\d\d) ?(?:-|–|to) ?(\d{2,3}) ?bpm", re.IGNORECASE)
_BARE_TEMPO = re.compile(rf"{_START}(?<!\d\.)((?:0?[6-9]\d|1\d\d|2[01]\d|220)(?:\.5)?){_END}")
_NOT_MUSIC = re.compile(
    rf"""{_START}(?:
      (?:44|48|88|96|176|192)(?:\.\d)?[ _-](?:16|24|32)(?:[ _-]?bits?)?
    | (?:16|24|32)(?:[ _-]?bits?)?[ _-](?:44|48|96|192)
    | \d+(?:\.\d+)?[ _-]?(?:k|k?hz|kbps|ms|db|mph|kmh|rpm|mm|cm)
    | \d{{4}}[_.-]\d\d[_.-]\d\d | \d{{5,}}-[a-z]
    | (?:take|tk|scene|slate|mic|cam|side|part|ch|channel|track|vol|no|id|vel|velocity|rr|var
        |variation|version|type|size|audi|citro[eë]n|canon|sony|jaguar)[ _.-]+(?:\d+[a-z]?|[a-g]\d?)
    | r[ _]?[&n'’]+[ _]?b | d[ _]?[&n'’]+[ _]?b
    | [a-g][ _-]?(?:piano|guitar|drums?|bow|boy|funk|side)
      (?<![ _]piano)(?<![ _]guitar)(?<![ _]drum)(?<![ _]drums)(?<![ _]funk)
    ){_END}""",
    re.IGNORECASE | re.VERBOSE,
)
"""Rates, units, dates, numbered takes, makes, and words that merely hold a letter."""
_CHANNEL_SUFFIX = re.compile(r"\.A\d{1,2}$")
_KEY = re.compile(
    rf"(?:{_START}|(?<=bpm))(?P<marked>(?:key(?:[ _]of)?|in)[ _=-]?(?-i:(?=[A-G])))?{NOTE}"
    rf"(?:(?:[ _-](?=m[ai]))?(?P<mode>major|minor|maj|min|(?-i:m))(?:7|9|11)?)?{_END}(?!['’&])",
    re.IGNORECASE,
)
_CAMELOT = re.compile(rf"{_START}(?:1[0-2]|0?[1-9])[AB]{_END}")
_ROOT = re.compile(
    rf"{_START}(?P<letter>[A-Ga-g])(?P<sign>[#♯b♭s])?(?P<octave>[0-8])(?:{_END}|(?=v\d))"
)
_LOOP = re.compile(r"(?:(?<![a-zA-Z])(?i:loop)|Loop|(?<=drum)loop)(?i:s|ed|able)?(?![a-z])")
_ONE_SHOT = re.compile(r"(?:one|1|single)[ _-]?(?:shot|hit)s?(?![a-z])", re.IGNORECASE)

Value = TypeVar("Value")


class Weight(IntEnum):
    BARE = 0
    """A lone number or letter: counts only where the sound agrees."""
    LIKELY = 1
    """The rest of the name, or a folder, suggests it: counts unless the sound disagrees."""
    SURE = 2


@dataclass(frozen=True)
class Claim(Generic[Value]):
    value: Value
    weight: Weight


@dataclass(frozen=True)
class Named:
    """What a path says. The weightiest claims come first, and a file's before its folders'."""

    loops: tuple[Claim[bool], ...] = ()
    tempos: tuple[Claim[float], ...] = ()
    keys: tuple[Claim[str], ...] = ()
    roots: tuple[Claim[str], ...] = ()
    is_recording: bool = False
    """Named as an effect or as a recorder's track, whose pitch is no note."""


def read_names(path: str) -> Named:
    """From the path alone, written for any system."""
    *folders, name = re.split(r"[/\\]", path)
    stem = name.rpartition(".")[0] or name
    found = [_in_name(stem[:_LONGEST_NAME])]
    found += [_in_folder(folder[:_LONGEST_NAME]) for folder in reversed(folders[-_FOLDERS:])]
    loops = tuple(claim for each in found for claim in each.loops)
    tempos = [claim for each in found for claim in each.tempos]
    return Named(
        loops,
        _by_weight(tempos),
        _by_weight([claim for each in found for claim in each.keys]),
        found[0].roots,
        found[0].is_recording,
    )


def plausible_tempo(bpm: float) -> float | None:
    return round(bpm, 2) if 20 <= bpm <= 400 else None


def _by_weight(claims: list[Claim[Value]]) -> tuple[Claim[Value], ...]:
    return tuple(sorted(claims, key=lambda claim: -claim.weight))


@lru_cache(maxsize=256)
def _in_folder(name: str) -> Named:
    """A kit's folder also holds hits and drum loops, so it is never sure."""
    found = _in_name(name)

    def lighter(claims: tuple[Claim[Value], ...]) -> tuple[Claim[Value], ...]:
        return tuple(Claim(each.value, Weight(max(each.weight - 1, 0))) for each in claims)

    keys = tuple(claim for claim in found.keys if claim.weight or claim.value == name)
    return Named(lighter(found.loops), lighter(found.tempos), lighter(keys))


def _in_name(name: str) -> Named:
    is_loop, is_one_shot = bool(_LOOP.search(name)), bool(_ONE_SHOT.search(name))
    loops = (Claim(is_loop, Weight.SURE),) if is_loop != is_one_shot else ()
    is_recording = bool(_CHANNEL_SUFFIX.search(name)) or (
        "_" in name and ucs_kind(name) not in (None, "music", "bell")
    )
    name = _TEMPO_RANGE.sub(lambda m: "" if 0 < int(m[2]) - int(m[1]) <= 60 else m[0], name)
    marked = _marked_tempo(name)
    tempos: tuple[Claim[float], ...] = (Claim(marked, Weight.SURE),) if marked else ()
    if is_recording:
        return Named(loops, tempos, is_recording=True)

    name = _NOT_MUSIC.sub("~", name)
    numbers = [] if marked else _BARE_TEMPO.findall(name)
    keys = _by_weight([*_keys(name, has_tempo=bool(marked or numbers))][::-1])
    if not marked:
        has_support = len(numbers) == 1 and (is_loop or any(key.weight for key in keys))
        weight = Weight.LIKELY if has_support else Weight.BARE
        tempos = tuple(Claim(float(number), weight) for number in numbers)
    return Named(loops, tempos, keys, _by_weight([*_roots(name)][::-1]))


def _marked_tempo(name: str) -> float | None:
    """Of the numbers on both sides of "bpm": a usual tempo first, then one that touches it."""
    found = [(m[1], m[2]) for m in _TEMPO_BEFORE.finditer(name)]
    found += [(m[2], m[1]) for m in _TEMPO_AFTER.finditer(name)]
    tempos = [(float(number.replace(",", ".")), gap) for number, gap in found]
    tempos.sort(key=lambda each: (not 55 <= each[0] <= 250, bool(each[1])))
    return plausible_tempo(tempos[0][0]) if tempos else None


def _keys(name: str, *, has_tempo: bool) -> Iterator[Claim[str]]:
    beside_tempo = Weight.LIKELY if has_tempo else Weight.BARE
    for found in _KEY.finditer(name):
        mode, sign, is_capital = found["mode"] or "", found["sign"] or "", found["letter"].isupper()
        before, after = name[: found.start()], name[found.end() :]
        is_word = found[0].lower() in ("a", "am", "em") and re.match(r" [^\W\d]", after)
        if len(mode) > 1 or sign not in ("", "b", "B"):
            weight = Weight.SURE
        elif sign == "B" and not mode:  # DB, AB
            weight = Weight.BARE
        elif is_word:
            weight = beside_tempo if mode and is_capital else Weight.BARE
        elif (mode and (is_capital or sign)) or (found["marked"] or "").lower().startswith("key"):
            weight = Weight.SURE
        elif is_capital and (sign or found["marked"] or before.endswith((" - ", "(", "["))):
            weight = Weight.LIKELY
        else:
            weight = beside_tempo if is_capital or mode or sign else Weight.BARE
        yield Claim(spelled_key(found), weight)
    for found in _CAMELOT.finditer(name):
        yield Claim(written_key(found[0]) or "", beside_tempo)


def _roots(name: str) -> Iterator[Claim[str]]:
    for found in _ROOT.finditer(name):
        weight = Weight.SURE if found["sign"] in ("#", "♯", "♭") else Weight.LIKELY
        yield Claim(spelled_note(found) + found["octave"], weight)
