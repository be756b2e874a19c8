"""Runs functions in other processes, which can crash, hang or be killed without harm.

A child is a fresh interpreter: it imports no Qt and never the caller's `__main__`, so scripts
that use the library need no guard.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# glibc would hand each large array back to the system, and fault it in again for the next file.
_KEEP_HEAP = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}


class Message(NamedTuple):
    child: "Child"
    kind: str
    """`ready` once; `progress`, `item` and `warning` during a call, which ends in `result`,
    `error`, `bug` or `cancelled`; and `exit` when the process is gone."""
    value: Any


class Child:
    """Makes its calls in order. `deliver` gets its messages, on a thread of their own."""

    def __init__(self, deliver: Callable[[Message], object]) -> None:
        search_path = os.pathsep.join(entry for entry in sys.path if entry)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "soundbrowser.library.processes.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # decoders chatter
            env={**os.environ, **_ONE_THREAD, **_KEEP_HEAP, "PYTHONPATH": search_path},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._listener = threading.Thread(target=self._listen, args=(deliver,), daemon=True)
        self._listener.start()

    def call(self, function: Callable[..., Any], *arguments: Any) -> None:
        """Runs `function(*arguments, progress=…)`. A generator's values arrive as items."""
        self._send(pickle.dumps((function, arguments)))

    def cancel(self) -> None:
        """Makes `progress` raise `Cancelled` in the child from now on."""
        self._send(None)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        # A process stuck in a read from a dead drive cannot be reaped until the read returns.
        self._listener.join(2)

    def _send(self, request: bytes | None) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # a dead child reports itself with `exit`
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def _listen(self, deliver: Callable[[Message], object]) -> None:
        assert self._process.stdin
        assert self._process.stdout
        try:
            with self._process.stdout as replies, suppress(EOFError, pickle.UnpicklingError):
                while True:
                    deliver(Message(self, *pickle.load(replies)))
        finally:
            self._process.kill()
            with suppress(OSError):
                self._process.stdin.close()
            deliver(Message(self, "exit", self._process.wait()))
