"""What the window's background processes run."""

import inspect
from collections.abc import Callable, Generator, Sequence
from pathlib import Path
from typing import Any

from soundbrowser.library.indexing.indexer import IndexReport, index
from soundbrowser.library.searching.search_index import current_index, discard_if_spoiled
from soundbrowser.library.store.safety.backup import backup_path
from soundbrowser.library.store.safety.integrity import is_intact_copy
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress


def with_library(
    path: Path, function: Callable[..., Any], *arguments: Any, progress: Progress
) -> Generator[Any, None, Any]:
    """Calls `function(library, *arguments, progress=…)`, passing on whatever it yields."""
    with Store(path, guest=True) as library:
        result = function(library, *arguments, progress=progress)
        if inspect.isgenerator(result):
            result = yield from result
    return result


def index_folders(library: Store, paths: Sequence[str], progress: Progress) -> IndexReport:
    return index(library, paths, progress, searchable_early=True)


def rescan_folders(library: Store, paths: Sequence[str], progress: Progress) -> IndexReport:
    """Adds nothing: the user may have removed a folder while its rescan was waiting."""
    if library.database.read_only:
        return IndexReport()
    return index(library, paths, progress, searchable_early=True, adding=False)


def prepare_search(library: Store, features: str, progress: Progress) -> None:
    current_index(library, library.feature_set(features), progress)


def check_library(library: Store, progress: Progress) -> None:
    """Reads all of the library, its backup and its search index, and mends what is damaged."""
    library.mend()
    if not (library.database.read_only or is_intact_copy(backup_path(library.path))):
        library.back_up()
    discard_if_spoiled(library, library.feature_set())
