"""Converted copies of sounds and regions. No file is ever replaced."""

import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path, PurePath
from typing import BinaryIO

from soundbrowser.arrays import Floats
from soundbrowser.audio.altering.altered import Altered
from soundbrowser.audio.encode import FORMATS, Format, write_sound
from soundbrowser.audio.reading.decode import Source, open_sound
from soundbrowser.audio.reading.files import open_regular, reason_of
from soundbrowser.errors import UserError
from soundbrowser.library.basics.locations import user_path
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.sounds import find_sound, get_sounds
from soundbrowser.library.exporting.audition import Audition, copy_name
from soundbrowser.library.exporting.facts import Facts, facts_in_file, facts_of
from soundbrowser.library.exporting.new_sounds import write_new
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress, silent

Span = tuple[float, float]

LOWEST_RATE, HIGHEST_RATE = 1000, 768_000
_SLOWED_RATE = 48_000
_STAGE = "Exporting"


@dataclass(frozen=True)
class Settings:
    format: str = "wav"
    rate: int | None = None
    """None keeps each sound's own, as for `bits`."""
    bits: int | None = None
    audition: Audition = field(default_factory=Audition)

    def __post_init__(self) -> None:
        if self.format not in FORMATS:
            raise UserError(f"There is no format {self.format!r}; choose {_either(FORMATS)}.")
        kind = FORMATS[self.format]
        if self.bits is not None and not kind.depths:
            raise UserError(f"{kind.title} has no bit depth to choose.")
        if self.bits is not None and self.bits not in kind.depths:
            raise UserError(f"{kind.title} has {_either(kind.depths)} bits, not {self.bits}.")
        if self.rate is None:
            return
        if not LOWEST_RATE <= self.rate <= HIGHEST_RATE:
            raise UserError(f"A rate is from {LOWEST_RATE} to {HIGHEST_RATE} Hz, not {self.rate}.")
        if kind.rate_for(self.rate) != self.rate:
            raise UserError(
                f"{kind.title} cannot have {self.rate} Hz; {kind.rate_for(self.rate)} would do."
            )


def _either(choices: Iterable[object]) -> str:
    *most, last = map(str, choices)
    return f"{', '.join(most)} or {last}"


@dataclass
class Report:
    files: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Sentences on copies that differ from what was asked for."""
    failures: list[str] = field(default_factory=list)


def export_sounds(
    library: Store,
    ids: Iterable[int],
    folder: str,
    settings: Settings,
    progress: Progress = silent,
) -> Report:
    sounds, report = get_sounds(library, ids), Report()
    # Reading again a file that brought a decoder down would end the whole export.
    report.failures += [
        f"{sound.name} was not exported: {sound.reason}"
        for sound in sounds
        if sound.status == "failed"
    ]
    wanted = [(sound.path, facts_of(sound)) for sound in sounds if sound.status != "failed"]
    return _export(wanted, None, folder, settings, report, progress)


def export_files(
    library: Store,
    paths: Iterable[str | os.PathLike[str]],
    folder: str | os.PathLike[str],
    settings: Settings,
    span: Span | None = None,
    progress: Progress = silent,
) -> Report:
    """Any sound files, or the same region of each. The library gives the tempos that it knows."""
    files = dict.fromkeys(str(user_path(path)) for path in paths)
    wanted = [(path, facts_of(find_sound(library, path))) for path in files]
    return _export(wanted, span, folder, settings, Report(), progress)


def _export(
    wanted: Sequence[tuple[str, Facts | None]],
    span: Span | None,
    folder: str | os.PathLike[str],
    settings: Settings,
    report: Report,
    progress: Progress,
) -> Report:
    target = user_path(folder)
    try:
        Path(system_path(target)).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else reason_of(error)
        raise UserError(f"Cannot export to {target}: {reason}.") from error
    unstretched = []
    for done, (path, known) in enumerate(wanted):
        progress(_STAGE, done, len(wanted))
        name = one_line(PurePath(path).name)
        try:
            facts = known or facts_in_file(path)
            go_on = partial(progress, _STAGE, done, len(wanted))
            copy, excess = write_copy(path, facts, span, target, settings, go_on)
        except UserError as error:
            report.failures.append(f"{name} was not exported: {str(error).rstrip('.')}.")
            continue
        report.files.append(str(copy))
        if excess > 1:
            decibels = max(0.01, 20 * math.log10(excess))
            report.notes.append(f"{name} was turned down by {decibels:.2f} dB, or it would clip.")
        if settings.audition.tempo and not settings.audition.treatment(facts).tempos:
            unstretched.append(name)
    if unstretched:
        first, *others = unstretched
        which = f"{first} and {len(others):,} more were" if others else f"{first} was"
        report.notes.append(f"{which} not stretched: only loops of a known tempo are.")
    return report


def write_copy(
    path: str,
    facts: Facts,
    span: Span | None,
    folder: Path,
    settings: Settings,
    go_on: Callable[[], object],
) -> tuple[Path, float]:
    """The new file, and the factor by which it was turned down. `go_on` may raise to stop."""
    kind, treatment = FORMATS[settings.format], settings.audition.treatment(facts)
    stem = copy_name(path, facts, treatment) + (f" {span[0]:.2f}-{span[1]:.2f}" if span else "")
    excess = 1.0
    with open_sound(path) as source:
        rate = settings.rate or kind.rate_for(_SLOWED_RATE if treatment.slowed > 1 else source.rate)
        is_same = not (treatment.alters or span) and rate == source.rate
        bits = settings.bits or _depth_for(source, kind)

        def duplicate(file: BinaryIO) -> None:
            with open_regular(path) as original:
                while data := original.read(1 << 20):
                    go_on()
                    file.write(data)

        def convert(file: BinaryIO) -> None:
            nonlocal excess
            sound = Altered(source, treatment, *(span or ()))

            def blocks() -> Iterator[Floats]:
                for block in sound.at(rate):
                    go_on()
                    yield block

            frames = math.ceil((sound.frames_hint or 0) / sound.rate * rate)
            excess = write_sound(file, blocks, kind, rate, source.channels, bits, frames)

        # A file that is already right keeps its tags, and loses nothing to a second encoding.
        write = duplicate if is_same and source.format == kind.described(bits) else convert
        return write_new(folder, stem, f".{settings.format}", write), excess


def _depth_for(source: Source, kind: Format) -> int | None:
    """The least that holds the source's own; 24 for a compressed one."""
    own = int(found[1]) if (found := re.search(r"(\d+)-bit", source.format)) else 24
    return next((bits for bits in kind.depths if bits >= own), max(kind.depths, default=None))
