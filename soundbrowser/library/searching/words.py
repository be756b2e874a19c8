"""Finds the sounds that words miss, by their likeness to the sounds that the words find."""

import difflib
import logging
import re
from weakref import WeakKeyDictionary

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.library.basics.text import folded, one_line
from soundbrowser.library.contents.conditions import Conditions
from soundbrowser.library.contents.filters import SoundFilter, parse_numbers, select_ids
from soundbrowser.library.contents.language import parse
from soundbrowser.library.contents.sounds import class_name, sounds_by_id
from soundbrowser.library.searching.queries import found_by, ready_index
from soundbrowser.library.searching.search import (
    Match,
    Result,
    best_of_each_sound,
    span_of,
)
from soundbrowser.library.searching.search_index import SearchIndex
from soundbrowser.library.store.store import Store
from soundbrowser.models.ranking.examples import (
    MOST_EXAMPLES,
    likeness,
    rough_distances,
    typical_rows,
)
from soundbrowser.models.ranking.lines import nearest_rows
from soundbrowser.models.ranking.sketches import lowest_rows
from soundbrowser.models.spaces.space import UNLABELLED
from soundbrowser.progress import Progress, silent

log = logging.getLogger(__name__)

_SHORTLIST = 600
_MEASURED = 20_000
_ROWS_AT_ONCE = 4000
_HITS_READ = 2000
_ENOUGH_WHOLE_WORDS = 3
_MOST_SUGGESTIONS = 5
_LETTERS = r"[^\W\d_]"
_ALL_WORDS = """path_words || ' ' || tag_words || ' ' || coalesce(user_tags, '') || ' ' ||
    coalesce((SELECT words FROM classes WHERE id = class_id), '')"""
_EXTENSION = re.compile(r"\.\w{2,4}(?= |$)")
_IDS_AT_ONCE = 5000

_vocabularies: WeakKeyDictionary[Store, tuple[object, list[str]]] = WeakKeyDictionary()


def query_words(
    library: Store,
    text: str,
    *,
    features: str | None = None,
    top: int = 10,
    where: str = "",
    progress: Progress = silent,
) -> Result:
    """With no hits the result is empty, and a warning says why."""
    if top < 1:
        raise UserError("Ask for at least one match.")
    if not text.strip():
        raise UserError("Give at least one word to search for.")
    chosen = library.feature_set(features)
    if not library.database.value("SELECT count(*) FROM sounds"):
        raise UserError("The library has no sounds yet. Add a folder of sounds first.")
    if not len(select_ids(library, SoundFilter(text), searchable=True)):
        log.warning("%s", explain_no_hits(library, text))
        return Result(None, [], 0.0)
    among = found_by(library, where)
    result = like_words(library, ready_index(library, chosen, progress), text, top=top, among=among)
    if not result.matches and among is None:
        log.warning('Every sound already matches "%s", so none is left to rank.', one_line(text))
    return result


def like_words(
    library: Store, index: SearchIndex, text: str, *, top: int, among: Ints | None = None
) -> Result:
    """The sounds that `text` does not find, from the ids in `among` if that is given.

    The label is the class of most of the hits. A match's partner is the hit at the nearer end of
    its best line.
    """
    hits = index.rows_of(select_ids(library, SoundFilter(text)))
    if not len(hits):
        return Result(None, [], 0.0)
    chosen = _examples(library, index, text, hits)
    examples = index.points[chosen]
    allowed = np.ones(len(index.ids), bool) if among is None else np.isin(index.ids, among)
    allowed[hits] = False
    rough = _rough(index, examples, allowed, top)
    typical = float(np.median(rough[index.typical_rows]))
    distances, best_rows = best_of_each_sound(index, rough, whole=False)
    distances[~allowed] = np.inf
    label = _commonest_class(library, index, chosen)
    rows = nearest_rows(distances, top + _SHORTLIST)
    if not len(rows):
        return Result(label, [], 0.0)

    parts = [
        likeness(examples, index.points[best_rows[part]], index.space)
        for part in np.split(rows, range(_ROWS_AT_ONCE, len(rows), _ROWS_AT_ONCE))
    ]
    exact = np.concatenate([part.distances for part in parts])
    partners = chosen[np.concatenate([part.partners for part in parts])]
    mu = np.concatenate([part.mu for part in parts])
    sounds = sounds_by_id(library, index.ids[np.union1d(rows, chosen)])
    order = [k for k in np.argsort(exact, kind="stable") if index.ids[rows[k]] in sounds]
    order = order[:top]
    nearest = index.space.distances(examples, index.points[best_rows[rows[order]]]).min(0)
    alike = index.space.likeness(np.sort(nearest))
    matches = [
        Match(
            sounds[index.ids[rows[k]]],
            float(exact[k]),
            sounds.get(index.ids[partners[k]]),
            float(mu[k]),
            span_of(index, best_rows[rows[k]]),
            likeness=None if alike is None else float(alike[place]),
        )
        for place, k in enumerate(order)
    ]
    return Result(label, matches, typical)


def _rough(index: SearchIndex, examples: Floats, allowed: Bools, top: int) -> Floats:
    """Where there are sketches, infinite for most of the rows that are far or not `allowed`."""
    if not index.sketcher or index.sketches is None:
        return rough_distances(examples, index.points, index.norms, index.space)
    # With these as the examples, a sketch's last column supplies its squared length.
    sketched = np.array([index.sketcher.weights(example) / -2 for example in examples])
    rough = rough_distances(sketched, index.sketches, np.zeros_like(index.norms), index.space)
    rough[~np.r_[allowed, allowed[index.owners]]] = np.inf
    rows = np.r_[lowest_rows(rough, _MEASURED + 8 * top), index.typical_rows]
    rough[:] = np.inf
    rough[rows] = rough_distances(examples, index.points[rows], index.norms[rows], index.space)
    return rough


def _examples(library: Store, index: SearchIndex, text: str, hits: Ints) -> Ints:
    """The rows of a few hits that stand for all, without the strays."""
    hits = _sample(hits, _HITS_READ)
    # Search finds "rain" in "train" too, but such hits are no examples while there are better.
    sql = Conditions(library)
    listed, whole_words = sql.among("id", index.ids[hits].tolist()), sql.whole_words(text)
    whole = parse_numbers(
        library.database.value(
            f"SELECT group_concat(id) FROM sounds WHERE {listed} AND {whole_words or 1}",
            sql.parameters,
        )
    )
    if len(whole) >= _ENOUGH_WHOLE_WORDS:
        hits = index.rows_of(np.sort(whole))
    hits = _sample(hits, MOST_EXAMPLES)
    return hits[typical_rows(index.points[hits], index.space)]


def _sample(rows: Ints, size: int) -> Ints:
    if len(rows) <= size:
        return rows
    return np.sort(np.random.default_rng(0).choice(rows, size, replace=False))


def _commonest_class(library: Store, index: SearchIndex, rows: Ints) -> str | None:
    labels, counts = np.unique(index.labels[rows], return_counts=True)
    label = labels[counts.argmax()]
    if label == UNLABELLED or 2 * counts.max() <= len(rows):
        return None
    return class_name(library, int(index.class_ids[label]))


def explain_no_hits(library: Store, text: str) -> str:
    """One line for a search that finds no analysed sound."""
    asked = f'"{one_line(text).strip()}"'
    if hint := parse(text).hint:
        return hint
    if len(select_ids(library, SoundFilter(text))):
        return f"The sounds that match {asked} are missing, unreadable or not analysed yet."
    nearest = ", ".join(nearest_words(library, text))
    return f"No sound matches {asked}." + (f" Nearest words: {nearest}." if nearest else "")


def nearest_words(library: Store, text: str) -> list[str]:
    """The library's own words that are spelled most like those of `text`, best first."""
    vocabulary = _vocabulary(library)
    asked = re.findall(f"{_LETTERS}+", folded(" ".join(parse(text).words)))[:_MOST_SUGGESTIONS]
    scores: dict[str, float] = {}
    for word in asked:
        matcher = difflib.SequenceMatcher(b=word[:40])
        for known in difflib.get_close_matches(word[:40], vocabulary, _MOST_SUGGESTIONS, 0.4):
            matcher.set_seq1(known)
            scores[known] = max(scores.get(known, 0), matcher.ratio())
    best = sorted(scores, key=lambda known: (-scores[known], known))
    # Beside a near miss, far-fetched words are only noise.
    good = [known for known in best if scores[known] >= 0.7]
    return (good or best)[:_MOST_SUGGESTIONS]


def _vocabulary(library: Store) -> list[str]:
    """The words of names, folders, tags and classes, without the file name extensions."""
    last = library.database.value("SELECT coalesce(max(id), 0) FROM sounds")
    state = library.revision("sounds"), library.revision("classes"), last
    known_at, words = _vocabularies.get(library, (None, []))
    if known_at != state:
        found: set[str] = set()
        # In stretches, so that no step holds up the window's thread for long.
        for first in range(0, last + 1, _IDS_AT_ONCE):
            joined = library.database.value(
                f"SELECT group_concat({_ALL_WORDS}, ' ') FROM sounds WHERE id >= ? AND id < ?",
                (first, first + _IDS_AT_ONCE),
            )
            tokens = _EXTENSION.sub("", " ".join(set((joined or "").split())))
            found.update(re.findall(f"{_LETTERS}{{3,}}", tokens))
        words = sorted(found)
        _vocabularies[library] = state, words
    return words
