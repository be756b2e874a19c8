"""The options that commands share, and the library that they name."""

import functools
import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from soundbrowser.library.basics.locations import user_path
from soundbrowser.progress import Progress

if TYPE_CHECKING:
    from soundbrowser.features.base import FeatureSet
    from soundbrowser.library.store.store import Store

log = logging.getLogger(__name__)


class _Path(click.Path):
    """Completes as a path. What is wrong with one is the library's to say, with exit status 1."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        if not value:  # most often a script's unset variable, which must not mean "."
            self.fail("It is empty.", param, ctx)
        return value if value == "-" else str(user_path(value))


PATH = _Path()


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


def _split(context: click.Context, option: click.Parameter, given: Sequence[str]) -> list[str]:
    names = list(dict.fromkeys(filter(None, map(str.strip, ",".join(given).split(",")))))
    if given and not names:
        raise click.BadParameter("Give at least one name, or several with commas between.")
    return names


names_option = functools.partial(click.option, multiple=True, callback=_split)
"""An option such as `--features perc,afte`, which may also be repeated."""


@contextmanager
def opened_library(default: str | os.PathLike[str] | None = None) -> Iterator["Store"]:
    """The library that `--library` names, or else `default` or the user's own."""
    from soundbrowser.library.store.store import Store

    named = library_path()
    is_new = named and not os.path.lexists(named)
    with Store(named or default) as library:
        if library.notice:
            log.warning("%s", library.notice)
        yield library
        if is_new and not library.database.value("SELECT 1 FROM folders"):
            log.warning("There was no library at %s, so an empty one was made.", named)


@contextmanager
def library_or_folder(
    folder: str | None, sets: Sequence["FeatureSet"], progress: Progress
) -> Iterator["Store"]:
    """The library or, given a folder, a passing library of that folder alone."""
    from soundbrowser.library.indexing.indexer import scratch_library

    with opened_library() if folder is None else scratch_library(folder, sets, progress) as library:
        yield library
