"""The program that a `Child` runs."""

import ctypes
import inspect
import logging
import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from soundbrowser.errors import Cancelled
from soundbrowser.library.basics.faults import explain

_REPORT_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1
_BELOW_NORMAL_PRIORITY_CLASS = 0x4000


class _Worker(logging.Handler):
    def __init__(self, requests: BinaryIO, replies: BinaryIO) -> None:
        super().__init__(logging.WARNING)
        self._replies = replies
        self._calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._cancelled = False
        self._reported = ("", 0.0)
        threading.Thread(target=self._listen, args=(requests,), daemon=True).start()

    def _listen(self, requests: BinaryIO) -> None:
        try:
            while True:
                request = pickle.load(requests)
                if request is None:
                    self._cancelled = True
                else:
                    self._calls.put(request)
        finally:
            os._exit(0)  # the parent is gone

    def _send(self, kind: str, value: Any = None) -> None:
        self._replies.write(pickle.dumps((kind, value), pickle.HIGHEST_PROTOCOL))
        self._replies.flush()

    def emit(self, record: logging.LogRecord) -> None:
        self._send("warning", record.getMessage())

    def _progress(self, stage: str, done: int, total: int) -> None:
        if self._cancelled:
            raise Cancelled
        last_stage, last_time = self._reported
        now = time.monotonic()
        if now - last_time > _REPORT_SECONDS or (total and stage != last_stage):
            self._reported = stage, now
            self._send("progress", (stage, done, total))

    def _send_items(self, items: Iterator[Any]) -> Any:
        try:
            while True:
                self._send("item", next(items))
        except StopIteration as end:
            return end.value

    def serve(self) -> None:
        self._send("ready")
        while True:
            request = self._calls.get()
            try:
                function, arguments = pickle.loads(request)
                result = function(*arguments, progress=self._progress)
                if inspect.isgenerator(result):
                    result = self._send_items(result)
                self._send("result", result)
            except Cancelled:
                self._send("cancelled")
            except Exception as error:
                if cause := explain(error):
                    self._send("error", cause)
                else:
                    self._send("bug", traceback.format_exc())


def _give_way() -> None:
    """Playback and the window come first."""
    if sys.platform == "win32":
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(this_process, _BELOW_NORMAL_PRIORITY_CLASS)
    else:
        with suppress(OSError):
            os.nice(5)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    if sys.platform == "linux":
        # Ends even a worker that hangs in a decoder with the interpreter locked.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    _give_way()
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, loading a DLL blocks for as long as a thread waits on standard input.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # nothing that a library prints may get into the replies
    worker = _Worker(requests, replies)
    logging.getLogger("soundbrowser").addHandler(worker)
    worker.serve()


if __name__ == "__main__":
    main()
