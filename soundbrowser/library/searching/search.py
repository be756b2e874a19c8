"""Ranks the library against a probe."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.library.analysing.descriptions import cached_descriptions
from soundbrowser.library.contents.sounds import Sound, class_name, sounds_by_id
from soundbrowser.library.searching.measure import Measure
from soundbrowser.library.searching.probes import Probe
from soundbrowser.library.searching.search_index import SearchIndex
from soundbrowser.library.store.store import Store
from soundbrowser.models.maths.grouping import sample_by_class
from soundbrowser.models.methods import Method
from soundbrowser.models.ranking.lines import (
    NO_PARTNER,
    SHORTLIST,
    Ranking,
    far_partners,
    nearest_rows,
    rank_by_lines,
    rank_by_points,
)
from soundbrowser.models.spaces.space import UNLABELLED

_MOST_WITH_LINES = 2000
_MOST_TRAINING_SOUNDS = 10_000
_SPARE = 20
"""Extra candidates, for sounds that have left the library since the index was built."""


@dataclass(frozen=True)
class Match:
    sound: Sound
    distance: float
    partner: Sound | None = None
    """The other end of the match's best feature line."""
    mu: float = 0.0
    """Where the query falls on that line: 0 at the match, 1 at its partner."""
    span: tuple[float, float] | None = None
    """The matching stretch of a long recording, in seconds."""
    closeness: Mapping[str, float] = field(default_factory=dict)
    likeness: float | None = None
    """From 0 to 1, on one scale for all libraries. It never rises down a list."""


@dataclass(frozen=True)
class Result:
    label: str | None
    """The class that the method gives the query."""
    matches: list[Match]
    typical_distance: float
    """The median over the library, against which a match's distance can be judged."""


def search(
    library: Store,
    index: SearchIndex,
    probe: Probe,
    method: Method,
    *,
    top: int,
    among: Ints | None = None,
    weights: Mapping[str, float] | None = None,
) -> Result:
    """At most one match per sound, from the ids in `among` if that is given."""
    found = search_by_each(library, index, probe, [method], top=top, among=among, weights=weights)
    return found[method.name]


def search_by_each(
    library: Store,
    index: SearchIndex,
    probe: Probe,
    methods: Sequence[Method],
    *,
    top: int,
    among: Ints | None = None,
    weights: Mapping[str, float] | None = None,
) -> dict[str, Result]:
    """`search` for several methods, by their names, from one scan of the index."""
    for method in methods:
        if objection := method.objection(index.space.features):
            raise UserError(objection)
    measure = Measure(index, probe, weights or {})
    allowed = None if among is None else np.isin(index.ids, among)
    asks_the_near = all(method.name in ("nfl", "nn") for method in methods)
    scanned = measure.scan_near(allowed, top) if asks_the_near else measure.scan()
    typical = float(np.median(scanned[index.typical_rows]))
    distances, best_rows = best_of_each_sound(index, scanned, whole=probe.is_long)
    if probe.copies:
        best_rows = best_rows.copy()  # it may be the index's own, which is read-only
    spans = {}
    for row, copy in enumerate(probe.copies, len(index.points)):
        (distance,) = measure.exact(np.array([row]))
        for sound in index.rows_of(np.array([copy.sound_id])):
            # The same recording: its own stretch is the place to show, even if a window is nearer.
            distances[sound], best_rows[sound], spans[row] = distance, row, copy.span
    if allowed is not None:
        distances[~allowed] = np.inf
    distances[index.rows_of(np.array(probe.own_ids, np.int64))] = np.inf

    nearest = nearest_rows(distances, max(top + _SPARE, SHORTLIST))
    sounds: dict[int, Sound] = {}

    def result(method: Method) -> Result:
        if method.name == "nc":
            ranking = _rank_by_centres(index, measure, distances, top + _SPARE)
        else:
            ranking = _rank(index, measure, method, nearest, distances, best_rows)
        label = _label(library, index, probe, method, ranking, distances)
        ranking = ranking.take(slice(top + _SPARE))
        ids = index.ids[ranking.rows].tolist()
        partners = np.where(ranking.partners == NO_PARTNER, 0, index.ids[ranking.partners]).tolist()
        # The spares are read only if a match has left the library since the index was built.
        for count in (top, len(ids)):
            sounds.update(sounds_by_id(library, {*ids[:count], *partners[:count]} - sounds.keys()))
            if sounds.keys() >= set(ids[:top]):
                break
        shown = best_rows[ranking.rows]
        matches = [
            Match(sounds[number], distance, sounds.get(partner), mu, span, close, like)
            for number, distance, partner, mu, span, close, like in zip(
                ids,
                ranking.distances.tolist(),
                partners,
                ranking.mu.tolist(),
                [spans.get(row) or span_of(index, row) for row in shown.tolist()],
                measure.closeness(shown),
                measure.likeness(shown),
                strict=True,
            )
            if number in sounds
        ]
        return Result(label, matches[:top], typical)

    return {method.name: result(method) for method in methods}


def best_of_each_sound(index: SearchIndex, scanned: Floats, *, whole: bool) -> tuple[Floats, Ints]:
    """Each sound's distance, and the row that gives it: for a long sound, its nearest window.

    The distances overwrite the start of `scanned`.
    """
    count = len(index.ids)
    distances, rows = scanned[:count], index.sound_rows
    if len(index.owners):
        rows = rows.copy()
    if len(index.owners) and not whole:
        windows = scanned[count:]
        firsts = np.flatnonzero(np.diff(index.owners, prepend=-1))
        distances[index.owners[firsts]] = np.minimum.reduceat(windows, firsts)
        # Backwards, so that the earliest of equal windows is the one that stays.
        nearest = np.flatnonzero(windows == distances[index.owners])[::-1]
        rows[index.owners[nearest]] = count + nearest
    return distances, rows


def span_of(index: SearchIndex, row: int) -> tuple[float, float] | None:
    if row < len(index.ids):
        return None
    start, end = index.spans[row - len(index.ids)].tolist()
    return round(start, 3), round(end, 3)


def _rank(
    index: SearchIndex,
    measure: Measure,
    method: Method,
    sounds: Ints,
    distances: Floats,
    best_rows: Ints,
) -> Ranking:
    """`sounds` are the nearest, in order."""
    lined, rest = np.split(sounds, [_MOST_WITH_LINES if method.name == "nfl" else 0])
    short = index.space.short_lines
    if not short:
        far = far_partners(
            lined, index.labels, distances, lambda rows: measure.offsets(best_rows[rows])
        )
        lined, rest = np.r_[lined, far], np.setdiff1d(rest, far)
    by_points = rank_by_points(measure.exact(best_rows[rest]), len(rest)).renumbered(rest)
    if not len(lined):
        return by_points
    offsets = measure.offsets(best_rows[lined])
    by_lines = rank_by_lines(
        np.zeros(offsets.shape[1]), offsets, index.line_labels(lined), short=short
    )
    return by_lines.renumbered(lined).followed_by(by_points)


def _rank_by_centres(
    index: SearchIndex, measure: Measure, distances: Floats, count: int
) -> Ranking:
    """Li's retrieval by nearest centre: class by class. An unlabelled sound is its own centre."""
    to_centre = distances.astype(np.float64)
    rows = np.flatnonzero(np.isfinite(distances) & (index.labels != UNLABELLED))
    rows = rows[np.argsort(index.labels[rows], kind="stable")]
    if len(rows):
        for members in np.split(rows, np.flatnonzero(np.diff(index.labels[rows])) + 1):
            to_centre[members] = np.linalg.norm(measure.offsets(members).mean(0))
    nearest_first = nearest_rows(distances, len(distances))
    return (
        rank_by_points(to_centre[nearest_first], len(nearest_first))
        .take(slice(count))
        .renumbered(nearest_first)
    )


def _label(
    library: Store,
    index: SearchIndex,
    probe: Probe,
    method: Method,
    ranking: Ranking,
    distances: Floats,
) -> str | None:
    ranked = index.labels[ranking.rows]
    follows_ranking = method.name in ("nfl", "nn", "nc")
    if follows_ranking and (ranked != UNLABELLED).any():
        label = ranked[ranked != UNLABELLED][0]
    else:
        rows = np.flatnonzero(np.isfinite(distances) & (index.labels != UNLABELLED))
        if not len(rows):
            return None
        if follows_ranking:
            label = index.labels[rows[distances[rows].argmin()]]
        else:
            label = _classify(library, index, probe, method, rows, distances)
    return class_name(library, int(index.class_ids[label]))


def _classify(
    library: Store,
    index: SearchIndex,
    probe: Probe,
    method: Method,
    rows: Ints,
    distances: Floats,
) -> int:
    if method.trained:
        rows = rows[sample_by_class(index.labels[rows], _MOST_TRAINING_SOUNDS)]
    else:
        rows = rows[nearest_rows(distances[rows], _MOST_TRAINING_SOUNDS)]
    frames = asked = None
    if index.space.features.per_frame and probe.description is not None:
        found = cached_descriptions(library, index.space.features, index.ids[rows])
        if len(found) == len(rows):
            frames, asked = [found[number] for number in index.ids[rows]], [probe.description]
    fitted = method.fit(index.space, index.points[rows], index.labels[rows], frames)
    return int(fitted.predict(probe.point[None], asked)[0])
