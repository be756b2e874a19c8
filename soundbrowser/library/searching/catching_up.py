"""Brings an index in line with the library without a refit: in memory, and in the space it has."""

from dataclasses import replace

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.library.analysing.descriptions import (
    cached_descriptions,
    cached_windows,
    class_numbers,
)
from soundbrowser.library.searching.patched import patched
from soundbrowser.library.searching.roll import NO_MARK, Roll, roll_call
from soundbrowser.library.searching.search_index import (
    SearchIndex,
    current_revision,
    squared_lengths,
    stored_index,
)
from soundbrowser.library.store.store import Store

MOST_PLACED = 200
"""More new sounds than this wait for the refit."""

_LARGE = 20_000
_MOST_CHANGED_SHARE = 0.01


def without_refit(library: Store, features: FeatureSet) -> SearchIndex | None:
    """An index of every sound as it is now, or None if that takes a refit.

    A few changes hardly move a large library's fit, which is left to the next scan or window.
    """
    stored = stored_index(library, features)
    if not stored or stored.revision == current_revision(library, features):
        return stored
    if not stored.revision or stored.space.lasting or len(stored.ids) < _LARGE:
        return None
    before = stored.roll
    now = roll_call(library, before)
    index = _caught_up(library, stored, now)
    if not np.array_equal(index.ids, now.ids):
        return None
    same = np.count_nonzero(
        before.classes[stored.rows_of(now.ids)] == now.classes[index.rows_of(stored.ids)]
    )
    return index if same >= (1 - _MOST_CHANGED_SHARE) * len(stored.ids) else None


def caught_up(library: Store, index: SearchIndex) -> SearchIndex:
    """With today's classes and sounds, or `index` itself if those are its own.

    Its `revision` stays, so a refit is still due. New sounds that the cache lacks are left out.
    """
    return _caught_up(library, index, roll_call(library, index.roll))


def _caught_up(library: Store, index: SearchIndex, roll: Roll) -> SearchIndex:
    ids, classes, contents, mark = roll
    if np.array_equal(ids, index.ids):
        rows = np.arange(len(ids))
    else:
        rows = np.searchsorted(index.ids, ids).clip(max=len(index.ids) - 1)
    is_held = (index.ids[rows] == ids) & (index.contents[rows] == contents)
    wanted = ids[~is_held]
    features = index.space.features
    found = cached_descriptions(library, features, wanted) if len(wanted) <= MOST_PLACED else {}
    is_kept = is_held.copy()
    is_kept[np.searchsorted(ids, list(found))] = True
    if not is_kept.any():
        return index
    labels, class_ids = class_numbers(classes[is_kept])
    if found or np.count_nonzero(is_held) < len(index.ids):
        rows = np.where(is_held, rows, -1)[is_kept]
        windows = cached_windows(library, features, list(found))
        index = _with_sounds(index, ids[is_kept], rows, found, windows)
    elif np.array_equal(labels, index.labels) and np.array_equal(class_ids, index.class_ids):
        return index
    mark = mark if is_kept.all() else NO_MARK
    return replace(index, labels=labels, class_ids=class_ids, contents=contents[is_kept], mark=mark)


def _with_sounds(
    index: SearchIndex, ids: Ints, rows: Ints, found: dict[int, Floats], windows: dict[int, Floats]
) -> SearchIndex:
    """`rows` are where `ids` lie in the index, and -1 for those that are in `found`."""
    descriptions = [found[number] for number in sorted(found)]
    owners, spans = [index.ids[index.owners]], [index.spans]
    for number, each in windows.items():
        descriptions += list(each[:, None, 2:])
        owners.append(np.full(len(each), number))
        spans.append(each[:, :2])
    added = len(index.points) + np.arange(len(descriptions))
    window_rows = np.r_[len(index.ids) + np.arange(len(index.owners)), added[len(found) :]]
    is_live = np.ones(len(window_rows), bool)
    is_live[: len(index.owners)] = np.isin(index.owners, rows)
    owner_ids = np.concatenate(owners)
    live = np.flatnonzero(is_live)[np.argsort(owner_ids[is_live], kind="stable")]
    rows[rows < 0] = added[: len(found)]
    rows = np.r_[rows, window_rows[live]]

    placed, aspects = index.space.place(descriptions) if found else None, index.aspects
    points = placed.points if placed else index.points[:0]
    if aspects is not None:
        aspects = patched(aspects, placed.aspects if placed else aspects[:0], rows)
    if index.sketcher and index.sketches is not None:
        sketches = index.sketcher.sketches(points)
        cells = np.r_[index.cells, index.sketcher.cells(sketches)][rows]
        index = replace(index, sketches=patched(index.sketches, sketches, rows), cells=cells)
    return replace(
        index,
        ids=ids,
        points=patched(index.points, points, rows),
        norms=np.r_[index.norms, squared_lengths(points)][rows],
        aspects=aspects,
        owners=np.searchsorted(ids, owner_ids[live]),
        spans=np.concatenate(spans)[live],
    )
