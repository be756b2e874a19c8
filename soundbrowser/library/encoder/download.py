"""Fetching one file from Hugging Face: watched, stoppable, and resumed where it stopped.

The hub's own `hf_hub_download` throws a partial file away, so this uses only its HTTP session,
which knows the user's mirror, proxy and offline settings.
"""

import queue
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from http import HTTPStatus
from pathlib import Path
from typing import BinaryIO

import huggingface_hub as hub
from huggingface_hub import errors

from soundbrowser.errors import UserError

_SILENT_SECONDS = 30.0
_TICK_SECONDS = 0.1
_PAUSE_SECONDS = 0.3
_BLOCKS_AHEAD = 64
_FRUITLESS_TRIES = 3
"""In a row, that get no further than an earlier one."""

_Piece = tuple[int, bytes]
"""Where in the file a block belongs, and the block."""


def cached_copy(repository: str, file_name: str, revision: str) -> Path | None:
    """The file, if another program has already put it in Hugging Face's own cache."""
    found = hub.try_to_load_from_cache(repository, file_name, revision=revision)
    return Path(found) if isinstance(found, str) else None


def download(
    repository: str,
    file_name: str,
    revision: str,
    size: int,
    target: Path,
    report: Callable[[int], None],
) -> None:
    """Adds to `target` until it has `size` bytes. `report` often gets the count, and may raise.

    A fault of the disk stays an OSError; any other is a UserError.
    """
    url = hub.hf_hub_url(repository, file_name, revision=revision)
    with target.open("ab") as file:
        furthest, fruitless = file.tell(), 0
        report(furthest)
        while file.tell() < size:
            fault = _receive(url, file, size, report)
            fruitless = 0 if file.tell() > furthest else fruitless + 1
            furthest = max(furthest, file.tell())
            if file.tell() < size and fruitless == _FRUITLESS_TRIES:
                raise UserError(f"Could not download {repository}: {_cause(fault, furthest)}.")
            time.sleep(fruitless * _PAUSE_SECONDS)


def _receive(
    url: str, file: BinaryIO, size: int, report: Callable[[int], None]
) -> Exception | None:
    """One request, and what ended it. Only this thread writes, so none does after a cancel."""
    arrivals: queue.Queue[_Piece | Exception | None] = queue.Queue(_BLOCKS_AHEAD)
    stop = threading.Event()
    # On a thread of its own, so that Cancel works even while the network hangs.
    threading.Thread(
        target=_fetch, args=(url, file.tell(), arrivals, stop), name="model download", daemon=True
    ).start()
    try:
        while file.tell() < size:
            with suppress(queue.Empty):
                arrival = arrivals.get(timeout=_TICK_SECONDS)
                if not isinstance(arrival, tuple):
                    return arrival
                place, block = arrival
                if place != file.tell():
                    file.seek(place)
                    file.truncate()
                file.write(block)
            report(file.tell())
    finally:
        stop.set()
    return None


def _fetch(
    url: str, start: int, arrivals: "queue.Queue[_Piece | Exception | None]", stop: threading.Event
) -> None:
    def hand_over(arrival: _Piece | Exception | None) -> bool:
        while not stop.is_set():
            with suppress(queue.Full):
                arrivals.put(arrival, timeout=_TICK_SECONDS)
                return True
        return False

    try:
        with closing(_pieces(url, start)) as pieces:
            all(map(hand_over, pieces))
    except Exception as error:  # the HTTP library, and so its errors, vary with the hub's version
        hand_over(error)
    else:
        hand_over(None)


def _pieces(url: str, start: int) -> Generator[_Piece, None, None]:
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={start}-"} if start else {})
    with hub.get_session().stream(
        "GET", url, headers=headers, follow_redirects=True, timeout=_SILENT_SECONDS
    ) as response:
        if not response.is_success:
            raise UserError(f"the server answered with HTTP error {response.status_code}")
        # Some proxies ignore the range, and send it all.
        place = start if response.status_code == HTTPStatus.PARTIAL_CONTENT else 0
        for block in response.iter_bytes():
            yield place, block
            place += len(block)


def _cause(error: Exception | None, received: int) -> str:
    if isinstance(error, errors.OfflineModeIsEnabled):
        return "HF_HUB_OFFLINE is set, which turns the network off"
    if isinstance(error, UserError):
        return str(error)
    detail = " ".join(str(error or "it ended early").split())[:120] or type(error).__name__
    if received:
        return f"it broke off after {received / 1e6:.0f} MB ({detail}). Another try goes on there"
    return f"Hugging Face cannot be reached; check the network connection ({detail})"
