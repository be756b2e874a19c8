"""Decodes doubtful files in a worker, for a process that a decoder's crash must not end."""

import itertools
import sqlite3
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, NamedTuple

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading.decode import Source, openers_in_use
from soundbrowser.errors import Cancelled, UnreadableSound, UserError
from soundbrowser.library.basics.files import Stamp, stamp_of
from soundbrowser.library.processes.pool import HAZARDS, Failure, Pool
from soundbrowser.progress import Progress, silent

_GRACE_SECONDS = 2.0
"""Giving up costs the worker, so a check that is no longer wanted may still finish."""


class _Read(NamedTuple):
    """Says all that a new worker needs, should another file bring the last one down."""

    path: str
    stamp: Stamp
    reader: int
    position: int
    size: int | None


class Quarantine:
    """Until it is closed, `open_sound` reads through one worker whatever is not trusted."""

    def __init__(self, is_trusted: Callable[[str, Stamp], object]) -> None:
        self._is_trusted, self._pool = is_trusted, Pool(jobs=1)
        # Lasting threads: on Linux a worker ends with the thread that started it, and each thread
        # that asks the library keeps a connection.
        self._asking, self._reading = (ThreadPoolExecutor(1, "quarantine") for _ in range(2))
        for executor in (self._asking, self._reading):
            executor.submit(int)  # started later, it would inherit its caller's low priority
        self._hazards: dict[tuple[str, Stamp], str] = {}
        self._readers, self._is_closed = itertools.count(1), False
        openers_in_use.append(self._open)

    def _open(self, path: str) -> Source:
        if (read := _opening(path, next(self._readers))) is None:
            return Source(path)
        try:
            is_trusted = self._asking.submit(self._is_trusted, path, read.stamp).result()
        except (OSError, sqlite3.Error, UserError, RuntimeError):  # a library in trouble
            is_trusted = False
        return Source(path) if is_trusted else _DistantSource(self, read)

    def hazard(self, path: str, progress: Progress) -> str | None:
        """One of `HAZARDS` if opening the file brings the worker down. Unlike reads, it cancels."""
        try:
            if read := _opening(path, 0):
                self.ask(_first_block, read, progress)
        except UnreadableSound as error:
            return str(error) if str(error) in HAZARDS else None
        return None

    def ask(self, function: Callable[..., Any], read: _Read, progress: Progress = silent) -> Any:
        try:
            answer = self._reading.submit(self._run, function, read, progress)
        except RuntimeError as error:  # it is closed
            raise Cancelled from error
        return answer.result()

    def _run(self, function: Callable[..., Any], read: _Read, progress: Progress) -> Any:
        started, file = time.monotonic(), (read.path, read.stamp)
        if file in self._hazards and function is not _forget:
            raise UnreadableSound(self._hazards[file])
        if self._is_closed:
            raise Cancelled
        try:
            for outcome in self._pool.run(function, [read]):
                if outcome:
                    answer = outcome[1]
                elif self._is_closed:
                    raise Cancelled
                elif time.monotonic() - started > _GRACE_SECONDS:
                    progress("Opening", 0, 0)
        except BaseException:
            self._pool.close()
            raise
        if isinstance(answer, Failure):
            if answer.reason in HAZARDS:
                self._hazards[file] = answer.reason
            raise UnreadableSound(answer.reason)
        return answer

    def forget(self, read: _Read) -> None:
        """Has the worker close a file, and does not wait for that."""
        with suppress(RuntimeError):
            self._reading.submit(self._run, _forget, read, silent)

    def close(self) -> None:
        if not self._is_closed:
            self._is_closed = True
            openers_in_use.remove(self._open)
            self._asking.shutdown()
            self._reading.shutdown()
            self._pool.close()


def _opening(path: str, reader: int) -> _Read | None:
    """None if there is no such file, which any process may safely find out."""
    try:
        return _Read(path, stamp_of(path), reader, 0, None)
    except (OSError, ValueError):
        return None


class _DistantSource(Source):
    def __init__(self, quarantine: Quarantine, read: _Read) -> None:
        self._quarantine, self._read = quarantine, read
        header = quarantine.ask(_header, self._read)
        self.rate, self.channels, self.format, self.frames_hint = header

    def blocks(self, start: int = 0, *, size: int | None = None) -> Iterator[Floats]:
        read = self._read._replace(position=start, size=size)
        while (block := self._quarantine.ask(_block, read)) is not None:
            read = read._replace(position=read.position + len(block))
            yield block

    def close(self) -> None:
        self._quarantine.forget(self._read)


# What follows runs in the worker.

_sources: dict[int, Source] = {}
_next_reads: dict[int, tuple[_Read, Iterator[Floats]]] = {}


def _source(read: _Read) -> Source:
    if read.reader not in _sources:
        _sources[read.reader] = Source(read.path)
    return _sources[read.reader]


def _header(read: _Read, progress: Progress) -> tuple[int, int, str, int | None]:
    source = _source(read)
    return source.rate, source.channels, source.format, source.frames_hint


def _block(read: _Read, progress: Progress) -> Floats | None:
    expected, blocks = _next_reads.pop(read.reader, (None, iter(())))
    if read != expected:
        blocks = _source(read).blocks(read.position, size=read.size)
    if (block := next(blocks, None)) is not None:
        _next_reads[read.reader] = read._replace(position=read.position + len(block)), blocks
    return block


def _forget(read: _Read, progress: Progress) -> None:
    _next_reads.pop(read.reader, None)
    if source := _sources.pop(read.reader, None):
        source.close()


def _first_block(read: _Read, progress: Progress) -> None:
    with Source(read.path) as source:
        next(source.blocks(), None)
