"""The kind of sound that a name, a folder or a tag states."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from soundbrowser.audio.tags import kind_words as known
from soundbrowser.audio.tags.ucs import ucs_kind

_WORD = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+")
_LONE_K = re.compile(r"_K_")
_GENRES = re.compile(
    r"drums?[\W_]*(&|n|and)[\W_]*bass|(future|uk|miami)[\W_]*bass|bass[\W_]*(house|music)|hip[\W_]*hop",
    re.IGNORECASE,
)
_SURE = {word for tier in known.TIERS for word in tier}
_ALL = _SURE.union(
    known.SHORT, known.AMONG_DRUMS, known.AMONG_MUSIC, known.MUSIC_CONTEXT, known.LOOP_WORDS
).union(known.EVERYDAY)
_COMPOUNDS = {
    compound: (first, second)
    for word in _SURE | {"hh"}
    for other in known.JOINED
    for first, second in ((word, other), (other, word))
    if (compound := first + second) not in _ALL
}
_MOST_OTHER_WORDS = 2
"""A folder further up that says more than this besides is a pack's title."""


def kind_of_path(folders: Sequence[str], name: str) -> str | None:
    """The name speaks first, and then the folders from the nearest up. Doubt gives None."""
    stem = name.rpartition(".")[0] or name
    own = _words(stem)
    if (category := ucs_kind(stem)) and category != "music" and not _is_a_drum_too(stem, own):
        return category
    above = [_folder_words(folder) for folder in reversed(folders)]
    around = set(own).union(*above)
    found = _kinds(own, around) or ({"kick"} if _LONE_K.search(stem) else set())
    for depth, words in enumerate(above):
        if len(found) == 1:
            break
        if depth == 0 or sum(w.isalpha() and w not in _ALL for w in words) <= _MOST_OTHER_WORDS:
            stated = _kinds(words, around)
            found = found & stated or found or stated
    near = set(own).union(*above[:2])
    if _is_looped(own, above) and (found <= set(known.DRUMS) if found else near & {"drum", "drm"}):
        return known.DRUM_LOOP
    if not found and _is_an_808(own, folders):
        return "bass"
    return found.pop() if len(found) == 1 else category


def kind_of_category(text: str) -> str | None:
    """From what a tag gives as a sound's category or instrument."""
    return next(filter(None, map(ucs_kind, text.split())), None) or kind_of_path((), f"{text}.")


def _is_a_drum_too(stem: str, words: Sequence[str]) -> bool:
    """`ROCK_Kick_01_Dry` has the shape of a category, and so has `ROCKKick_01`."""
    return stem.partition("_")[0].isupper() and not known.TIERS[0].keys().isdisjoint(words[1:2])


def _words(text: str) -> tuple[str, ...]:
    """In lower case and singular. Neighbours that make a known word together become that word."""
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    parts = [word.lower() for word in _WORD.findall(_GENRES.sub(" ", text))]
    words: list[str] = []
    is_taken = False
    for word, following in pairwise([*parts, ""]):
        if is_taken:
            is_taken = False
            continue
        joined = _singular(word + following)
        if is_taken := len(joined) > 4 and bool(following) and joined in _ALL:
            words.append(joined)
        else:
            words += (
                _COMPOUNDS.get(word)
                or _COMPOUNDS.get(word[:-1] * (word[-1] == "s"))
                or [_singular(word)]
            )
    return tuple(
        "bassdrum" if w == "bass" and words[:1] == ["drum"] and "loop" not in words else w
        for w in words
    )


_folder_words = lru_cache(4096)(_words)


def _singular(word: str) -> str:
    if word not in _ALL and word.endswith("s"):
        return next((stem for stem in (word[:-1], word.removesuffix("es")) if stem in _ALL), word)
    return word


def _kinds(words: Iterable[str], around: set[str]) -> set[str]:
    present = set(words)
    if present & known.EVERYDAY and not around & known.DRUM_CONTEXT:
        present -= known.ALSO_ENGLISH
    tables: list[Mapping[str, str]] = [*known.TIERS, known.SHORT]
    if around & known.DRUM_CONTEXT:
        tables.append(known.AMONG_DRUMS)
    if around & known.MUSIC_CONTEXT:
        tables.append(known.AMONG_MUSIC)
    for table in tables:
        if found := {table[word] for word in present if word in table}:
            return found
    return set()


def _is_looped(own: Sequence[str], above: Sequence[Sequence[str]]) -> bool:
    """A tempo in a folder's name says nothing: construction kits keep their hits there too."""
    for words in (own, *above[:2]):
        if "oneshot" in words or "hit" in words:
            return False
        if "loop" in words or (words is own and known.LOOP_WORDS.intersection(words) - {"beat"}):
            return True
    return False


def _is_an_808(own: Sequence[str], folders: Sequence[str]) -> bool:
    """Trap's long, tuned kick is played as a bass. `TR-808` is the machine, with all its drums."""
    if folders and folders[-1].strip().lower() in ("808s", "808's"):
        return True
    return (
        "808" in own
        and "tr" not in own
        and not any("808" in each for each in folders[-1:] if each != "808")
    )
