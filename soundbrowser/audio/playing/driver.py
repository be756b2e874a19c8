"""PortAudio, which may be missing, and the one thread that calls it.

It is not thread-safe, and WASAPI opens streams only on the thread that started it.
"""

import atexit
import queue
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from soundbrowser.errors import UserError

_Result = TypeVar("_Result")
_Calls = queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None]

_turn = threading.Lock()
_calls: _Calls | None = None


class DeviceFault(UserError):
    """No sound can go in or out. The message is a sentence for the user."""


def portaudio() -> Any:
    """The `sounddevice` module, whose import starts PortAudio: use it inside `on_its_thread`."""
    try:
        import sounddevice
    except OSError as error:
        package = " (sudo apt install libportaudio2)" if sys.platform == "linux" else ""
        raise DeviceFault(f"There is no sound until PortAudio is installed{package}.") from error
    except Exception as error:  # its own error type cannot be imported when this happens
        raise DeviceFault(f"The sound system did not start: {error}.") from error
    return sounddevice


def on_its_thread(work: Callable[[], _Result], patience: float = 30.0) -> _Result:
    """A driver that takes more than `patience` seconds keeps the thread, and another is made."""
    global _calls
    with _turn:
        if _calls is None:
            _calls = queue.SimpleQueue()
            threading.Thread(target=_serve, args=(_calls,), name="portaudio", daemon=True).start()
        outcome: Future[_Result] = Future()
        _calls.put((work, outcome))
        if not wait([outcome], patience).done:
            _calls.put(None)
            _calls = None
            if closes_all := getattr(sys.modules.get("sounddevice"), "_exit_handler", None):
                atexit.unregister(closes_all)  # it would hang in the same place
            raise DeviceFault("The sound device does not answer.")
    return outcome.result()


def _serve(calls: _Calls) -> None:
    while call := calls.get():
        work, outcome = call
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)
