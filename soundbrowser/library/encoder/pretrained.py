"""The pretrained encoders: what they are, and their weights on this computer.

An installed model is one file: a checksum, then the float32 arrays of just the layers in use.
"""

import errno
import hashlib
import math
import os
import shutil
import tempfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.errors import UserError
from soundbrowser.features.deep.whisper_weights import SIZES, rearrange, shapes
from soundbrowser.library.basics import locations
from soundbrowser.progress import Progress, silent

WEIGHTS_FILE = "model.safetensors"
LICENCE = "Apache License 2.0"

_LAYOUT = 1
"""Raise this whenever `whisper_weights` arranges the arrays differently."""
_HEADER_BYTES = 64
"""Holds the checksum, and keeps the arrays aligned to cache lines."""


@dataclass(frozen=True)
class Published:
    """Where a model comes from. Pinned, so that descriptions mean the same on every computer."""

    repository: str
    revision: str
    size: int
    sha256: str

    @property
    def page(self) -> str:
        return f"https://huggingface.co/{self.repository}"


MODELS = {
    "whisper-base": Published(
        "openai/whisper-base",
        "e37978b90ca9030d5170a5c07aadb050351a65bb",
        290_403_936,
        "07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b",
    ),
    "whisper-small": Published(
        "openai/whisper-small",
        "973afd24965f72e36ca33b3055d56a652f456b4d",
        966_995_080,
        "1d7734884874f1a1513ed9aa760a4f8e97aaa02fd6d93a3a85d27b2ae9ca596b",
    ),
}


def credit(name: str) -> str:
    return f"Uses part of OpenAI's Whisper model ({MODELS[name].repository}), under the {LICENCE}."


def download_size(name: str) -> int:
    """Bytes to download."""
    return MODELS[name].size


def installed_size(name: str) -> int:
    """Bytes that stay on the disk."""
    return _HEADER_BYTES + 4 * sum(math.prod(shape) for shape in shapes(SIZES[name]).values())


def is_installed(name: str) -> bool:
    try:
        return _weights_path(name).stat().st_size == installed_size(name)
    except OSError:
        return False


def install(name: str, progress: Progress = silent) -> None:
    """Downloads the model unless it is installed. `progress` counts megabytes."""
    if is_installed(name):
        return
    from soundbrowser.library.encoder import download as hub

    model = MODELS[name]
    with _workplace(name, progress) as scratch:
        if is_installed(name):
            return
        source = hub.cached_copy(model.repository, WEIGHTS_FILE, model.revision)
        if source is None or not _is_genuine(source, name, progress):
            source = _download_path(name)
            received = source.stat().st_size if source.exists() else 0
            _require_room(name, model.size - received + installed_size(name))
            stage, total = f"Downloading {name} (MB)", _megabytes(model.size)
            hub.download(
                model.repository,
                WEIGHTS_FILE,
                model.revision,
                model.size,
                source,
                lambda received: progress(stage, min(_megabytes(received), total), total),
            )
            if not _is_genuine(source, name, progress):
                source.unlink()
                raise UserError(f"The download of {name} arrived damaged. Please try again.")
        _convert(source, name, scratch, progress)


def install_from_folder(name: str, folder: str | Path, progress: Progress = silent) -> None:
    """Installs from a copy of the model's repository, or from a Hugging Face cache that has it."""
    model = MODELS[name]
    snapshot = Path("snapshots", model.revision)
    cached = f"models--{model.repository.replace('/', '--')}" / snapshot
    places = [Path(folder, inside, WEIGHTS_FILE) for inside in ("", name, snapshot, cached)]
    advice = f"Get that file from {model.page}."
    with _workplace(name, progress) as scratch:
        found = [path for path in places if path.is_file()]
        if not found:
            raise UserError(f"There is no {WEIGHTS_FILE} in {folder}. {advice}")
        source = next((path for path in found if _is_genuine(path, name, progress)), None)
        if source is None:
            raise UserError(f"{found[0]} is damaged, or is not {model.repository}. {advice}")
        _convert(source, name, scratch, progress)


def load_weights(name: str) -> Mapping[str, Floats]:
    """Read-only arrays mapped from the disk, so that all processes share one copy."""
    return _mapped(name, _weights_path(name))


@cache
def _mapped(name: str, path: Path) -> Mapping[str, Floats]:
    try:
        intact = _is_intact(path, name)
        if intact:
            values = np.asarray(np.memmap(path, "<f4", mode="r", offset=_HEADER_BYTES))
    except FileNotFoundError:
        raise UserError(f"The model {name} is not installed.") from None
    except OSError as error:
        raise UserError(f"The model {name} cannot be read: {error.strerror}.") from error
    if not intact:
        # Out of the way, so that it no longer counts as installed.
        with suppress(OSError):
            path.unlink()
        raise UserError(f"The model {name} is damaged on the disk. Try again to download it anew.")
    weights, start = {}, 0
    for key, shape in shapes(SIZES[name]).items():
        weights[key] = values[start : start + math.prod(shape)].reshape(shape)
        start += math.prod(shape)
    return weights


def _weights_path(name: str) -> Path:
    return _models_dir() / f"{name}-{SIZES[name].layers}-layers.v{_LAYOUT}.f32"


def _download_path(name: str) -> Path:
    """Kept until the model is installed, so that a download that was stopped can go on."""
    return _models_dir() / f"{name}-{MODELS[name].sha256[:8]}.download"


def _models_dir() -> Path:
    return locations.cache_dir() / "pretrained"


def _megabytes(count: int) -> int:
    return round(count / 1e6)


def _is_intact(path: Path, name: str) -> bool:
    with path.open("rb") as file:
        header, checksum = file.read(_HEADER_BYTES), 0
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
        return file.tell() == installed_size(name) and checksum == int.from_bytes(header, "little")


def _is_genuine(path: Path, name: str, progress: Progress) -> bool:
    model, digest = MODELS[name], hashlib.sha256()
    if path.stat().st_size != model.size:
        return False
    with path.open("rb") as file:
        while block := file.read(1 << 23):
            digest.update(block)
            progress(f"Checking {name} (MB)", _megabytes(file.tell()), _megabytes(model.size))
    return digest.hexdigest() == model.sha256


def _require_room(name: str, needed: int) -> None:
    free = shutil.disk_usage(_models_dir()).free
    if free < needed:
        raise UserError(
            f"The disk is too full for {name}: it needs {_megabytes(needed)} MB"
            f" in {_models_dir()}, and {_megabytes(free)} MB are free."
        )


@contextmanager
def _workplace(name: str, progress: Progress) -> Iterator[Path]:
    """An empty folder for one installation at a time; disk errors become messages."""
    from filelock import FileLock, Timeout

    folder: Path | None = None
    try:
        folder = _models_dir()
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / f"{name}.lock")
        while not lock.is_locked:
            try:
                lock.acquire(timeout=0.2)
            except Timeout:
                progress(f"Waiting for another download of {name}", 0, 0)
        try:
            for left_by_a_crash in folder.glob(f"{name}.partial-*"):
                shutil.rmtree(left_by_a_crash, ignore_errors=True)
            with tempfile.TemporaryDirectory(
                prefix=f"{name}.partial-", dir=folder, ignore_cleanup_errors=True
            ) as scratch:
                yield Path(scratch)
        finally:
            lock.release()
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise UserError(f"The disk is full, so {name} cannot be saved in {folder}.") from error
        cause = f"{error.strerror or error} ({error.filename or folder})"
        raise UserError(f"The model {name} cannot be installed: {cause}.") from error


def _convert(source: Path, name: str, scratch: Path, progress: Progress) -> None:
    from safetensors import safe_open

    _require_room(name, installed_size(name))
    stage, total = f"Preparing {name} (MB)", _megabytes(installed_size(name))
    partial, checksum = scratch / "weights", 0
    with safe_open(source, "numpy") as tensors, partial.open("wb") as file:
        file.seek(_HEADER_BYTES)
        for _, array in rearrange(
            lambda key: tensors.get_tensor(f"model.encoder.{key}"), SIZES[name].layers
        ):
            block = array.astype("<f4").tobytes()
            checksum = zlib.crc32(block, checksum)
            file.write(block)
            progress(stage, _megabytes(file.tell()), total)
        file.seek(0)
        file.write(checksum.to_bytes(_HEADER_BYTES, "little"))
        file.flush()
        os.fsync(file.fileno())
    partial.replace(_weights_path(name))
    with suppress(OSError):
        _download_path(name).unlink()
