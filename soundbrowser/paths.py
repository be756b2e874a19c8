"""Paths as the system must be given them."""

import ntpath
import os
import re
import sys

_LONGEST_PLAIN = 240
"""Windows stops at 260 UTF-16 units, and at 248 for a folder."""
_TRIMMED_END = re.compile(r"[. ](\\|$)")


def system_path(path: str | os.PathLike[str]) -> str:
    r"""`path` for opening, listing or `stat`; never for showing or storing.

    Only with \\?\ in front does Windows reach a long path, or a name that ends in a dot or a
    space, as one made on a Mac may.
    """
    path = os.fspath(path)
    if sys.platform != "win32" or path.startswith(("\\\\?\\", "\\\\.\\")):
        return path
    whole = ntpath.normpath(path if ntpath.splitdrive(path)[0] else ntpath.abspath(path))
    units = len(whole.encode("utf-16-le", "surrogatepass")) // 2
    if units <= _LONGEST_PLAIN and not _TRIMMED_END.search(whole):
        return path
    return f"\\\\?\\UNC{whole[1:]}" if whole.startswith("\\\\") else f"\\\\?\\{whole}"
