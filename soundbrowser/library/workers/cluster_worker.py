"""What runs on a Dask worker. Other versions call these two functions: keep their signatures."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

from soundbrowser.errors import UserError
from soundbrowser.features.registry import DEFAULT_FEATURES, feature_set
from soundbrowser.library.analysing.analysis import windows_key
from soundbrowser.library.processes.pool import Pool
from soundbrowser.version import __version__

_per_thread = threading.local()


def fingerprint() -> str:
    """Equal wherever the analysis gives the same results."""
    return ", ".join([__version__, *map(windows_key, feature_set(DEFAULT_FEATURES).parts)])


def run_batch(expected: str, function: Callable[..., Any], tasks: Sequence[Any]) -> list[Any]:
    """In a child process, as on one machine, so that a bad file cannot take the worker down."""
    if fingerprint() != expected:
        raise UserError(
            f"A worker has another version of Sound Browser ({fingerprint()}) than this machine "
            f"({expected}). Install the same one on both."
        )
    if not hasattr(_per_thread, "pool"):
        _per_thread.pool = Pool(jobs=1)
    results = dict(filter(None, _per_thread.pool.run(function, tasks)))
    return [results[number] for number in range(len(tasks))]
