"""Files that appear whole or not at all."""

import os
import time
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats

_ABANDONED_SECONDS = 3600


@contextmanager
def replacing(path: Path, *, durable: bool = False) -> Iterator[Path]:
    """Yields a path to write, which then takes the place of `path`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    _remove_abandoned(path)
    partial = path.with_name(f"{path.name}.{os.urandom(4).hex()}.partial")
    try:
        yield partial
        if durable:
            with partial.open("rb+") as written:
                os.fsync(written.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _remove_abandoned(path: Path) -> None:
    """What a killed process left behind."""
    for other in path.parent.glob("*.partial*"):
        with suppress(OSError):
            ours = other.name.startswith(f"{path.name}.")
            if ours and time.time() - other.stat().st_mtime > _ABANDONED_SECONDS:
                other.unlink()


def save_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as partial, partial.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)


def load_arrays(path: Path) -> dict[str, Floats] | None:
    """What `save_arrays` wrote, or None if it is absent or damaged."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            return dict(stored)
    except (OSError, ValueError, EOFError, NotImplementedError, zipfile.BadZipFile):
        return None
