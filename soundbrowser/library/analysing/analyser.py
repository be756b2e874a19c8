"""Analyses many sounds in worker processes, and records the results as they come."""

import logging
import os
import sqlite3
import time
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from soundbrowser.features.base import FeatureSet
from soundbrowser.library.analysing.analysis import (
    Analysed,
    Task,
    cache_key,
    windows_key,
)
from soundbrowser.library.analysing.batches import analyse_in_batches, batches
from soundbrowser.library.analysing.windows import LONG_SECONDS
from soundbrowser.library.basics.text import printable
from soundbrowser.library.contents.folders import sound_path
from soundbrowser.library.contents.sounds import LISTED, Absence, id_list
from soundbrowser.library.processes.pool import Failure, Runner, run_tasks
from soundbrowser.library.store import evidence
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress, silent

log = logging.getLogger(__name__)

_COMMIT_SECONDS = 0.5
_TRY_AGAIN = -1
"""A time that no file has, so that the next scan takes the file for changed."""


class Wanted(NamedTuple):
    id: int
    path: str
    size: int
    pending: bool
    unread: bool = False
    """Its tags and traits are wanted too."""


Outcome = Analysed | Failure


def lacking(
    library: Store,
    sets: Sequence[FeatureSet],
    *,
    windows: bool,
    traits: bool = False,
    where: str = "status = 'ok'",
    parameters: Sequence[object] = (),
) -> list[Wanted]:
    """The reachable sounds, among those chosen by `where`, that are not fully analysed."""
    parts = [part for each in sets for part in each.parts]
    windowed = [part for each in sets if windows and each.windowed for part in each.parts]
    whole = _held_by_all(library, [cache_key(part) for part in parts])
    by_window = _held_by_all(library, [windows_key(part) for part in windowed])
    rows = library.database.execute(
        f"""SELECT sounds.id, folders.path, relative, size, status = 'pending', content, seconds,
            {evidence.IS_UNREAD if traits else 0}
        FROM sounds JOIN folders ON folders.id = folder_id
        WHERE NOT absence AND {where} ORDER BY sounds.id""",
        parameters,
    )
    return [
        Wanted(number, sound_path(os.fsdecode(folder), relative), size, bool(pending), bool(unread))
        for number, folder, relative, size, pending, content, seconds, unread in rows
        if pending
        or unread
        or (parts and content not in whole)
        or (windowed and seconds > LONG_SECONDS and content not in by_window)
    ]


def _held_by_all(library: Store, keys: Sequence[str]) -> set[bytes]:
    return set.intersection(*map(library.cache.holders, set(keys))) if keys else set()


def ensure_analysed(
    library: Store,
    sets: Sequence[FeatureSet],
    ids: Sequence[int] | None = None,
    progress: Progress = silent,
    *,
    windows: bool = False,
) -> None:
    """Computes what the cache lacks of `sets`, for `ids` or for every readable sound."""
    where, parameters = "status = 'ok'", []
    if ids is not None:
        where += f" AND sounds.id {LISTED}"
        parameters = [id_list(ids)]
    wanted = lacking(library, sets, windows=windows, where=where, parameters=parameters)
    analyse(library, wanted, sets, progress, windows=windows)


def has_models(features: FeatureSet) -> bool:
    if not features.pretrained:
        return True
    from soundbrowser.library.encoder.pretrained import is_installed

    return all(map(is_installed, features.pretrained))


def install_models(sets: Sequence[FeatureSet], progress: Progress) -> None:
    """Downloads what `sets` need. Only call it for sets that the user named or agreed to."""
    for name in {name for each in sets for name in each.pretrained}:
        from soundbrowser.library.encoder import pretrained

        pretrained.install(name, progress)
        pretrained.load_weights(name)  # one clear error for a damaged model, not one per sound


def analyse(
    library: Store,
    wanted: Sequence[Wanted],
    sets: Sequence[FeatureSet],
    progress: Progress = silent,
    *,
    windows: bool = True,
    runner: Runner = run_tasks,
    shares_cache: bool = True,
    after_commit: Callable[[int], None] | None = None,
) -> None:
    """Whatever was done before a cancel is kept. `after_commit` is told how many that is."""
    if not wanted:
        return
    install_models(sets, progress)
    names = tuple(each.name for each in sets)
    cache = library.cache.path if shares_cache else None
    tasks = [
        Task(sound.path, names, windows, cache, sound.pending or sound.unread) for sound in wanted
    ]
    groups = [range(number, number + 1) for number in range(len(tasks))]
    if all(part.compute_many for each in sets for part in each.parts):
        groups = list(batches([sound.size for sound in wanted]))
    batch: list[tuple[Wanted, Outcome]] = []
    done, due = 0, time.monotonic() + _COMMIT_SECONDS
    progress("Analysing", 0, len(tasks))
    try:
        with closing(analyse_in_batches(runner, tasks, groups)) as outcomes:
            for outcome in outcomes:
                if outcome:
                    batch.append((wanted[outcome[0]], outcome[1]))
                    done += 1
                if batch and time.monotonic() > due:
                    full, batch = batch, []
                    _record(library, full)
                    if after_commit:
                        after_commit(done)
                    due = time.monotonic() + _COMMIT_SECONDS
                progress("Analysing", done, len(tasks))
    finally:
        _record(library, batch)


def _record(library: Store, batch: Sequence[tuple[Wanted, Outcome]]) -> None:
    if not batch:
        return
    # The cache first: a sound must never be marked as analysed without its features.
    library.cache.store([each.entry for _, each in batch if isinstance(each, Analysed)])
    if library.database.read_only:
        return  # the features are all that a search needs
    with library.database.writing() as connection:
        for sound, outcome in batch:
            if isinstance(outcome, Analysed):
                _record_success(connection, sound, outcome)
            else:
                _record_failure(connection, sound, outcome)


def _record_success(connection: sqlite3.Connection, sound: Wanted, result: Analysed) -> None:
    facts, content = result.entry.facts, result.entry.content
    changed = connection.execute(
        """UPDATE sounds SET status = 'ok', reason = NULL, content = ?, size = ?, modified = ?,
            rate = ?, channels = ?, frames = ?, format = ?, percussive = NULL
        WHERE id = ? AND (status != 'ok' OR content != ?)""",
        (
            *(content, result.size, result.modified),
            *(facts.rate, facts.channels, facts.frames, facts.format),
            *(sound.id, content),
        ),
    )
    if changed.rowcount or result.heard is not None:
        evidence.record(connection, sound.id, sound.path, result.tags, result.heard)


def _record_failure(connection: sqlite3.Connection, sound: Wanted, failure: Failure) -> None:
    if not os.path.lexists(system_path(sound.path)):
        # The next scan tells a deleted file from an unplugged drive.
        connection.execute(
            "UPDATE sounds SET absence = ? WHERE id = ?", (Absence.OFFLINE, sound.id)
        )
        return
    log.warning("%s: %s", sound.path, failure.reason)
    if not sound.pending:
        return  # one feature set's failure leaves the sound to the others
    connection.execute(
        """UPDATE sounds SET status = 'failed', reason = ?, rate = NULL, channels = NULL,
            frames = NULL, content = NULL, modified = iif(?, ?, modified) WHERE id = ?""",
        (printable(failure.reason), not failure.lasting, _TRY_AGAIN, sound.id),
    )
