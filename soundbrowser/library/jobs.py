"""What the window's background processes run."""

import inspect
from collections.abc import Callable, Generator, Sequence
from pathlib import Path
from typing import Any

from soundbrowser.library.indexer import IndexReport, index
from soundbrowser.library.search_index import current_index
from soundbrowser.library.store import Library
from soundbrowser.progress import Progress


def with_library(
    path: Path, function: Callable[..., Any], *arguments: Any, progress: Progress
) -> Generator[Any, None, Any]:
    """Calls `function(library, *arguments, progress=…)`, passing on whatever it yields."""
    with Library(path) as library:
        result = function(library, *arguments, progress=progress)
        if inspect.isgenerator(result):
            result = yield from result
    return result


def index_folders(library: Library, paths: Sequence[str], progress: Progress) -> IndexReport:
    return index(library, paths, progress, searchable_early=True)


def prepare_search(library: Library, features: str, progress: Progress) -> None:
    current_index(library, library.feature_set(features), progress)
