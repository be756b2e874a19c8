"""A whole query, from a file's name to its matches."""

import logging
import os
from contextlib import suppress

from soundbrowser.arrays import Ints
from soundbrowser.errors import UserError
from soundbrowser.features.base import FeatureSet
from soundbrowser.library.basics.locations import user_path
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.filters import checked_search
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.processes.pool import HAZARDS
from soundbrowser.library.searching.catching_up import without_refit
from soundbrowser.library.searching.probes import probe_file, read_named
from soundbrowser.library.searching.search import Result, search
from soundbrowser.library.searching.search_index import SearchIndex, current_index
from soundbrowser.library.store.store import Store
from soundbrowser.models.methods import Method, default_method, method
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress, silent

log = logging.getLogger(__name__)


def search_method(library: Store, features: FeatureSet, name: str | None = None) -> Method:
    """The named method; else the library's choice, if that suits the features."""
    if name:
        if objection := method(name).objection(features):
            raise UserError(objection)
        return method(name)
    with suppress(UserError):  # it may also be a later release's method
        if kept := library.setting("search/method"):
            return search_method(library, features, kept)
    return default_method(features)


def ready_index(library: Store, features: FeatureSet, progress: Progress) -> SearchIndex:
    index = without_refit(library, features) or current_index(library, features, progress)
    if len(index.ids) < library.database.value("SELECT count(*) FROM sounds"):
        waiting = "SELECT count(*) FROM sounds WHERE status = 'pending' AND NOT absence"
        if count := library.database.value(waiting):
            log.warning("Sounds not analysed yet: %d. Run `soundbrowser index`.", count)
    return index


def found_by(library: Store, where: str) -> Ints | None:
    """The sounds that may be matches; None for all."""
    if not where.strip():
        return None
    if not len(ids := checked_search(library, where)):
        log.warning('No sound matches "%s".', one_line(where).strip())
    return ids


def query_file(
    library: Store,
    path: str | os.PathLike[str],
    *,
    features: str | None = None,
    method: str | None = None,
    top: int = 10,
    start: float | None = None,
    end: float | None = None,
    where: str = "",
    progress: Progress = silent,
) -> tuple[Method, Result]:
    if top < 1:
        raise UserError("Ask for at least one match.")
    path = user_path(path)
    chosen = library.feature_set(features)
    how = search_method(library, chosen, method)
    sound = find_sound(library, path)
    if sound and sound.reason in HAZARDS:
        raise UserError(f"Cannot read {sound.path}: {sound.reason}")
    if not (sound or os.path.lexists(system_path(path))):
        read_named(path)  # names the mistake before any analysis is waited for
    among = found_by(library, where)
    index = ready_index(library, chosen, progress)
    probe = probe_file(library, index, path, start, end, progress)
    return how, search(library, index, probe, how, top=top, among=among)
