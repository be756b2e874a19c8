"""Results on standard output, progress on standard error."""

import json
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from soundbrowser.library.basics.text import one_line
from soundbrowser.progress import Progress, silent


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, allow_nan=False, default=lambda array: array.tolist()))


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A header that ends in ">" aligns its column to the right. None prints as nothing."""
    table = [[header.rstrip(">") for header in headers]]
    table += [["" if cell is None else one_line(str(cell)) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*table, strict=True)]

    def padded(cell: str, header: str, width: int) -> str:
        gap = " " * (width - _width(cell))
        return gap + cell if header.endswith(">") else cell + gap

    click.echo("\n".join("  ".join(map(padded, row, headers, widths)).rstrip() for row in table))


def print_counts(counts: dict[str, int], as_json: bool) -> None:
    if as_json:
        print_json(counts)
    else:
        print_table([f"{name}>" for name in counts], [list(counts.values())])


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Shows count and time left on a terminal, and nothing in a pipe."""
    if not sys.stderr.isatty():
        yield silent
        return
    bars: dict[tuple[str, int], Any] = {}

    def close() -> None:
        while bars:
            bars.popitem()[1].close()

    def progress(stage: str, done: int, total: int) -> None:
        if (stage, total) not in bars:
            from tqdm import tqdm

            close()
            bars[stage, total] = tqdm(
                desc=stage, total=total or None, unit="", leave=False, delay=0.3
            )
        bar = bars[stage, total]
        bar.update(max(0, done - bar.n))

    try:
        yield progress
    finally:
        close()
