"""Runs one function over many files on all cores, surviving those that crash or hang it."""

import os
import queue
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any

from soundbrowser.errors import UserError
from soundbrowser.library.basics.log import log_unexpected
from soundbrowser.library.processes.children import Child, Message

PATIENCE_SECONDS = 60.0
"""A task that reports no progress for this long is taken to hang."""

CRASHED = "The decoder crashed on this file."
HUNG = "The decoder hung on this file."
HAZARDS = (CRASHED, HUNG)
"""A file that failed for one of these reasons must only be opened by a worker."""

_FAILED_STARTS = 3
"""In a row, for each worker."""
_QUEUED_PER_WORKER = 3
_TICK_SECONDS = 0.2


@dataclass(frozen=True)
class Failure:
    reason: str
    lasting: bool = True
    """False where the file is not at fault, so that another try may succeed."""


Outcomes = Generator[tuple[int, Any] | None, None, None]
"""A task's number with its result or `Failure`; None now and then while nothing finishes."""

Runner = Callable[[Callable[..., Any], Sequence[Any]], Outcomes]


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class _Shift:
    tasks: deque[int] = field(default_factory=deque)
    started: bool = False
    idle_ticks: int = 0
    """Counted, not timed, so that a laptop's sleep or a busy caller is not taken for a hang."""


class Pool:
    """Worker processes, started as they are needed and kept until it is closed."""

    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = jobs or core_count()
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._shifts: dict[Child, _Shift] = {}
        self._waiting: deque[int] = deque()
        self._crashed_once: set[int] = set()
        self._failed_starts = 0

    def run(self, function: Callable[..., Any], tasks: Sequence[Any]) -> Outcomes:
        """Calls `function(task, progress=…)` for every task."""
        self._waiting, self._crashed_once = deque(range(len(tasks))), set()
        next_tick = time.monotonic() + _TICK_SECONDS
        while self._waiting or any(shift.tasks for shift in self._shifts.values()):
            self._hand_out(function, tasks)
            with suppress(queue.Empty):
                yield from self._take(self._messages.get(timeout=_TICK_SECONDS))
            if time.monotonic() >= next_tick:
                yield from self._end_hung_workers()
                yield None
                next_tick = time.monotonic() + _TICK_SECONDS

    def close(self) -> None:
        while self._shifts:
            self._shifts.popitem()[0].close()

    def _hand_out(self, function: Callable[..., Any], tasks: Sequence[Any]) -> None:
        for _ in range(min(self._jobs - len(self._shifts), len(self._waiting))):
            self._shifts[Child(self._messages.put)] = _Shift()
        # Near the end nothing is queued ahead, lest it wait behind one long file.
        is_ending = self._jobs > 1 and len(self._waiting) <= 4 * self._jobs
        for child, shift in self._shifts.items():
            while self._waiting and len(shift.tasks) < (1 if is_ending else _QUEUED_PER_WORKER):
                shift.tasks.append(self._waiting.popleft())
                child.call(function, tasks[shift.tasks[-1]])

    def _end_hung_workers(self) -> Outcomes:
        for child, shift in list(self._shifts.items()):
            shift.idle_ticks += bool(shift.tasks)
            if shift.idle_ticks * _TICK_SECONDS > PATIENCE_SECONDS:
                del self._shifts[child]
                child.close()
                if shift.started:
                    yield shift.tasks.popleft(), Failure(HUNG)
                else:
                    self._count_failed_start()
                self._waiting.extendleft(reversed(shift.tasks))

    def _count_failed_start(self) -> None:
        """No file is to blame for it."""
        self._failed_starts += 1
        if self._failed_starts >= _FAILED_STARTS * self._jobs:
            raise UserError(
                "Worker processes cannot start. Free some memory, or install Sound Browser again."
            )

    def _take(self, message: Message) -> Outcomes:
        child, kind, value = message
        if (shift := self._shifts.get(child)) is None:
            return
        shift.idle_ticks = 0
        if kind == "ready":
            shift.started, self._failed_starts = True, 0
        elif kind == "result":
            yield shift.tasks.popleft(), value
        elif kind == "error":
            yield shift.tasks.popleft(), Failure(value, lasting=False)
        elif kind == "bug":
            log_unexpected(value)
            yield shift.tasks.popleft(), Failure(f"Analysis failed: {value.splitlines()[-1]}")
        elif kind == "exit":
            del self._shifts[child]
            if not shift.started:
                self._count_failed_start()
            # The first death may be the system's doing, not the file's.
            elif shift.tasks and shift.tasks[0] in self._crashed_once:
                yield shift.tasks.popleft(), Failure(CRASHED)
            elif shift.tasks:
                self._crashed_once.add(shift.tasks[0])
            self._waiting.extendleft(reversed(shift.tasks))


def run_tasks(
    function: Callable[..., Any], tasks: Sequence[Any], *, jobs: int | None = None
) -> Outcomes:
    """`Pool.run` with workers of its own. Closing the generator stops them."""
    with closing(Pool(jobs)) as pool:
        yield from pool.run(function, tasks)
