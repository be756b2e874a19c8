"""Fits a feature set's space to a library, and keeps the spaces that are meant to last."""

import json
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.errors import UserError
from soundbrowser.features.base import FeatureSet
from soundbrowser.library.analysing.analysis import cache_key
from soundbrowser.library.analysing.descriptions import (
    cached_descriptions,
    cached_windows,
    class_numbers,
)
from soundbrowser.library.basics.files import load_arrays, save_arrays
from soundbrowser.library.contents import kinds
from soundbrowser.library.contents.filters import searchable_classes
from soundbrowser.library.store.store import Store
from soundbrowser.models.kinds.teaching import NONE, Stated
from soundbrowser.models.maths.grouping import sample_by_class
from soundbrowser.models.space_types import space_type
from soundbrowser.models.spaces.metric import LearnedSpace
from soundbrowser.models.spaces.space import UNLABELLED, Space
from soundbrowser.progress import Progress, silent
from soundbrowser.version import __version__

_FROM_EACH_CLASS = 20
_FEW_SOUNDS = 100
_MOST_WINDOWS = 500


def recipe(features: FeatureSet) -> str:
    """All that a fitted space depends on, apart from the sounds."""
    keys = [cache_key(part) for part in features.parts]
    space = features.space, space_type(features).version
    return json.dumps([__version__, keys, space, dict(features.options)], sort_keys=True)


def fit_space(library: Store, features: FeatureSet, progress: Progress = silent) -> Space:
    """Fits on the cached descriptions: all of them, or a seeded sample of `fit_limit`."""
    kind = space_type(features)
    ids, classes = searchable_classes(library)
    chance = np.random.default_rng(0)
    if len(ids) > kind.fit_limit:
        # Small classes whole, or a few labels in a large library would mostly be missed.
        sample = sample_by_class(
            classes, kind.fit_limit, at_least=_FROM_EACH_CLASS if kind.supervised else 0
        )
        ids, classes = ids[sample], classes[sample]
    found = cached_descriptions(library, features, ids)
    if not found:
        raise UserError("The library has no analysed sounds yet. Add a folder of sounds first.")
    have = np.isin(ids, list(found))
    descriptions = [found[number] for number in ids[have].tolist()]
    labels, class_ids = class_numbers(classes[have])
    if len(found) < _FEW_SOUNDS:
        # A few long recordings say little about the spread of sounds; their windows say more.
        rows = [row for each in cached_windows(library, features, ids).values() for row in each]
        extra = [rows[row][None, 2:] for row in chance.permutation(len(rows))[:_MOST_WINDOWS]]
        descriptions += extra
        labels = np.r_[labels, np.full(len(extra), UNLABELLED)]
    if kind is not LearnedSpace:
        return kind.fit(features, descriptions, labels, progress)
    stated = _stated(library, ids[have], class_ids, len(labels))
    space = LearnedSpace.fit(features, descriptions, labels, progress, stated)
    space.state["place_ids"] = class_ids[space.state["places"].astype(int)]
    is_place = np.isin(np.arange(len(class_ids)), space.state["heard_places"])
    kinds.record_heard_places(
        library, dict(zip(class_ids.tolist(), is_place.tolist(), strict=True))
    )
    return space


def _stated(library: Store, ids: Ints, class_ids: Ints, rows: int) -> Stated:
    """The rows past `ids` are windows, of which nothing is stated."""
    numbers = kinds.kind_numbers(library, ids, "stated_kind")
    corrected = np.isin(ids, kinds.set_by_user(library, "user_kind"))
    numbers[corrected & (numbers == kinds.NO_KIND)] = NONE
    by_user = np.isin(ids, kinds.set_by_user(library, "user_class"))
    verdicts, more = kinds.places(library, "user_place"), (0, rows - len(ids))
    return Stated(
        np.pad(numbers, more, constant_values=UNLABELLED),
        np.pad(corrected, more),
        np.pad(by_user, more),
        {
            label: verdicts[each]
            for label, each in enumerate(class_ids.tolist())
            if each in verdicts
        },
    )


def _kept_path(library: Store, features: FeatureSet) -> Path:
    return library.models_dir / f"{features.name}.space.npz"


def kept_space(library: Store, features: FeatureSet) -> Space | None:
    """What `keep_space` stored, unless the features or their options have changed since."""
    stored = load_arrays(_kept_path(library, features))
    if stored is None or str(stored.pop("recipe", "")) != recipe(features):
        return None
    return space_type(features)(features, stored)


def keep_space(library: Store, space: Space) -> None:
    """From now on the search places new sounds in this space, and does not refit it."""
    ids, _ = searchable_classes(library)
    # The counts come back in the space's state, and tell how far the library has moved on.
    counts = {"sounds": len(ids), "last_sound": ids.max(initial=0)}
    stored = {**space.state, **counts, "recipe": recipe(space.features)}
    save_arrays(_kept_path(library, space.features), stored)


def kept_revision(library: Store, features: FeatureSet) -> int:
    path = _kept_path(library, features)
    return path.stat().st_mtime_ns if path.exists() else 0


def space_for_search(library: Store, features: FeatureSet, progress: Progress) -> Space:
    if not space_type(features).lasting:
        return fit_space(library, features, progress)
    space = kept_space(library, features)
    if space is None:
        space = fit_space(library, features, progress)
        keep_space(library, space)
    return space
