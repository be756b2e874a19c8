"""Opens a file in a worker before the caller does, where a decoder's crash would do harm."""

import time
from contextlib import suppress

from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.errors import UserError
from soundbrowser.library.processes.pool import HAZARDS, Failure, Pool
from soundbrowser.progress import Progress

_TRIED_SECONDS = 10.0
"""Of the sound. The user is waiting to hear it, so a long one is not read to its end."""
_GRACE_SECONDS = 2.0
"""Giving up costs the worker, so a check that is no longer wanted may still finish."""


def _decode_start(path: str, progress: Progress) -> None:
    # A decoder that can refuse the file is safe, and the caller gets the same refusal.
    with suppress(UserError), open_sound(path) as source:
        for _ in source.region(None, _TRIED_SECONDS):
            progress("Opening", 0, 0)


class CrashCheck:
    """Keeps its worker between files. Use it from one thread."""

    def __init__(self) -> None:
        self._pool = Pool(jobs=1)

    def hazard(self, path: str, progress: Progress) -> str | None:
        """One of `HAZARDS`, or None if the file is safe to open."""
        started, found = time.monotonic(), None
        try:
            for outcome in self._pool.run(_decode_start, [path]):
                if outcome and isinstance(outcome[1], Failure) and outcome[1].reason in HAZARDS:
                    found = outcome[1].reason
                elif not outcome and time.monotonic() - started > _GRACE_SECONDS:
                    progress("Opening", 0, 0)
        except BaseException:
            self.close()
            raise
        return found

    def close(self) -> None:
        self._pool.close()
