"""Sound files through a codebook: decomposing them, and saving the parts."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.encode import write_wav
from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.files import reason_of
from soundbrowser.audio.reading.mono import mono_blocks
from soundbrowser.audio.resample import resampled
from soundbrowser.errors import UnreadableSound, UserError
from soundbrowser.features.seyerlehner.cent_bands import RATE
from soundbrowser.features.seyerlehner.events import EVENTS
from soundbrowser.library.basics.files import is_same_file
from soundbrowser.library.codebook.stored import stored_codebook
from soundbrowser.library.codebook.variants import Book, Use
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.store.store import Store
from soundbrowser.models.codebook.decomposition import SIGNALS, Decomposition, decompose
from soundbrowser.progress import Progress, silent

LONGEST_STUDY_SECONDS = 60
LONGEST_FILE_MINUTES = 30
"""The four signals are held in memory: 11 MB a minute."""


@dataclass(frozen=True, eq=False)
class Study:
    """All that the Codebook view shows of one sound."""

    path: str
    sound_id: int | None
    """None for a file outside the library."""
    start: float
    cut_short: bool
    """Whether more was asked for than `LONGEST_STUDY_SECONDS`."""
    book: Book
    parts: Decomposition
    gain: float
    """One gain for playing all four signals, at which none of their mixes clips."""
    histogram: Floats
    matches: list[Use]

    def overlap(self, other: Use) -> float:
        """The intersection of the two sounds' histograms, from 0 to 1."""
        return 1 - float(
            self.book.space.distances(self.histogram[None], other.histogram[None])[0, 0]
        )


def study(
    library: Store,
    book: Book,
    path: str,
    start: float | None = None,
    end: float | None = None,
    progress: Progress = silent,
) -> Study:
    clip, cut_short = _read(path, start, end, LONGEST_STUDY_SECONDS, progress)
    parts = decompose(clip, book.space.codewords, progress)
    histogram = book.space.transform([EVENTS(clip)])[0]
    itself = find_sound(library, path)
    number = itself.id if itself else None
    matches = book.matches(library, histogram, without=number)
    gain = 1 / max(parts.loudest_mix(), 1)
    return Study(path, number, start or 0.0, cut_short, book, parts, gain, histogram, matches)


def decompose_file(
    library: Store,
    path: str,
    start: float | None = None,
    end: float | None = None,
    progress: Progress = silent,
) -> Decomposition:
    """Through the stored codebook, which is built if there is none."""
    clip, cut_short = _read(path, start, end, 60 * LONGEST_FILE_MINUTES, progress)
    if cut_short:
        raise UserError(
            f"At most {LONGEST_FILE_MINUTES} minutes are decomposed at once. "
            "Choose a part with --start and --end."
        )
    return decompose(clip, stored_codebook(library, progress).codewords, progress)


def part_paths(folder: Path, prefix: str) -> list[Path]:
    return [folder.absolute() / f"{prefix}{name}.wav" for name in SIGNALS]


def save_parts(parts: Decomposition, folder: Path, *, source: str, prefix: str = "") -> list[Path]:
    """Writes the four signals as float WAV files, and makes the folder if need be."""
    paths = part_paths(folder, prefix)
    for path in paths:
        _spare(source, path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(f"Cannot make the folder {folder}: {reason_of(error)}.") from error
    for path, samples in zip(paths, parts.signals, strict=True):
        write_wav(path, samples, RATE)
    return paths


def save_signal(samples: Floats, path: Path, *, source: str) -> None:
    _spare(source, path)
    write_wav(path, samples, RATE)


def _spare(source: str, path: Path) -> None:
    if is_same_file(path, source):
        raise UserError(f"{path} is the sound itself, and would be lost. Save elsewhere.")


def _read(
    path: str, start: float | None, end: float | None, longest: int, progress: Progress
) -> tuple[Clip, bool]:
    """Up to `longest` unbroken seconds at the analysis rate, and whether there was more."""
    pieces, count, most = [], 0, longest * RATE
    try:
        with open_sound(path) as source:
            for block in resampled(mono_blocks(source.region(start, end)), source.rate, RATE):
                progress("Reading", 0, 0)
                pieces.append(block)
                count += len(block)
                if count > most:
                    break
    except UnreadableSound as error:
        raise UserError(f"Cannot read {path}: {error}") from error
    samples = np.concatenate(pieces)
    kept = samples[:most] if len(samples) else np.zeros(1, np.float32)
    return Clip(kept, RATE), len(samples) > most
