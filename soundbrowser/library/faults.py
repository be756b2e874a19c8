"""Turns the faults of disks and databases into sentences that name the cause."""

import errno
import sqlite3

from soundbrowser.errors import UserError
from soundbrowser.library.database import error_code, is_damage
from soundbrowser.library.text import one_line

_DISK_FULL = "The disk is full. Free some space and try again; nothing was lost."
_READ_ONLY = (
    "The library or its cache cannot be written: the folder is read-only. "
    "Set SOUNDBROWSER_HOME to a folder that you can write to."
)
_SQLITE_CAUSES = {
    sqlite3.SQLITE_FULL: _DISK_FULL,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: _READ_ONLY,
    sqlite3.SQLITE_PERM: _READ_ONLY,
    sqlite3.SQLITE_IOERR: "The library's disk refused a read or write. It may be full or failing.",
    sqlite3.SQLITE_BUSY: "Another program has kept the library locked for too long. Try again.",
}


def explain(error: BaseException) -> str | None:
    """One line for the user, or None where the error is a bug of ours."""
    if isinstance(error, UserError):
        return one_line(str(error))
    if isinstance(error, MemoryError):
        return "There is not enough memory for this."
    if isinstance(error, OSError) and error.strerror:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            return _DISK_FULL
        place = f": {error.filename}" if error.filename else ""
        return one_line(f"{error.strerror}{place}")
    if is_damage(error):
        return "The library is damaged. Open it again to restore it from its backup."
    return _SQLITE_CAUSES.get(error_code(error))
