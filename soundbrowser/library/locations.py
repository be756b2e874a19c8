"""Where the program keeps its files. `SOUNDBROWSER_HOME` moves all of them."""

import os
from pathlib import Path

import platformdirs

_NAME = "soundbrowser"


def _home() -> Path | None:
    home = os.environ.get("SOUNDBROWSER_HOME")
    return Path(home).expanduser().absolute() if home else None


def data_dir() -> Path:
    """The user's own data: libraries, their backups, settings and the log."""
    return _home() or platformdirs.user_data_path(_NAME, appauthor=False)


def cache_dir() -> Path:
    """Whatever can be computed or downloaded again."""
    home = _home()
    return home / "cache" if home else platformdirs.user_cache_path(_NAME, appauthor=False)


def default_library() -> Path:
    return data_dir() / "library.sqlite"


def demo_library() -> Path:
    return data_dir() / "demo.sqlite"


def log_file() -> Path:
    return data_dir() / "soundbrowser.log"
