"""The words of names and tags, in the form in which search compares them."""

import re
from itertools import pairwise

from soundbrowser.library.basics.text import folded

_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_APOSTROPHE = re.compile("['’‘ʼ`´]")
_TOKEN = re.compile(r"[^\W\d_]+#?|\d+|[/\n]")
_PLURAL = re.compile(
    r"(?<=[^aeiou])(?P<y>ies?)$|(?:(?<=ss|sh|ch|zz)|(?<=x)|(?<=...o))es?$|(?<![su])s$"
)
_IRREGULAR = {
    "buses": "bus",
    "children": "child",
    "feet": "foot",
    "gases": "gas",
    "geese": "goose",
    "hooves": "hoof",
    "knives": "knife",
    "leaves": "leaf",
    "men": "man",
    "mice": "mouse",
    "shelves": "shelf",
    "teeth": "tooth",
    "wolves": "wolf",
    "women": "woman",
}
_BREAK = "|"


def singular(word: str) -> str:
    """What a word shares with its plural. That need not be a word: "cookies" gives "cooky"."""
    if word in _IRREGULAR or len(word) < 4 or word[-1] not in "se":
        return _IRREGULAR.get(word, word)
    return _PLURAL.sub(lambda ending: "y" if ending["y"] else "", word, count=1)


def split(text: str) -> list[str]:
    """Runs of letters and of digits, folded. Slashes and line breaks are kept."""
    return _TOKEN.findall(folded(_APOSTROPHE.sub("", text)).replace("♯", "#"))


def tokens(text: str) -> str:
    """Each word between spaces, so that `instr` finds whole words and phrases.

    Neighbours follow, run together: "hihat" finds "Hi-Hat", but "rain" does not find "Extra Intro".
    """
    words = split(_HUMP.sub(" ", text))
    joined = dict.fromkeys(
        singular(first + second)
        for first, second in pairwise(words)
        if first.isalpha() and second.isalpha()
    )
    in_order = [_BREAK if word in "/\n" else singular(word) for word in words]
    return f" {f' {_BREAK} '.join([' '.join(in_order), *joined])} " if words else ""
