"""Sound Browser: find a sound by ear.

The names in `__all__` are the public API. Every module of the package is internal.

    with soundbrowser.open_library() as library:
        library.index("~/Samples")
        for match in library.query("kick.wav").matches:
            print(match.distance, match.path)
"""

from typing import TYPE_CHECKING, Any

from soundbrowser.errors import UserError
from soundbrowser.version import __version__

if TYPE_CHECKING:
    from soundbrowser.api import Library, open_library

__all__ = ["Library", "UserError", "__version__", "open_library"]


def __getattr__(name: str) -> Any:
    # Lazy, so that worker processes and `--help` do not pay for the whole library.
    if name in __all__:
        from importlib import import_module

        return getattr(import_module("soundbrowser.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
