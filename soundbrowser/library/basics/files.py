"""Files that appear whole or not at all."""

import io
import os
import time
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.paths import system_path

_ABANDONED_SECONDS = 3600
_COUNT = "count of arrays"


@contextmanager
def replacing(path: Path, *, durable: bool = False) -> Iterator[Path]:
    """Yields a path to write, which then takes the place of `path`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    remove_abandoned(path.parent, f"{path.name}.")
    partial = path.with_name(f"{path.name}.{os.urandom(4).hex()}.partial")
    try:
        yield partial
        if durable:
            with partial.open("rb+") as written:
                os.fsync(written.fileno())
        _rename(partial, path)
        if durable:
            _sync_folder(path.parent)
    finally:
        with suppress(OSError):
            partial.unlink()


def _rename(partial: Path, path: Path) -> None:
    # Windows refuses for as long as a reader or a virus scanner has either file open.
    for pause in (0.02, 0.1, 0.4, 1.5):
        with suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(pause)
    partial.replace(path)


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows and some network drives cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def remove_abandoned(folder: Path, prefix: str, *, seconds: float = _ABANDONED_SECONDS) -> None:
    """The partial files that a killed process left behind at least `seconds` ago."""
    for other in folder.glob("*.partial*"):
        with suppress(OSError):
            is_old = not seconds or time.time() - other.stat().st_mtime > seconds
            if is_old and other.name.startswith(prefix):
                other.unlink()


Stamp = tuple[int, int]
"""A file's size, and its modification time in nanoseconds."""


def stamp_of(path: str) -> Stamp:
    status = os.stat(system_path(path))  # noqa: PTH116, since a Path would treble the time
    return status.st_size, status.st_mtime_ns


def file_identity(path: str | Path) -> tuple[int, int] | Path:
    """The same for every name of one file or folder."""
    status = Path(system_path(path)).stat()
    # Some network shares give everything the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else Path(path).resolve()


def is_same_file(first: str | Path, second: str | Path) -> bool:
    try:
        return file_identity(first) == file_identity(second)
    except OSError:
        return False


def locked(path: Path) -> AbstractContextManager[object]:
    """Waits for other processes and threads. The system frees the lock of one that is killed."""
    from filelock import FileLock

    return FileLock(path)


def save_arrays(path: Path, arrays: Mapping[str, Any]) -> None:
    with replacing(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        for name, array in {**arrays, _COUNT: len(arrays)}.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def load_arrays(path: Path) -> dict[str, Floats] | None:
    """What `save_arrays` wrote, or None if it is absent or damaged."""
    try:
        with zipfile.ZipFile(path) as archive:
            # Each member is read whole, and so passes its checksum, before it is parsed.
            arrays = {
                name.removesuffix(".npy"): np.load(io.BytesIO(archive.read(name)))
                for name in archive.namelist()
            }
        return arrays if arrays.pop(_COUNT) == len(arrays) else None
    except Exception:  # a damaged archive raises errors of a dozen kinds
        return None
