"""Where each sound lies on the map. The layout is kept, and new sounds join it."""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.library.basics.files import load_arrays, save_arrays
from soundbrowser.library.contents.filters import rows_of
from soundbrowser.library.searching.search_index import SearchIndex, current_index, stored_index
from soundbrowser.library.store.store import Store
from soundbrowser.models import layout
from soundbrowser.progress import Progress, silent

_OUTGROWN = 4
"""A layout of fewer than one in this many of the sounds that it could use is made afresh."""
_LANDMARKS = 64
_CHUNK = 2000


@dataclass(frozen=True, eq=False)
class SoundMap:
    ids: Ints
    """Ascending."""
    positions: Floats
    """(sounds, 2), within about ±1."""
    arranged: Ints
    """The ids of the sounds that t-SNE arranged. The others were placed beside them."""

    def rows_of(self, ids: Ints) -> Ints:
        """The rows of those of the sounds that are on the map."""
        return rows_of(ids, self.ids)


def kept_map(library: Store, features: str) -> SoundMap | None:
    """The last layout, which may lag behind the library. None if there is none to use."""
    stored = load_arrays(library.models_dir / f"{features}.map.npz")
    if stored is None or set(stored) != {"ids", "positions", "arranged"}:
        return None
    return SoundMap(**stored)


def current_map(
    library: Store, index: SearchIndex, *, afresh: bool = False, progress: Progress = silent
) -> SoundMap:
    """The map of the index's sounds. Those already on it stay where they are, unless `afresh`."""
    name, ids = index.space.features.name, index.ids
    kept = None if afresh else kept_map(library, name)
    if kept is not None and np.array_equal(kept.ids, ids):
        return kept
    points = _coordinates(index, progress)
    anchors = np.flatnonzero(np.isin(ids, kept.arranged if kept else []))
    if kept is None or _OUTGROWN * len(anchors) < min(len(ids), layout.SAMPLE):
        found = SoundMap(ids, layout.arrange(points, progress), ids[layout.sample_rows(len(ids))])
    else:
        known = np.isin(ids, kept.ids)
        positions = np.zeros((len(ids), 2), np.float32)
        positions[known] = kept.positions[kept.rows_of(ids[known])]
        positions[~known] = layout.place(
            points, np.flatnonzero(~known), anchors, positions[anchors], progress
        )
        found = SoundMap(ids, positions, ids[anchors])
    save_arrays(library.models_dir / f"{name}.map.npz", vars(found))
    return found


def update_map(library: Store, features: str, afresh: bool, progress: Progress = silent) -> None:
    """Brings the kept map up to the stored search index."""
    chosen = library.feature_set(features)
    index = stored_index(library, chosen) or current_index(library, chosen, progress)
    current_map(library, index, afresh=afresh, progress=progress)


def _coordinates(index: SearchIndex, progress: Progress) -> Floats:
    """Where a space's distance is not Euclidean, a sound is its distances to a few landmarks."""
    points = index.sound_points
    if index.space.euclidean:
        return points
    landmarks = points[:: 1 + len(points) // _LANDMARKS]
    parts = []
    for first in range(0, len(points), _CHUNK):
        progress("Measuring distances", first, len(points))
        parts.append(np.log1p(index.space.distances(points[first : first + _CHUNK], landmarks)))
    return np.concatenate(parts).astype(np.float32)
