"""Keeps an open window's library backed up, and mends it and its caches when they are damaged."""

import sqlite3
import time

from PySide6.QtCore import QObject, QTimer

from soundbrowser.gui.shell.window import Window
from soundbrowser.library.basics.database import is_damage
from soundbrowser.library.basics.faults import DAMAGED
from soundbrowser.library.store.safety.opening import is_checked_at_once
from soundbrowser.library.store.safety.restoring import RESTORED
from soundbrowser.library.store.store import not_backed_up
from soundbrowser.library.window_tasks import check_library
from soundbrowser.progress import Progress

_ROUND_MS = 1000
_PAUSE_SECONDS = 5.0
"""Before a large library's first check, and between two checks."""
_RETRY_SECONDS = 30.0


class Safekeeping(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self._library, background = window.session.library, window.session.background
        self.job, self._lane = background.job(), background.lane()
        self._restored = self._library.setting(RESTORED)
        self._changed, self._suspect = True, False
        self._next_backup = self._next_check = 0.0
        self._rounds = QTimer(self, interval=_ROUND_MS)
        self._rounds.timeout.connect(self._go_round)
        self._rounds.start()
        if not is_checked_at_once(self._library.path):
            self._suspect, self._next_check = True, time.monotonic() + _PAUSE_SECONDS
        self._session.catalogue.changed.connect(self._note_change)
        self._session.closing.connect(self._rounds.stop)
        background.damaged.connect(self._note_damage)
        self.job.ended.connect(self._checked)

    def _note_change(self) -> None:
        self._changed = True

    def _note_damage(self) -> None:
        self._suspect |= not self.job.running

    def _checked(self) -> None:
        self._changed = True
        self._next_check = max(self._next_check, time.monotonic() + _PAUSE_SECONDS)

    def _mended(self, _: None) -> None:
        banners = self._window.banners
        if "failure" in banners.shown and banners.shown["failure"].text.text() == DAMAGED:
            banners.withdraw("failure")

    def _check_failed(self, cause: str) -> None:
        self._next_check = time.monotonic() + _RETRY_SECONDS
        self._window.banners.post("failure", f"The library could not be checked. {cause}")

    def _go_round(self) -> None:
        if self._suspect and time.monotonic() > self._next_check:
            self._suspect = False
            self.job.start(
                "Checking the library", check_library, done=self._mended, failed=self._check_failed
            )
        if self._library.cache.file.take_loss():
            self._session.indexing.rescan()  # which analyses whatever the cache lacks
            self._session.index_loader.reload()
        if self._changed and not self._lane.busy and time.monotonic() > self._next_backup:
            self._changed = False
            self._lane.run(self._back_up, self._take_restored)

    def _back_up(self, progress: Progress) -> str | None:
        """Returns what the last restore, by any process, had to tell."""
        started = time.monotonic()
        restored: str | None = self._library.setting(RESTORED)
        try:
            if self._library.needs_backup:
                self._library.back_up()
        except (OSError, sqlite3.Error) as error:
            if is_damage(error):
                raise
            self._next_backup, self._changed = time.monotonic() + _RETRY_SECONDS, True
            self._session.background.warned.emit(not_backed_up(error))
        else:
            # A large library is copied for at most a tenth of the time.
            self._next_backup = started + 10 * (time.monotonic() - started)
        return restored

    def _take_restored(self, notice: str | None) -> None:
        if notice and notice != self._restored:
            self._restored = notice
            self._window.banners.post("restored", notice)
            self._session.indexing.rescan()


def install(window: Window) -> None:
    Safekeeping(window)
