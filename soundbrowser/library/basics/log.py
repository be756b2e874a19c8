"""The log of unexpected errors, which users can attach to a report."""

import platform
import time
from pathlib import Path

from soundbrowser.library.basics.locations import log_file
from soundbrowser.version import __version__

_LARGEST_BYTES = 1_000_000


def environment() -> str:
    return f"Sound Browser {__version__}, Python {platform.python_version()}, {platform.platform()}"


def log_unexpected(details: str) -> Path | None:
    """The log's path, or None if it cannot be written."""
    file = log_file()
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        if file.exists() and file.stat().st_size > _LARGEST_BYTES:
            file.replace(file.with_suffix(".old.log"))
        with file.open("a", encoding="utf-8", errors="backslashreplace") as log:
            log.write(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {environment()}\n{details}\n")
    except OSError:
        return None
    return file
