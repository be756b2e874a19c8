"""Runs the analysis on a Dask cluster whose workers see the same files."""

import logging
import queue
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from soundbrowser.errors import UserError
from soundbrowser.library.processes.pool import Failure, Outcomes, Runner
from soundbrowser.library.workers.cluster_worker import fingerprint, run_batch

CONNECT_SECONDS = 10.0
WORKERLESS_SECONDS = 60.0
"""How long a cluster may be without workers before the run gives up."""

_TASKS_PER_THREAD = 3
_TICK_SECONDS = 0.2


@contextmanager
def cluster_runner(address: str) -> Iterator[Runner]:
    """A stand-in for `run_tasks`, after checking that the cluster can do the work."""
    try:
        from distributed import Client
    except ImportError as error:
        raise UserError(
            "--scheduler needs Dask. Install Sound Browser with its `cluster` extra."
        ) from error
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"):
            client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise UserError(f"No Dask scheduler answers at {address}.") from error
    with client:
        _check_workers(client)
        yield partial(_run, client)


def _check_workers(client: Any) -> None:
    ours = fingerprint()
    try:
        answers = client.run(fingerprint, on_error="return")
    except Exception as error:  # whatever unpickling raised over there
        raise UserError(
            f"The cluster's workers cannot run Sound Browser {ours}: {error}"
        ) from error
    for worker, theirs in answers.items():
        if isinstance(theirs, Exception):
            raise UserError(f"The worker at {worker} cannot run Sound Browser {ours}: {theirs}")
        if theirs != ours:
            raise UserError(
                f"The worker at {worker} has another version of Sound Browser ({theirs}) than "
                f"this machine ({ours}). Install the same one on both."
            )


def _run(client: Any, function: Callable[..., Any], tasks: Sequence[Any]) -> Outcomes:
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    waiting = deque(range(len(tasks)))
    running: dict[Any, int] = {}
    threads, counted, last_worker = 0, 0.0, time.monotonic()
    while waiting or running:
        if time.monotonic() - counted > 1:
            threads, counted = _thread_count(client), time.monotonic()
            last_worker = counted if threads else last_worker
            if counted - last_worker > WORKERLESS_SECONDS:
                raise UserError("The cluster has no workers. Start some, and index again.")
        # Only a few tasks ahead, so the scheduler's memory does not grow with the archive.
        while waiting and len(running) < _TASKS_PER_THREAD * threads:
            number = waiting.popleft()
            future = client.submit(run_batch, fingerprint(), function, [tasks[number]], pure=False)
            running[future] = number
            future.add_done_callback(finished.put)
        yield None
        try:
            future = finished.get(timeout=_TICK_SECONDS)
        except queue.Empty:
            continue
        yield running.pop(future), _outcome(future)


def _thread_count(client: Any) -> int:
    try:
        return int(sum(client.nthreads().values()))
    except Exception as error:
        raise _lost() from error


def _lost() -> UserError:
    return UserError("The scheduler has gone. What was finished is kept; index again to go on.")


def _outcome(future: Any) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()[0]
    except KilledWorker:
        return Failure("Every worker that took this file died.", lasting=False)
    except (CancelledError, OSError) as error:
        raise _lost() from error
