"""What a search and the filters ask of a sound, as SQL."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any

from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.audio.tags.notes import written_key
from soundbrowser.library.basics.text import folded
from soundbrowser.library.contents import language
from soundbrowser.library.contents.keys import key_spellings, note_spellings
from soundbrowser.library.contents.language import Range, Term
from soundbrowser.library.contents.sounds import CLASS_OR_NONE, LISTED
from soundbrowser.library.contents.tags import tag_key, tag_sets, unpacked
from soundbrowser.library.store.store import Store
from soundbrowser.library.store.tokens import singular, split, tokens

_SHORTEST_STEM = 4
"""Inside other words, "rains" may find "rain", but "cars" not "car"."""
_UNSPACED = re.compile("[\u0e00-\u0eff\u1100-\u11ff\u2e80-\u9fff\uac00-\ud7af]")
"""Scripts whose words stand with no space between them."""

_known_tokens = lru_cache(20_000)(tokens)


def any_of(conditions: Iterable[str]) -> str:
    return f"({' OR '.join(filter(None, conditions)) or '0'})"


def all_of(conditions: Iterable[str]) -> str:
    return f"({' AND '.join(conditions) or '1'})"


def _either_holds(of_name: str, of_tags: str, part: str) -> str:
    """Most files have no tags, and a call costs more than asking."""
    return f"instr({of_name}, {part}) OR ({of_tags} != '' AND instr({of_tags}, {part}))"


class Conditions:
    """Writes conditions on `sounds`, and gathers their `parameters`."""

    def __init__(self, library: Store) -> None:
        self._library = library
        self.parameters: list[Any] = []

    def given(self, value: object) -> str:
        self.parameters.append(value)
        return f"?{len(self.parameters)}"

    def among(self, column: str, values: Sequence[object]) -> str:
        if not values:
            return "0"
        return f"{column} {LISTED.replace('?', self.given(json.dumps(values)))}"

    def within(self, column: str, limits: Range) -> str:
        return f"{column} BETWEEN {self.given(limits[0])} AND {self.given(limits[1])}"

    def tagged(self, tag: str) -> str:
        return self._has_tag(lambda each: tag_key(each) == tag_key(tag))

    def search(self, text: str) -> str:
        search = language.parse(text)
        groups = search.groups
        found = all_of(any_of(map(self._term, group)) for group in groups)
        is_plain = all(
            len(group) == 1 and group[0].field == "word" and not group[0].negated
            for group in groups
        )
        pasted = folded(text).strip()
        # A name such as "Tone -12dB.wav" finds its file, whatever it means in the language.
        may_be_name = is_sound_name(pasted) or (" " in pasted and not search.is_fields_only)
        if may_be_name and not is_plain:
            return any_of([found, f"instr(path_words, {self.given(pasted)})"])
        return found

    def whole_words(self, text: str) -> str:
        """Whether a sound that `text` finds has its words whole; empty if it has no words."""
        groups = [
            any_of(self._term(term, whole=True) for term in group)
            for group in language.parse(text).groups
            if any(term.field == "word" and not term.negated for term in group)
        ]
        return f"{all_of(groups)} IS TRUE" if groups else ""

    def _term(self, term: Term, *, whole: bool = False) -> str:
        # Only whole words are left out: "train -rain" must not take the trains away.
        is_whole = term.field == "word" and (whole or term.negated)
        condition = self._whole(str(term.value)) if is_whole else self._field(term)
        return f"({condition}) IS NOT TRUE" if term.negated else condition

    def _field(self, term: Term) -> str:
        field, value = term.field, term.value
        if isinstance(value, tuple):
            return self.within("tempo" if field == "bpm" else "seconds", value)
        if isinstance(value, bool):
            return f"loop = {value:d}"
        if field == "kind":
            return f"kind = {self.given(value)}"
        if field == "key":
            return self.among("key", key_spellings(value))
        if field == "root":
            return self.among("root", note_spellings(value))
        if field == "tag":
            return self.tagged(value)
        return self._spelled(value) if field == "phrase" else self._anywhere(value)

    def _anywhere(self, word: str) -> str:
        part, stem = folded(word), singular(folded(word))
        if len(stem) >= _SHORTEST_STEM and part.startswith(stem):
            part = stem
        return any_of([self._inside(part), self._whole(word)])

    def _inside(self, part: str) -> str:
        given = self.given(part)
        return any_of(
            [
                _either_holds("path_words", "tag_words", given),
                self.among(CLASS_OR_NONE, [number for number, _ in self._classes_with(part)]),
                self._has_tag(lambda tag: part in folded(tag)),
            ]
        )

    def _whole(self, word: str) -> str:
        return any_of([self._spelled(word), *self._meant(word)])

    def _spelled(self, text: str) -> str:
        """As whole words in this order, apart or run together."""
        words = [word for word in split(text) if word != "/"]
        if not words or _UNSPACED.search(text):
            return self._inside(folded(text))
        forms = {f" {' '.join(map(singular, words))} "}
        if all(map(str.isalpha, words)):
            forms.add(f" {singular(''.join(words))} ")

        def has(name: str) -> bool:
            return any(form in _known_tokens(name) for form in forms)

        classes = self._classes_with(words[0][:1])
        return any_of(
            [
                *(
                    _either_holds("name_tokens", "tag_tokens", given)
                    for given in map(self.given, sorted(forms))
                ),
                self.among(CLASS_OR_NONE, [number for number, name in classes if has(name)]),
                self._has_tag(has),
                self._inside(folded(text)) if "/" in text else "",
            ]
        )

    def _classes_with(self, part: str) -> list[tuple[int, str]]:
        found = "SELECT id, name FROM classes WHERE instr(words, ?)"
        return self._library.database.execute(found, (part,)).fetchall()

    def _meant(self, word: str) -> list[str]:
        """A word that names a kind or a trait also finds the sounds that have it."""
        terms: list[Term] = []
        if (kind := language.kind_named(word)) and word.lower() != "key":
            terms.append(Term("kind", kind))
        if (loop := language.loop_named(word)) is not None:
            terms.append(Term("is", loop))
        if len(word) > 1 and (key := written_key(word)):
            terms.append(Term("key", key))
        if len(word) > 1 and (note := language.note_named(word)):
            terms.append(Term("root", note))
        if re.fullmatch(r"[1-9]\d\d?(\.\d+)?(bpm)?", word, re.IGNORECASE):
            with suppress(ValueError):
                terms.append(Term("bpm", language.number_range(word, "bpm")))
        return [*map(self._field, terms), "tempo" if word.lower() == "bpm" else ""]

    @cached_property
    def _tag_sets(self) -> dict[str, set[str]]:
        return {stored: set(unpacked(stored)) for stored in tag_sets(self._library)}

    def _has_tag(self, fits: Callable[[str], bool]) -> str:
        fitting = set(filter(fits, set().union(*self._tag_sets.values())))
        sets = [stored for stored, tags in self._tag_sets.items() if tags & fitting]
        return self.among("user_tags", sets)
