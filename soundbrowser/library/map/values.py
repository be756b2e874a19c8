"""One number per sound, for the map to be coloured by."""

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.library.analysing.descriptions import cached_descriptions
from soundbrowser.library.contents.filters import KEY_NUMBER, ROOT_NUMBER
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress, silent

COLUMNS = {
    **{name: name for name in ("class_id", "seconds", "percussive", "tempo")},
    **{name: name for name in ("loudness", "brightness")},
    "kind": f"CASE kind {' '.join(f'WHEN {k!r} THEN {n}' for n, k in enumerate(KINDS, 1))} END",
    "loop": "2 - loop",
    "key": f"1 + {KEY_NUMBER}",
    "root": ROOT_NUMBER,
}
"""As SQL. Where the values are groups and no scale, they count from 1."""
_CHUNK = 5000


def column_values(library: Store, ids: Ints, column: str, progress: Progress = silent) -> Floats:
    """One of `COLUMNS` for each of the ascending ids; NaN where a sound has none."""
    values = np.full(len(ids), np.nan)
    # In pieces, and as text, so that the window's thread is never kept from the interpreter.
    for first in range(0, len(ids), _CHUNK):
        progress("Reading", first, len(ids))
        some = ids[first : first + _CHUNK]
        joined = library.database.value(
            f"SELECT group_concat(id || ',' || ({COLUMNS[column]})) FROM sounds "
            "WHERE id BETWEEN ? AND ?",
            (int(some[0]), int(some[-1])),
        )
        found, numbers = np.fromstring(joined or "", sep=",").reshape(-1, 2).T
        rows = np.searchsorted(some, found)
        wanted = some[rows] == found
        values[first + rows[wanted]] = numbers[wanted]
    return values


def feature_values(
    library: Store, features: str, name: str, ids: Ints, progress: Progress = silent
) -> Floats:
    """One raw feature of a set, averaged over a sound's frames; NaN where it is not analysed."""
    chosen = library.feature_set(features)
    column = chosen.names.index(name)
    values = np.full(len(ids), np.nan)
    for first in range(0, len(ids), _CHUNK):
        progress("Reading features", first, len(ids))
        found = cached_descriptions(library, chosen, ids[first : first + _CHUNK])
        values[np.searchsorted(ids, list(found))] = [
            rows[:, column].mean() for rows in found.values()
        ]
    return values
