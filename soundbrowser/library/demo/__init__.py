"""The demo library: sounds synthesised from a seed, so that none has to be shipped."""

import io
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import soundfile

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading.files import reason_of
from soundbrowser.errors import UserError
from soundbrowser.library.demo import drums, nature, notes
from soundbrowser.library.demo.synthesis import RATE, Instrument, finished
from soundbrowser.progress import Progress, silent

FOLDER_NAME = "Demo sounds"
SEED = 2000
SOUNDS_PER_CLASS = 12
_CLASSES: dict[str, Instrument] = drums.CLASSES | notes.CLASSES | nature.CLASSES


def demo_folder(parent: Path, progress: Progress = silent) -> Path:
    """The demo's folder inside `parent`, made on first use, whole or not at all."""
    folder = parent / FOLDER_NAME
    if folder.is_dir() and any(folder.iterdir()):
        return folder
    try:
        parent.mkdir(parents=True, exist_ok=True)
        workshop = Path(tempfile.mkdtemp(prefix=".demo-", dir=parent))
        try:
            _write_sounds(workshop / FOLDER_NAME, progress)
            _move_in(workshop / FOLDER_NAME, folder)
        finally:
            shutil.rmtree(workshop, ignore_errors=True)
    except OSError as error:
        raise UserError(f"Cannot write the demo sounds to {parent}: {reason_of(error)}.") from error
    return folder


def demo_sounds() -> Iterator[tuple[str, str, Floats]]:
    """Each sound's class, name and samples."""
    for number, (label, instrument) in enumerate(_CLASSES.items()):
        for take in range(SOUNDS_PER_CLASS):
            name, samples = instrument(np.random.default_rng([SEED, number, take]), take)
            yield label, name, finished(samples, np.random.default_rng([SEED, take, number, 1]))


def _write_sounds(folder: Path, progress: Progress) -> None:
    for done, (label, name, samples) in enumerate(demo_sounds()):
        progress("Making the demo sounds", done, len(_CLASSES) * SOUNDS_PER_CLASS)
        (folder / label).mkdir(parents=True, exist_ok=True)
        encoded = io.BytesIO()  # so that a full disk is an OSError
        soundfile.write(encoded, samples, RATE, format="FLAC", compression_level=0.2)
        (folder / label / f"{name}.flac").write_bytes(encoded.getvalue())


def _move_in(made: Path, folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()  # only if it is empty
    try:
        made.rename(folder)
    except OSError:
        if not folder.is_dir():  # else another process was quicker
            raise
