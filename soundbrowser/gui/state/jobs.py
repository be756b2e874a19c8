"""Long work, in a process of its own: it cannot stall the window, and can always be stopped."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from soundbrowser.library.processes.children import Child, Message
from soundbrowser.library.window_tasks import with_library

_GRACE_MS = 2000
"""How long a cancelled job has to save what it finished."""

Callback = Callable[[Any], object] | None


class Job(QObject):
    """Runs one function at a time; starting another cancels the first."""

    changed = Signal()
    """It started, progressed or ended."""
    ended = Signal()
    """For any reason, after `done` or `failed`."""
    cancelled = Signal()
    failed = Signal(str)
    """The cause, for a run that has no `failed` of its own."""
    stopped_by = Signal(str)
    """The cause of every failure."""
    warned = Signal(str)
    crashed = Signal(str)
    _received = Signal(object)

    def __init__(self, library: Path, parent: QObject) -> None:
        super().__init__(parent)
        self._library = library
        self._child: Child | None = None
        self._leaving: set[Child] = set()
        self._callbacks: dict[str, Callback] = {}
        self.title = self.stage = ""
        self.done = self.total = 0
        self.started = 0.0
        self._stage_start = (0.0, 0)
        self._received.connect(self._receive, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> bool:
        return self._child is not None

    @property
    def seconds_left(self) -> float | None:
        """For this stage, once its pace is known."""
        since, first = self._stage_start
        elapsed = time.monotonic() - since
        if not self.total or self.done <= first or elapsed < 1:
            return None
        return elapsed * (self.total - self.done) / (self.done - first)

    def start(
        self,
        title: str,
        function: Callable[..., Any],
        *arguments: Any,
        item: Callback = None,
        done: Callback = None,
        failed: Callback = None,
    ) -> None:
        """Calls `function(library, *arguments, progress=…)`, a top-level function outside `gui`.

        `item` gets each value that it yields, `done` what it returns, `failed` a sentence.
        """
        self._dismiss()
        self._callbacks = {"item": item, "result": done, "error": failed}
        self.title, self.stage, self.done, self.total = title, title, 0, 0
        self.started = time.monotonic()
        self._child = Child(self._pass_on)
        self._child.call(with_library, self._library, function, *arguments)
        self.changed.emit()

    def cancel(self) -> None:
        if self.running:
            self._dismiss()
            self.cancelled.emit()
            self._end()

    def close(self) -> None:
        self._dismiss()
        while self._leaving:
            self._leaving.pop().close()

    def _dismiss(self) -> None:
        if child := self._child:
            child.cancel()
            # Given a bound method, PySide may not keep its object alive until the call.
            QTimer.singleShot(_GRACE_MS, self, lambda: child.kill())
            self._leaving.add(child)
            self._child = None

    def _end(self) -> None:
        self.changed.emit()
        self.ended.emit()

    def _pass_on(self, message: Message) -> None:
        self._received.emit(lambda: message)  # wrapped, lest Qt convert the tuple

    def _receive(self, wrapped: Callable[[], Message]) -> None:
        child, kind, value = wrapped()
        if kind not in ("ready", "progress", "item", "warning"):
            child.kill()
        if child is not self._child:
            if kind == "exit":
                self._leaving.discard(child)
        elif kind == "progress":
            if (value[0], value[2]) != (self.stage, self.total) or not value[1]:
                self._stage_start = time.monotonic(), value[1]
            self.stage, self.done, self.total = value
            self.changed.emit()
        elif kind == "warning":
            self.warned.emit(value)
        elif kind == "item":
            self._call("item", value)
        elif kind != "ready":
            self._finish(child, kind, value)

    def _finish(self, child: Child, kind: str, value: Any) -> None:
        self._child = None
        if kind != "exit":
            self._leaving.add(child)
        if kind == "bug":
            self.crashed.emit(value)
        if kind == "result":
            self._call("result", value)
        else:
            cause = value if kind == "error" else f"{self.title} stopped unexpectedly."
            (self._callbacks["error"] or self.failed.emit)(cause)
            self.stopped_by.emit(cause)
        self._end()

    def _call(self, kind: str, value: Any) -> None:
        if callback := self._callbacks[kind]:
            callback(value)
