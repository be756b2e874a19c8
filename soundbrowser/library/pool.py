"""Runs one function over many files on all cores, surviving those that crash or hang it."""

import logging
import os
import queue
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from typing import Any

from soundbrowser.errors import UserError
from soundbrowser.library.children import Child, Message

log = logging.getLogger(__name__)

PATIENCE_SECONDS = 60.0
"""A task that reports no progress for this long is taken to hang."""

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


def run_tasks(
    function: Callable[..., Any], tasks: Sequence[Any], *, jobs: int | None = None
) -> Outcomes:
    """Calls `function(task, progress=…)` in worker processes. Close it to stop them."""
    messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
    waiting = deque(range(len(tasks)))
    shifts: dict[Child, _Shift] = {}
    crashed_once: set[int] = set()
    next_tick = time.monotonic() + _TICK_SECONDS
    try:
        while waiting or any(shift.tasks for shift in shifts.values()):
            while len(shifts) < min(jobs or core_count(), len(shifts) + len(waiting)):
                shifts[Child(messages.put)] = _Shift()
            # Near the end nothing is queued ahead, lest it wait behind one long file.
            depth = _QUEUED_PER_WORKER if len(waiting) > 4 * len(shifts) else 1
            for child, shift in shifts.items():
                while waiting and len(shift.tasks) < depth:
                    shift.tasks.append(waiting.popleft())
                    child.call(function, tasks[shift.tasks[-1]])

            if time.monotonic() >= next_tick:
                next_tick = time.monotonic() + _TICK_SECONDS
                for child, shift in list(shifts.items()):
                    shift.idle_ticks += bool(shift.tasks)
                    if shift.idle_ticks * _TICK_SECONDS > PATIENCE_SECONDS:
                        del shifts[child]
                        child.close()
                        yield shift.tasks.popleft(), Failure("The decoder hung on this file.")
                        waiting.extendleft(shift.tasks)
                yield None
            try:
                child, kind, value = messages.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                continue
            if child not in shifts:
                continue
            shift = shifts[child]
            shift.idle_ticks = 0
            if kind == "exit":
                del shifts[child]
                if not shift.started and value > 0:
                    raise UserError("Worker processes cannot start. Install Sound Browser again.")
                # The first death may be the system's doing, not the file's.
                if shift.tasks and shift.tasks[0] in crashed_once:
                    yield shift.tasks.popleft(), Failure("The decoder crashed on this file.")
                elif shift.tasks:
                    crashed_once.add(shift.tasks[0])
                waiting.extendleft(reversed(shift.tasks))
            elif kind == "ready":
                shift.started = True
            elif kind == "result":
                yield shift.tasks.popleft(), value
            elif kind == "error":
                yield shift.tasks.popleft(), Failure(value, lasting=False)
            elif kind == "bug":
                log.debug("A task failed:\n%s", value)
                yield shift.tasks.popleft(), Failure(f"Analysis failed: {value.splitlines()[-1]}")
    finally:
        for child in shifts:
            child.close()
