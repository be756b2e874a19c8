"""Turns the faults of disks and databases into sentences that name the cause."""

import errno
import sqlite3
from pathlib import Path

from soundbrowser.errors import UserError
from soundbrowser.library.basics.database import error_code, is_damage
from soundbrowser.library.basics.locations import cache_dir, data_dir
from soundbrowser.library.basics.text import one_line

DAMAGED = "The library is damaged, and is being restored from its backup. Try again in a moment."
_DISK_FULL = "The disk is full. Free some space and try again; nothing was lost."
_READ_ONLY = (
    "The library or its cache is read-only. Make it writable, or set SOUNDBROWSER_HOME to a "
    "folder that is."
)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_REFUSED = (errno.EACCES, errno.EPERM, errno.EROFS)
_SQLITE_CAUSES = {
    sqlite3.SQLITE_FULL: _DISK_FULL,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: _READ_ONLY,
    sqlite3.SQLITE_PERM: _READ_ONLY,
    sqlite3.SQLITE_IOERR: "The library's disk refused a read or write. It may be full or failing.",
    sqlite3.SQLITE_PROTOCOL: "The library's disk does not support locks. Keep it on a local disk.",
    sqlite3.SQLITE_BUSY: "Another program has kept the library locked for too long. Try again.",
}


def explain(error: BaseException) -> str | None:
    """One line for the user, or None where the error is a bug of ours."""
    if isinstance(error, UserError):
        return one_line(str(error))
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, OSError) and error.strerror:
        if error.errno in _NO_ROOM:
            return _DISK_FULL
        if error.errno in _REFUSED and _is_ours(error.filename):
            return _READ_ONLY
        place = f": {error.filename}" if error.filename else ""
        return one_line(f"{error.strerror}{place}")
    if is_damage(error):
        return DAMAGED
    return _SQLITE_CAUSES.get(error_code(error))


def _is_ours(name: object) -> bool:
    """Whether it is in one of the program's own folders, or on the way to one."""
    return isinstance(name, str | Path) and any(
        Path(name).is_relative_to(folder) or folder.is_relative_to(name)
        for folder in (data_dir(), cache_dir())
    )
