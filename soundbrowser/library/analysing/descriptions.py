"""Sounds' descriptions, out of the cache."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.library.analysing.analyser import ensure_analysed
from soundbrowser.library.analysing.analysis import cache_key, windows_key
from soundbrowser.library.contents.sounds import LISTED, Sound, id_list
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store
from soundbrowser.models.spaces.space import UNLABELLED
from soundbrowser.progress import Progress, silent


@dataclass(frozen=True)
class Described:
    sounds: list[Sound]
    descriptions: list[Floats]


def described(
    library: Store, features: FeatureSet, sounds: Sequence[Sound], progress: Progress = silent
) -> Described:
    """Analyses what the cache lacks. Sounds that cannot be analysed are left out."""
    ids = [sound.id for sound in sounds]
    found = cached_descriptions(library, features, ids)
    if len(found) < len(ids):
        absent = [number for number in ids if number not in found]
        ensure_analysed(library, [features], absent, progress)
        found |= cached_descriptions(library, features, absent)
    kept = [sound for sound in sounds if sound.id in found]
    return Described(kept, [found[sound.id] for sound in kept])


def cached_descriptions(
    library: Store, features: FeatureSet, ids: Sequence[int] | Ints
) -> dict[int, Floats]:
    return _joined(library, [cache_key(part) for part in features.parts], ids, skip=0)


def cached_windows(
    library: Store, features: FeatureSet, ids: Sequence[int] | Ints
) -> dict[int, Floats]:
    """For the long sounds: a row per window, of start, end and description."""
    if not features.windowed:
        return {}
    return _joined(library, [windows_key(part) for part in features.parts], ids, skip=2)


def _joined(
    library: Store, keys: Sequence[str], ids: Sequence[int] | Ints, *, skip: int
) -> dict[int, Floats]:
    """The arrays under `keys` side by side; all but the first lose `skip` leading columns."""
    contents = dict(
        library.database.execute(
            f"SELECT id, content FROM sounds WHERE id {LISTED} AND content IS NOT NULL",
            (id_list(ids),),
        )
    )
    first, *others = (library.cache.arrays(key, list(contents.values())) for key in keys)
    for other in others:
        first = {
            content: np.hstack([rows, other[content][:, skip:]])
            for content, rows in first.items()
            if content in other
        }
    return {number: first[content] for number, content in contents.items() if content in first}


def class_numbers(class_ids: Ints) -> tuple[Ints, Ints]:
    """Class ids as the models' labels, 0, 1, … or `UNLABELLED`; and each label's class id."""
    present = np.unique(class_ids[class_ids != NO_CLASS])
    labels = np.where(class_ids == NO_CLASS, UNLABELLED, np.searchsorted(present, class_ids))
    return labels, present
