"""Fills in each sound's percussive share, by the default model."""

import time
from collections.abc import Iterator
from contextlib import closing

from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.percussion.segments import (
    default_model_checksum,
    file_timeline,
    load_segmenter,
)
from soundbrowser.library.processes.pool import Failure, core_count, run_tasks
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress, silent

_BATCH = 2000
_SAVE_SECONDS = 2.0
_READABLE = "status = 'ok' AND NOT absence"
_LACKING = f"percussive IS NULL AND {_READABLE}"
_MODEL = "percussive/model"
"""The setting that says which model measured the stored shares."""


def lacking_shares(library: Store) -> int:
    """Shares by another release's model count as lacking."""
    where = _LACKING if _is_current(library) else _READABLE
    return int(library.database.value(f"SELECT count(*) FROM sounds WHERE {where}"))


def _is_current(library: Store) -> bool:
    return bool(library.setting(_MODEL) == default_model_checksum())


def fill_shares(library: Store, progress: Progress = silent) -> Iterator[int]:
    """Yields how many shares it has just saved, every few seconds. Stopping loses little.

    A file that cannot be read keeps no share; saying why is the indexer's business.
    """
    with library.database.writing() as connection:
        if not _is_current(library):
            connection.execute("UPDATE sounds SET percussive = NULL WHERE percussive IS NOT NULL")
            library.set_setting(_MODEL, default_model_checksum())
    total, done, last = lacking_shares(library), 0, 0
    query = f"SELECT id FROM sounds WHERE id > ? AND {_LACKING} ORDER BY id LIMIT {_BATCH}"
    while ids := [number for (number,) in library.database.execute(query, (last,))]:
        last = ids[-1]
        sounds = get_sounds(library, ids)
        found: list[tuple[float, int, bytes | None]] = []
        saved_at = time.monotonic()
        # Nobody waits for this, so it leaves half of the cores to the user.
        outcomes = run_tasks(_share, [s.path for s in sounds], jobs=max(core_count() // 2, 1))
        with closing(outcomes):
            for outcome in outcomes:
                progress("Measuring percussive shares", done, max(total, done))
                if outcome is not None:
                    done += 1
                    sound, share = sounds[outcome[0]], outcome[1]
                    if not isinstance(share, Failure):
                        found.append((share, sound.id, sound.content))
                if found and time.monotonic() - saved_at > _SAVE_SECONDS:
                    yield _save(library, found)
                    found, saved_at = [], time.monotonic()
        if found:
            yield _save(library, found)


def _save(library: Store, found: list[tuple[float, int, bytes | None]]) -> int:
    with library.database.writing() as connection:
        # The content guards against a file that was replaced while it was being measured.
        connection.executemany(
            "UPDATE sounds SET percussive = ? WHERE id = ? AND content = ?", found
        )
    return len(found)


def _share(path: str, *, progress: Progress) -> float:
    return float(file_timeline(path, load_segmenter(), progress).percussive_share)
