"""Short work off the GUI thread. Anything that takes seconds of Python belongs in a `Job`."""

import os
import sys
import threading
import traceback
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from soundbrowser.errors import Cancelled
from soundbrowser.library.basics.faults import explain
from soundbrowser.progress import Progress

_Result = TypeVar("_Result")

_NICENESS = 5
_LONGEST_PAUSE = 0.1
_at_ease = threading.Event()
_at_ease.set()


@contextmanager
def right_of_way() -> Iterator[None]:
    """For painting from Python: lanes leave it the interpreter from their next `progress`."""
    _at_ease.clear()
    try:
        yield
    finally:
        _at_ease.set()


@dataclass(eq=False)
class _Request:
    work: Callable[[Progress], Any]
    done: Callable[[Any], object] | None
    failed: Callable[[str], object] | None
    dropped: bool = False
    result: Any = None
    failure: Exception | None = None

    def progress(self, stage: str, done: int, total: int) -> None:
        _at_ease.wait(_LONGEST_PAUSE)
        if self.dropped:
            raise Cancelled


class Lane(QObject):
    """One thread. A new request drops the earlier ones, unless the lane `keeps_all`."""

    failed = Signal(str)
    """The cause, for a request that has no `failed` of its own."""
    stopped_by = Signal(str)
    """The cause of every failure."""
    crashed = Signal(str)
    _finished = Signal(object)

    def __init__(self, parent: QObject, *, keeps_all: bool = False) -> None:
        super().__init__(parent)
        self._keeps_all = keeps_all
        self._open: list[_Request] = []
        self._waiting: deque[_Request | None] = deque()
        self._wake = threading.Semaphore(0)
        self._thread: threading.Thread | None = None
        self._closed = False
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._open)

    def run(
        self,
        work: Callable[[Progress], _Result],
        done: Callable[[_Result], object] | None = None,
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """`work` runs on the lane's thread; `done` or `failed` on the GUI's."""
        if self._closed:
            return
        if not self._keeps_all:
            self.cancel()
        if self._thread is None:
            self._thread = threading.Thread(target=self._serve, name="lane", daemon=True)
            self._thread.start()
        self._open.append(_Request(work, done, failed))
        self._waiting.append(self._open[-1])
        self._wake.release()

    def cancel(self) -> None:
        while self._open:
            self._open.pop().dropped = True

    def close(self) -> bool:
        """Whether the thread has ended. A lane that keeps all finishes its work first."""
        self._closed = True
        if not self._keeps_all:
            self.cancel()
        self._waiting.append(None)
        self._wake.release()
        if self._thread:
            self._thread.join(None if self._keeps_all else 3)
        self._open.clear()
        return not (self._thread and self._thread.is_alive())

    def _serve(self) -> None:
        if sys.platform == "linux":  # elsewhere this would lower the whole process
            with suppress(OSError):
                os.nice(_NICENESS)
        while self._wake.acquire() and (request := self._waiting.popleft()):
            if request.dropped:
                continue
            try:
                request.result = request.work(request.progress)
            except Exception as error:
                request.failure = error
            if not request.dropped:
                self._finished.emit(request)

    def _deliver(self, request: _Request) -> None:
        if request.dropped or self._closed:
            return
        self._open.remove(request)
        if (failure := request.failure) is None:
            if request.done:
                request.done(request.result)
        elif cause := explain(failure):
            (request.failed or self.failed.emit)(cause)
            self.stopped_by.emit(cause)
        else:
            self.crashed.emit("".join(traceback.format_exception(failure)))
            if request.failed:
                request.failed("Something unexpected went wrong.")
