"""Fetching one file from Hugging Face with its own client, watched and stoppable."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

import huggingface_hub as hub
from huggingface_hub import constants, errors

from soundbrowser.errors import Cancelled, UserError

_MOST_RESTARTS = 2
"""Behind a proxy that cannot resume, the client would start a broken download again for ever."""


def cached_copy(repository: str, file_name: str, revision: str) -> Path | None:
    """The file, if another program has already put it in Hugging Face's own cache."""
    found = hub.try_to_load_from_cache(repository, file_name, revision=revision)
    return Path(found) if isinstance(found, str) else None


def download(
    repository: str, file_name: str, revision: str, folder: Path, report: Callable[[int], None]
) -> Path:
    """Downloads into `folder`. Ten times a second, `report` gets the bytes so far and may raise.

    The client runs in its own thread, so that Cancel works even while the network hangs.
    A fault of the disk stays an OSError; any other is a UserError.
    """
    stop = threading.Event()
    received = restarts = 0
    outcome: list[Path | Exception] = []

    class Meter:
        """The little of tqdm that the client uses."""

        def __init__(self, **_: Any) -> None:
            self.update(0)

        def __enter__(self) -> Self:
            return self

        def __exit__(self, *_: object) -> None:
            pass

        def update(self, count: int) -> None:
            nonlocal received, restarts
            if stop.is_set():
                raise Cancelled
            restarts += count < 0
            if restarts > _MOST_RESTARTS:
                raise ConnectionError("the connection keeps dropping")
            received += count

    def fetch() -> None:
        try:
            # Asking first fails at once with no network, where a download would retry for long.
            url = hub.hf_hub_url(repository, file_name, revision=revision)
            hub.get_hf_file_metadata(url, token=False)
            if not stop.is_set():
                options: dict[str, Any] = {"tqdm_class": Meter, "token": False}
                path = hub.hf_hub_download(
                    repository, file_name, revision=revision, cache_dir=folder, **options
                )
                outcome.append(Path(path))
        except Exception as error:
            outcome.append(error)

    # A Xet transfer runs in native code that Cancel cannot reach; plain HTTP can be stopped.
    constants.HF_HUB_DISABLE_XET = True
    constants.HF_HUB_DISABLE_TELEMETRY = True
    # The client's warnings about retries and tokens would crowd the one line that users get.
    hub.logging.set_verbosity_error()
    report(0)
    thread = threading.Thread(target=fetch, name="model download", daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(0.1)
            report(received)
    finally:
        stop.set()
        thread.join(0.5)
    result = outcome[0]
    if isinstance(result, Path):
        return result
    if isinstance(result, OSError) and result.errno and not isinstance(result, ConnectionError):
        raise result
    raise UserError(f"Could not download {repository}: {_cause(result, received)}.") from result


def _cause(error: Exception, received: int) -> str:
    if isinstance(error, errors.OfflineModeIsEnabled):
        return "HF_HUB_OFFLINE is set, which turns the network off"
    if isinstance(error, errors.HfHubHTTPError):
        return f"the server answered with HTTP error {error.response.status_code}"
    detail = " ".join(str(error).split())[:120] or type(error).__name__
    if received:
        return f"the download broke off after {received / 1e6:.0f} MB ({detail})"
    return f"Hugging Face cannot be reached; check the network connection ({detail})"
