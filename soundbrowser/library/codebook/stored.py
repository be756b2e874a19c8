"""The library's stored codebook: its sizes, building it, and when to build it again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from soundbrowser.errors import UserError
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.seyerlehner.events import EVENTS_PER_SOUND
from soundbrowser.library.analysing.analyser import ensure_analysed
from soundbrowser.library.contents.filters import searchable_classes
from soundbrowser.library.searching.fitting import fit_space, keep_space, kept_space
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.store import Store
from soundbrowser.models.codebook.codebook import CodebookSpace
from soundbrowser.progress import Progress, silent

FEATURES = "mlvq"

SIZE_LIMITS = {"size": 1024, "centres": 20, "events": EVENTS_PER_SOUND}
"""The largest value of each size. They bound a build's memory."""

_NEW_SHARE = 0.2
_GONE_SHARE = 0.5


@dataclass(frozen=True)
class Built:
    size: int
    """The number of codewords: in a small library, fewer than were asked for."""
    sounds: int
    notes: tuple[str, ...]


def codebook_features(library: Store) -> FeatureSet:
    """With this library's sizes as its options."""
    return library.feature_set(FEATURES)


def check_sizes(sizes: Mapping[str, int]) -> None:
    for name, value in sizes.items():
        if not 1 <= value <= SIZE_LIMITS[name]:
            raise UserError(f"A codebook's {name} must be 1 to {SIZE_LIMITS[name]}, not {value}.")


def build_codebook(
    library: Store, sizes: Mapping[str, int] | None = None, progress: Progress = silent
) -> Built:
    """Builds from the sounds as they are now, and keeps any `sizes` as the library's settings.

    Until the clustering is done, cancelling leaves the old codebook and settings as they were.
    """
    sizes = dict(sizes or {})
    check_sizes(sizes)
    features = codebook_features(library)
    features = replace(features, options={**features.options, **sizes})
    _build(library, features, progress)
    if sizes:
        key = f"options/{FEATURES}"
        library.set_setting(key, library.setting(key, {}) | sizes)
    index = current_index(library, features, progress)
    size, sounds, notes = index.points.shape[1], len(index.ids), []
    if size < features.options["size"]:
        notes.append(f"These sounds fill only {size} of the {features.options['size']} codewords.")
    if sounds > CodebookSpace.fit_limit:
        notes.append(f"The codewords come from a sample of {CodebookSpace.fit_limit:,} sounds.")
    return Built(size, sounds, tuple(notes))


def stored_codebook(library: Store, progress: Progress = silent) -> CodebookSpace:
    """The codebook that searches use. It is built if there is none."""
    features = codebook_features(library)
    space = kept_space(library, features) or _build(library, features, progress)
    assert isinstance(space, CodebookSpace)
    return space


def rebuild_advice(library: Store) -> str | None:
    """Why the stored codebook no longer stands for the library, if it does not."""
    space = kept_space(library, codebook_features(library))
    if space is None:
        return None
    ids, _ = searchable_classes(library)
    then, new = int(space.state["sounds"]), int(np.sum(ids > space.state["last_sound"]))
    if new and new >= _NEW_SHARE * len(ids):
        return f"{new:,} of your {len(ids):,} sounds came after the codebook was built."
    if (gone := then - (len(ids) - new)) >= _GONE_SHARE * then:
        return f"{gone:,} of the {then:,} sounds that the codebook was built for are gone."
    return None


def require_sounds(library: Store) -> None:
    if not len(searchable_classes(library)[0]):
        raise UserError("A codebook needs analysed sounds. Add a folder of sounds first.")


def _build(library: Store, features: FeatureSet, progress: Progress) -> CodebookSpace:
    require_sounds(library)
    ensure_analysed(library, [features], progress=progress)
    space = fit_space(library, features, progress)
    assert isinstance(space, CodebookSpace)
    keep_space(library, space)
    return space
