"""New sound files, which appear whole and take no other file's place."""

import itertools
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.encode import FORMATS, write_sound
from soundbrowser.audio.reading.files import reason_of
from soundbrowser.errors import UserError
from soundbrowser.library.basics.files import _rename as rename
from soundbrowser.library.basics.locations import data_dir
from soundbrowser.paths import system_path


def kept_folder(name: str) -> Path:
    """With the user's data, not the cache: a DAW project goes on pointing at a dropped file."""
    folder = data_dir() / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def write_new(folder: Path, stem: str, suffix: str, write: Callable[[BinaryIO], object]) -> Path:
    """A name that is taken gets a number."""
    unfinished = Path(system_path(folder / f".{os.urandom(6).hex()}.part"))
    try:
        with unfinished.open("x+b") as file:
            write(file)
        path = _claim(folder, stem, suffix)
        try:
            rename(unfinished, Path(system_path(path)))
        except OSError:
            Path(system_path(path)).unlink()
            raise
    except OSError as error:
        raise UserError(f"cannot write in {folder}: {reason_of(error)}") from error
    finally:
        with suppress(OSError):
            unfinished.unlink()
    return path


def _claim(folder: Path, stem: str, suffix: str) -> Path:
    """By making an empty file, since only the drive knows which names it holds to be the same."""
    numbers = (f" ({number})" for number in itertools.count(2))
    path = folder / f"{stem}{suffix}"
    while True:
        with suppress(FileExistsError):
            Path(system_path(path)).touch(exist_ok=False)
            return path
        path = folder / f"{stem}{next(numbers)}{suffix}"


def save_recording(clip: Clip) -> Path:
    def write(file: BinaryIO) -> None:
        write_sound(file, lambda: [clip.samples[:, None]], FORMATS["wav"], clip.rate, 1, 32)

    stem = time.strftime("Recording %Y-%m-%d %H.%M.%S")
    return write_new(kept_folder("Recordings"), stem, ".wav", write)
