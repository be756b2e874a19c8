"""Adds or rescans folders: lists their files, analyses what changed, prepares the search."""

import os
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from soundbrowser.errors import Cancelled, UserError
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import DEFAULT_FEATURES
from soundbrowser.library.analysing.amendments import notice_amendments, unchecked_ids
from soundbrowser.library.analysing.analyser import Wanted, analyse, lacking
from soundbrowser.library.analysing.batches import MOST_BYTES
from soundbrowser.library.analysing.pruning import prune_when_due
from soundbrowser.library.basics.locations import real_path
from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.contents.folders import Folder, add_folder, all_folders
from soundbrowser.library.contents.sounds import LISTED, get_sounds, id_list
from soundbrowser.library.indexing.drives import follow_drives, has_files, make_room
from soundbrowser.library.indexing.retagging import follow_retagging
from soundbrowser.library.indexing.scan import Changes, scan
from soundbrowser.library.processes.pool import Runner, run_tasks
from soundbrowser.library.searching.search_index import build_index, current_index
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress, silent

_IN_FOLDERS = f"folder_id {LISTED}"


@dataclass(frozen=True)
class IndexReport:
    """Every sound of the scanned folders is counted once."""

    added: int = 0
    updated: int = 0
    moved: int = 0
    missing: int = 0
    unchanged: int = 0
    failed: int = 0


def index(
    library: Store,
    paths: Sequence[str | os.PathLike[str]] = (),
    progress: Progress = silent,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    searchable_early: bool = False,
    adding: bool = True,
) -> IndexReport:
    """With no `paths`, rescans every folder. `searchable_early` builds the search as it goes.

    Without `adding`, a path that is not an indexed folder's is passed over.
    """
    if jobs is not None and jobs < 1:
        raise UserError(f"The number of jobs must be at least 1, not {jobs}.")
    if scheduler is None:
        runner: AbstractContextManager[Runner] = nullcontext(partial(run_tasks, jobs=jobs))
    else:
        from soundbrowser.library.workers.cluster import cluster_runner

        runner = cluster_runner(scheduler)
    with runner as run:
        folders, away = _folders_to_scan(library, paths, adding, progress)
        changes = scan(library, folders, progress, away=away)
        return _index(library, folders, changes, progress, run, scheduler is None, searchable_early)


def _folders_to_scan(
    library: Store, paths: Sequence[str | os.PathLike[str]], adding: bool, progress: Progress
) -> tuple[list[Folder], set[int]]:
    """Those at `paths` and those whose drives have moved; and the ids of all that are away."""
    before = {folder.path: folder.id for folder in all_folders(library)}
    drives = follow_drives(library, progress)
    chosen = set(drives.moved)
    with library.database.writing():  # one mistyped folder adds none
        for path in paths:
            place = real_path(path) if adding else Path(path)
            if place in before and not (adding and has_files(place)):
                chosen.add(before[place])
            elif adding:
                make_room(library, place, drives.away)
                chosen.add(add_folder(library, path).id)
    # One that was set aside has yet to be marked as missing.
    chosen |= {each.id for each in all_folders(library) if each.path not in before}
    return [each for each in all_folders(library) if not paths or each.id in chosen], drives.away


def _index(
    library: Store,
    folders: Sequence[Folder],
    changes: Changes,
    progress: Progress,
    runner: Runner,
    local: bool,
    searchable_early: bool,
) -> IndexReport:
    features = library.feature_set(DEFAULT_FEATURES)
    run = partial(
        analyse, library, sets=[features], progress=progress, runner=runner, shares_cache=local
    )
    wanted = _wanted(library, features, folders)
    pending = {sound.id for sound in wanted if sound.pending}
    new = pending - changes.updated - changes.moved
    if searchable_early and any(sound.unread and not sound.pending for sound in wanted):
        with suppress(UserError):  # an upgraded library is searched while it is read again
            current_index(library, features, progress)
    try:
        run(
            wanted,
            after_commit=_early_builder(library, features)
            if searchable_early and pending
            else None,
        )
    except Cancelled:
        follow_retagging(library, features, folders, new)
        raise
    if retagged := follow_retagging(library, features, folders, new):
        changes.moved |= retagged
        run([sound for sound in _wanted(library, features, folders) if sound.id in retagged])
    notice_amendments(library)
    if len(select_ids(library, searchable=True)):
        current_index(library, features, progress)
    prune_when_due(library, progress)
    return _report(library, folders, changes, pending)


def _wanted(library: Store, features: FeatureSet, folders: Sequence[Folder]) -> list[Wanted]:
    chosen = [id_list(folder.id for folder in folders)]
    where = f"status != 'failed' AND {_IN_FOLDERS}"
    wanted = lacking(library, [features], windows=True, traits=True, where=where, parameters=chosen)
    unchecked = set(unchecked_ids(library, f"NOT absence AND {_IN_FOLDERS}", chosen))
    others = get_sounds(library, sorted(unchecked - {sound.id for sound in wanted}))
    return wanted + [Wanted(sound.id, sound.path, MOST_BYTES, pending=False) for sound in others]


def _early_builder(library: Store, features: FeatureSet) -> Callable[[int], None]:
    """Rebuilds the search now and then, for at most about a twentieth of the time."""
    due = time.monotonic() + 1

    def build(done: int) -> None:
        nonlocal due
        started = time.monotonic()
        if started > due and len(select_ids(library, searchable=True)):
            with suppress(UserError):  # the last build reports whatever lasts
                build_index(library, features, accept_gaps=False)
            due = time.monotonic() + max(5.0, 20 * (time.monotonic() - started))

    return build


def _report(
    library: Store, folders: Sequence[Folder], changes: Changes, analysed: set[int]
) -> IndexReport:
    def kind(number: int, status: str, absent: bool) -> str:
        if absent or status == "failed":
            return "missing" if absent else "failed"
        if number in changes.moved:
            return "moved"
        if number in changes.updated:
            return "updated"
        return "added" if number in analysed else "unchanged"

    rows = library.database.execute(
        f"SELECT id, status, absence FROM sounds WHERE {_IN_FOLDERS}",
        [id_list(folder.id for folder in folders)],
    )
    return IndexReport(**Counter(kind(*row) for row in rows))


@contextmanager
def scratch_library(
    folder: str | os.PathLike[str], sets: Sequence[FeatureSet], progress: Progress = silent
) -> Iterator[Store]:
    """A library of just `folder`, analysed for `sets`, that leaves only cached features behind."""
    with (
        # Windows cannot delete a search index that is still mapped.
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as temporary,
        Store(Path(temporary) / "scratch") as library,
    ):
        library.models_dir = Path(temporary)
        scan(library, [add_folder(library, folder)], progress)
        wanted = lacking(library, sets, windows=False, where="status = 'pending'")
        analyse(library, wanted, sets, progress, windows=False)
        yield library
