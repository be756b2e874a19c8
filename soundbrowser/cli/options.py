"""The options that commands share, and the library that they name."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from soundbrowser.progress import Progress

if TYPE_CHECKING:
    from soundbrowser.features.base import FeatureSet
    from soundbrowser.library.store import Library

log = logging.getLogger(__name__)

PATH = click.Path(readable=False)
"""Completes as a path. What is wrong with one is the library's to say, with exit status 1."""


def _remember_library(context: click.Context, option: click.Parameter, path: str | None) -> None:
    if path:
        context.meta["library"] = path


library_option = click.option(
    "--library",
    type=PATH,
    metavar="FILE",
    expose_value=False,
    callback=_remember_library,
    help="Use this library in place of your own.",
)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")


def library_path() -> str | None:
    path: str | None = click.get_current_context().meta.get("library")
    return path


def split_names(listed: str) -> list[str]:
    """The distinct names of an option such as `--features perc,afte`."""
    names = list(dict.fromkeys(name.strip() for name in listed.split(",") if name.strip()))
    if not names:
        raise click.UsageError("Give at least one name, or several with commas between.")
    return names


@contextmanager
def opened_library() -> Iterator["Library"]:
    """The user's library, or the one that `--library` names."""
    from soundbrowser.library.store import Library

    with Library(library_path()) as library:
        if library.notice:
            log.warning("%s", library.notice)
        yield library


@contextmanager
def library_or_folder(
    folder: str | None, sets: Sequence["FeatureSet"], progress: Progress
) -> Iterator["Library"]:
    """The library or, given a folder, a passing library of that folder alone."""
    from soundbrowser.library.indexer import scratch_library

    with opened_library() if folder is None else scratch_library(folder, sets, progress) as library:
        yield library
