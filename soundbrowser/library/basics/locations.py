"""Where the program keeps its files. `SOUNDBROWSER_HOME` moves all of them."""

import os
from pathlib import Path

import platformdirs

from soundbrowser.errors import UserError

_NAME = "soundbrowser"


def user_path(path: str | os.PathLike[str]) -> Path:
    """A path as someone typed it, made absolute. "~/a.wav" is at home; "~a.wav" is a name."""
    if not os.fspath(path):
        raise UserError("An empty path names no file or folder.")
    given = Path(path)
    return (given.expanduser() if given.parts[:1] == ("~",) else given).absolute()


def real_path(path: str | os.PathLike[str]) -> Path:
    """`user_path` with its links followed. Unlike `Path.resolve`, it raises nothing for a loop."""
    return Path(os.path.realpath(user_path(path)))


def _home() -> Path | None:
    home = os.environ.get("SOUNDBROWSER_HOME")
    return user_path(home) if home else None


def data_dir() -> Path:
    """The user's own data: libraries, their backups, settings and the log."""
    return _home() or platformdirs.user_data_path(_NAME, appauthor=False)


def cache_dir() -> Path:
    """Whatever can be computed or downloaded again."""
    home = _home()
    return home / "cache" if home else platformdirs.user_cache_path(_NAME, appauthor=False)


def models_root() -> Path:
    """Holds a folder for each library's search indexes, maps and codebook."""
    return cache_dir() / "libraries"


def default_library() -> Path:
    return data_dir() / "library.sqlite"


def demo_library() -> Path:
    return data_dir() / "demo.sqlite"


def log_file() -> Path:
    return data_dir() / "soundbrowser.log"
