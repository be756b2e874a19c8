"""Keeps other processes from taking an open library for a closed one.

SQLite marks a database as in use with POSIX locks, and a process loses those whenever any code in
it closes one of the files, as a file dialog or a scan does after a look at its first bytes. The
next process to finish would then delete the WAL, and with it this one's further edits. So the same
bytes are also held with Linux's open file description locks, which last. Windows' own locks last
too, and macOS runs its file dialogs in another process.
"""

import os
import struct
import sys
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from soundbrowser.library.basics.database import with_companions

_SHARED_BYTES = (0x40000002, 510)
"""The start and length of SQLite's shared lock on a database."""
_IN_USE_BYTE = (128, 1)
"""The same for its lock on the -shm file."""

# One keeper for all users in this process, because closing its files drops their POSIX locks too.
_guard = threading.RLock()
_users: Counter[tuple[int, int]] = Counter()
_descriptors: dict[tuple[int, int], list[int]] = {}


class LockKeeper:
    """Make it once a connection to the library has read something."""

    def __init__(self, library: Path) -> None:
        self._key: tuple[int, int] | None = None
        shared_memory = with_companions(library)[2]
        with _guard, suppress(OSError):  # it has no WAL, or its disk has no such locks
            status = shared_memory.stat()
            self._key = key = status.st_dev, status.st_ino
            _users[key] += 1
            if key not in _descriptors and sys.platform == "linux":
                _descriptors[key] = []
                for path, span in [(library, _SHARED_BYTES), (shared_memory, _IN_USE_BYTE)]:
                    _descriptors[key].append(os.open(path, os.O_RDONLY))
                    _set_lock(_descriptors[key][-1], span, held=True)

    @contextmanager
    def lifted(self) -> Iterator[None]:
        """Close the connections inside it, so that the last one can fold the WAL into the file."""
        with _guard, ExitStack() as afterwards:
            if self._key:
                _users[self._key] -= 1
                if not _users[self._key]:
                    del _users[self._key]
                    for descriptor in _descriptors.pop(self._key, []):
                        afterwards.callback(os.close, descriptor)
                        with suppress(OSError):
                            _set_lock(descriptor, (0, 0), held=False)
            yield


def _set_lock(descriptor: int, span: tuple[int, int], *, held: bool) -> None:
    """A length of 0 reaches to the end of the file, and beyond."""
    if sys.platform == "linux":
        import fcntl

        kind = fcntl.F_RDLCK if held else fcntl.F_UNLCK
        lock = struct.pack("hhqqi0q", kind, os.SEEK_SET, *span, 0)
        fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, lock)
