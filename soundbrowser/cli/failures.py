"""Errors and warnings on standard error: a line each, never a traceback."""

import logging
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import click

from soundbrowser.library.basics.faults import explain
from soundbrowser.library.basics.log import log_unexpected
from soundbrowser.library.basics.text import one_line


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno == logging.WARNING:
            # With spaces, because an older Windows console prints escape codes as they are.
            blank = " " * (shutil.get_terminal_size().columns - 1)
            over_progress_bar = f"\r{blank}\r" if sys.stderr.isatty() else ""
            click.echo(f"{over_progress_bar}Warning: {one_line(record.getMessage())}", err=True)


@contextmanager
def warnings_on_stderr() -> Iterator[None]:
    logger, handler = logging.getLogger("soundbrowser"), _Warnings()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


def report(error: Exception) -> None:
    cause = explain(error)
    if cause is None:
        import traceback

        file = log_unexpected("".join(traceback.format_exception(error)))
        details = f" The details are in {file}." if file else ""
        cause = one_line(f"Something unexpected went wrong: {error!r}.{details}")
    click.echo(f"Error: {cause}", err=True)
