"""Notices when an indexed folder needs a rescan.

Each folder has a thread of its own, because asking after a dead network drive can hang.
"""

import logging
import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from soundbrowser.audio.reading.formats import is_sound_name, looks_like_sound
from soundbrowser.library.basics.locations import cache_dir
from soundbrowser.library.basics.text import printable
from soundbrowser.library.basics.volumes import mount_of, mounts, watching_blocks_ejection
from soundbrowser.library.contents.folders import Folder
from soundbrowser.library.indexing.observers import as_on_disk, observe
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path

log = logging.getLogger(__name__)

_MOST_REMEMBERED = 10_000
"""With more changed paths than this, a rescan is due whatever they are."""
_CLOSING_SECONDS = 0.5


@dataclass(frozen=True)
class Pace:
    """In seconds."""

    look: float = 0.5
    settle: float = 1.5
    """A file that changed more recently than this is still being written."""
    patience: float = 20.0
    """How long finished files wait for the rest of a long copy."""
    unwatched: float = 120.0
    """Between rescans of a folder that sends no events."""
    watched: float = 1800.0
    """Between rescans of the others, for what events miss, such as linked subfolders."""


class Watcher:
    """Calls `due(folder's path)`, from any thread. Its own methods never wait for a disk."""

    def __init__(
        self, library: Store, due: Callable[[str], object], pace: Pace | None = None
    ) -> None:
        self._library, self._due, self._pace = library, due, pace or Pace()
        self._watches: dict[tuple[int, Path], _Watch] = {}

    @property
    def ready(self) -> bool:
        """Every change from now on will be noticed."""
        return all(watch.ready.is_set() for watch in self._watches.values())

    def watch(self, folders: Iterable[Folder]) -> None:
        """These folders from now on, and no others."""
        wanted = {(folder.id, folder.path): folder for folder in folders}
        for key in self._watches.keys() - wanted.keys():
            self._watches.pop(key).stopped.set()
        for key in wanted.keys() - self._watches.keys():
            self._watches[key] = _Watch(self._library, wanted[key], self._due, self._pace)
            self._watches[key].start()
        for key, folder in wanted.items():
            self._watches[key].problem = folder.problem

    def close(self) -> None:
        watches = list(self._watches.values())
        self.watch(())
        deadline = time.monotonic() + _CLOSING_SECONDS
        for watch in watches:
            watch.join(max(0.0, deadline - time.monotonic()))


class _Watch(threading.Thread):
    def __init__(
        self, library: Store, folder: Folder, due: Callable[[str], object], pace: Pace
    ) -> None:
        super().__init__(name=f"watch {folder.id}", daemon=True)
        self.ready, self.stopped = threading.Event(), threading.Event()
        self._library, self._folder, self._due, self._pace = library, folder, due, pace
        self.problem = folder.problem
        self._root = ""
        """The folder as events spell it, with a separator at the end."""
        self._our_own: tuple[str, ...] = ()
        self._observer: Any = None
        self._lock = threading.Lock()
        self._touched: dict[str, tuple[float, bool]] = {}
        """When each path last changed, and whether it is a folder."""
        self._last_event = 0.0
        self._stale_since: float | None = None

    def run(self) -> None:
        try:
            self._keep_watch()
        finally:
            self._stop_observing()

    def _keep_watch(self) -> None:
        drive = _drive(self._folder.path)
        self._observe()
        self.ready.set()
        scanned, mounted = time.monotonic(), None
        while not self.stopped.wait(self._pace.look):
            if (present := _drive(self._folder.path)) != drive or self._observer_died():
                drive = present
                self._observe()
                self._mark_stale()
            if drive is None or self._is_lost():
                # Its drive may return anywhere.
                before, mounted = mounted, set(mounts())
                if before is None or mounted - before:
                    self._mark_stale()
            else:
                mounted = None
            self._judge_settled()
            now = time.monotonic()
            period = self._pace.watched if self._observer else self._pace.unwatched
            if self._stale_since is not None:
                calm = now - self._last_event >= self._pace.settle
                due = calm or now - self._stale_since >= self._pace.patience
            else:
                due = drive is not None and now - scanned >= period
            if due and not self.stopped.is_set():
                scanned, self._stale_since = now, None
                self._due(str(self._folder.path))

    def dispatch(self, event: Any) -> None:
        """Watchdog's thread calls this for every event, so it touches no disk."""
        if event.event_type == "events_lost":
            self._last_event = time.monotonic()
            self._mark_stale()
        for path in (event.src_path, event.dest_path):
            if path and self._may_matter(path, event.is_directory):
                with self._lock:
                    self._last_event = time.monotonic()
                    if len(self._touched) < _MOST_REMEMBERED:
                        self._touched[path] = self._last_event, event.is_directory
                    else:
                        self._mark_stale()

    def _may_matter(self, path: str, is_folder: bool) -> bool:
        *folders, name = path.removeprefix(self._root).split(os.sep)  # noqa: PTH206 - a hot path
        if not path.startswith(self._root) or (path + os.sep).startswith(self._our_own):
            return False
        hidden = any(part.startswith(".") for part in [*folders, name if is_folder else ""])
        return not hidden and (is_folder or is_sound_name(name) is not False)

    def _is_lost(self) -> bool:
        """Whether the last scan could not read the folder, or found another drive in its place."""
        return (self.problem or "").startswith(printable(f"{self._folder.path}: "))

    def _mark_stale(self) -> None:
        self._stale_since = self._stale_since or time.monotonic()

    def _judge_settled(self) -> None:
        before = time.monotonic() - self._pace.settle
        with self._lock:
            settled = {path: each[1] for path, each in self._touched.items() if each[0] <= before}
            for path in settled:
                del self._touched[path]
        if self._stale_since is None and any(map(self._differs, settled, settled.values())):
            self._mark_stale()

    def _differs(self, path: str, is_folder: bool) -> bool:
        """From what the library knows. Some systems send events when a file is only read."""
        if is_folder or self.stopped.is_set():
            return True
        relative = os.fsencode(path.removeprefix(self._root).replace(os.sep, "/"))
        try:
            known = self._library.database.execute(
                """SELECT relative = ?2, size, modified FROM sounds
                WHERE folder_id = ?1 AND NOT absence AND relative >= ?2 AND relative < ?3
                ORDER BY relative LIMIT 1""",
                # The range takes in what lay below: Windows reports a deleted folder as a file.
                (self._folder.id, relative, relative + b"0"),
            ).fetchone()
        except sqlite3.Error:
            return True  # the rescan will say what is wrong
        file = Path(system_path(path))
        try:
            status = file.stat()
        except OSError:
            # An event may write accents in another form than a listing does.
            return known is not None or not relative.isascii()
        if known and known[0]:
            return bool(known[1:] != (status.st_size, status.st_mtime_ns))
        return bool(is_sound_name(file.name) or file.is_dir() or looks_like_sound(path))

    def _observe(self) -> None:
        self._stop_observing()
        folder = self._folder.path
        # What other machines change on a network drive sends no events.
        if (
            _drive(folder) is None
            or mount_of(folder).on_network
            or watching_blocks_ejection(folder)
        ):
            return
        spelled = as_on_disk(folder)
        self._root = os.path.join(spelled, "")  # noqa: PTH118 - a Path drops the separator
        self._our_own = (str(as_on_disk(self._library.path)), f"{as_on_disk(cache_dir())}{os.sep}")
        try:
            self._observer = observe(spelled, self)
        except OSError as error:  # most often the system's limit on watched folders
            log.info("%s is rescanned now and then, not watched: %s", folder, error)

    def _observer_died(self) -> bool:
        threads = [self._observer, *self._observer.emitters] if self._observer else []
        return not all(thread.is_alive() for thread in threads)

    def _stop_observing(self) -> None:
        if self._observer:
            observer, self._observer = self._observer, None
            observer.stop()
            observer.join()


def _drive(folder: Path) -> tuple[int, int] | None:
    """Changes when the folder goes, comes back, or has a drive mounted on it."""
    try:
        status = Path(system_path(folder)).stat()
    except OSError:
        return None
    return status.st_dev, status.st_ino
