"""Analyses files: each decoded once, in bounded memory, for all the features that are wanted."""

import functools
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.pictures.peaks import Peaks
from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.mono import Excerpts
from soundbrowser.audio.tags.file_tags import Tags, embedded_tags
from soundbrowser.errors import UnreadableSound
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.fused.bands import RATE
from soundbrowser.features.fused.ultrasound import is_ultrasonic
from soundbrowser.features.registry import feature_set
from soundbrowser.features.traits.hearing import TRAITS, hear
from soundbrowser.features.traits.loudness import Meter
from soundbrowser.library.analysing.amendments import AMENDED_KEY, CHECKED_KEY, may_be_amended
from soundbrowser.library.analysing.content import content_hash
from soundbrowser.library.analysing.overviews import Overview
from soundbrowser.library.analysing.windows import (
    LONG_SECONDS,
    OUTLINE_KEY,
    WINDOWS_VERSION,
    Window,
    Windows,
)
from soundbrowser.library.basics.files import Stamp, stamp_of
from soundbrowser.library.processes.pool import Failure
from soundbrowser.library.store.cache import AnalysisCache, Entry, Facts
from soundbrowser.progress import Progress, silent


def cache_key(extractor: Extractor) -> str:
    return f"{extractor.key}/{extractor.version}"


def windows_key(extractor: Extractor) -> str:
    """Each row under this key is a window's start and end in seconds, then its features."""
    return f"{cache_key(extractor)}/windows/{WINDOWS_VERSION}"


def extract(extractor: Extractor, clip: Clip) -> Floats:
    if not extractor.pretrained:
        return extractor(clip)
    from soundbrowser.library.encoder.pretrained import load_weights

    return extractor(clip, load_weights(extractor.pretrained))


def extract_many(extractor: Extractor, clips: Sequence[Clip]) -> list[Floats]:
    if extractor.compute_many and len(clips) > 1:
        return list(extractor.compute_many(clips)[:, None])
    return [extract(extractor, clip) for clip in clips]


def describe(features: FeatureSet, clip: Clip) -> Floats:
    """A clip's description, computed here and now."""
    return np.hstack([extract(part, clip) for part in features.parts])


@dataclass(frozen=True)
class Task:
    path: str
    features: tuple[str, ...]
    windows: bool
    cache: Path | None
    """Where to look first; None on a machine that cannot see the cache."""
    traits: bool = False


@dataclass(frozen=True)
class Analysed:
    entry: Entry
    """Holds only the arrays that the cache lacked."""
    tags: Tags
    size: int
    modified: int
    heard: Floats | None = None
    """The row of `TRAITS`, if the task asked for it."""


@dataclass(eq=False)
class _Reading:
    """A file that has been read, and what remains to be found in its clip."""

    task: Task
    stamp: Stamp
    entry: Entry
    heard: Floats | None
    clip: Clip | None = None
    meter: Meter | None = None
    wanted: Mapping[str, Extractor] = field(default_factory=dict)
    earlier: Mapping[str, Floats] = field(default_factory=dict)
    """Cached arrays that may need amending."""


_HELD_SAMPLES = 1 << 21
_MARK = np.ones((1, 1), np.float32)
_open_cache = functools.cache(AnalysisCache)


def analyse_file(task: Task, progress: Progress = silent) -> Analysed | Failure:
    return analyse_files([task], progress)[0]


def analyse_files(tasks: Sequence[Task], progress: Progress = silent) -> list[Analysed | Failure]:
    """Short sounds are held back and described together, which is about twice as quick."""
    outcomes: list[Analysed | Failure] = []
    read: list[_Reading | Failure] = []
    held = 0
    for task in tasks:
        read.append(last := _read_safely(task, progress))
        if isinstance(last, _Reading) and last.clip:
            held += round(last.clip.seconds * max(last.clip.rate, RATE))
        if held > _HELD_SAMPLES or len(outcomes) + len(read) == len(tasks):
            _describe([each for each in read if isinstance(each, _Reading)], progress)
            outcomes += [each if isinstance(each, Failure) else _finished(each) for each in read]
            read, held = [], 0
    return outcomes


def _read_safely(task: Task, progress: Progress) -> _Reading | Failure:
    reading: _Reading | Failure
    try:
        before = stamp_of(task.path)
        try:
            reading = _read(task, before, content_hash(task.path, progress), progress)
        except UnreadableSound as error:
            reading = Failure(str(error))
        if stamp_of(task.path) != before:
            return Failure("The file is still being written.", lasting=False)
    except OSError as error:
        return Failure(f"The file cannot be read: {error.strerror}.", lasting=False)
    return reading


def _describe(readings: Sequence[_Reading], progress: Progress) -> None:
    for key, part in {k: part for each in readings for k, part in each.wanted.items()}.items():
        clips = {each: each.clip for each in readings if each.clip and key in each.wanted}
        for each, array in zip(clips, extract_many(part, list(clips.values())), strict=True):
            each.entry.arrays[key] = array
        progress("Analysing", 0, 0)
    # After the features, whose resampling and spectrogram they share.
    if metered := [(each, each.clip, each.meter) for each in readings if each.meter]:
        listened, sounds, meters = zip(*metered, strict=True)
        for each, row in zip(listened, hear(sounds, meters), strict=True):
            each.heard = each.entry.arrays[cache_key(TRAITS)] = row[None]


def _finished(reading: _Reading) -> Analysed:
    arrays = reading.entry.arrays
    if any(not np.array_equal(arrays.get(k, held), held) for k, held in reading.earlier.items()):
        arrays[AMENDED_KEY] = _MARK
    return Analysed(reading.entry, embedded_tags(reading.task.path), *reading.stamp, reading.heard)


def _read(task: Task, stamp: Stamp, content: bytes, progress: Progress) -> _Reading:
    sets = [feature_set(name) for name in task.features]
    whole = {cache_key(part): part for each in sets for part in each.parts}
    windowed = {
        windows_key(part): part
        for each in sets
        if task.windows and each.windowed
        for part in each.parts
    }
    earlier: dict[str, Floats] = {}
    heard = None
    # Trouble with the cache is not the file's fault; the process that writes to it will report it.
    with suppress(OSError, sqlite3.Error):
        cache = _open_cache(task.cache) if task.cache else None
        if cache and (facts := cache.facts([content]).get(content)):
            if facts.seconds <= LONG_SECONDS:
                windowed = {}
            for key, part in (whole | windowed).items():
                if (held := cache.arrays(key, [content]).get(content)) is None:
                    continue
                if may_be_amended(part, facts.rate) and not cache.arrays(CHECKED_KEY, [content]):
                    earlier[key] = held
                else:
                    (whole if key in whole else windowed).pop(key)
            if task.traits:
                heard = cache.arrays(cache_key(TRAITS), [content]).get(content)
            if not (whole or windowed or (task.traits and heard is None)):
                return _Reading(task, stamp, Entry(content, facts), heard)

    listens = task.traits and heard is None
    facts, clip, arrays, meter = _decode_once(
        task.path, windowed, earlier, progress, listens=listens
    )
    has_windows = task.windows or facts.seconds <= LONG_SECONDS
    if has_windows and any(may_be_amended(part, facts.rate) for part in whole.values()):
        arrays[CHECKED_KEY] = _MARK
    for key in whole.keys() & earlier.keys():
        if not is_ultrasonic(clip):
            arrays[key] = earlier[key]
            del whole[key]
    return _Reading(task, stamp, Entry(content, facts, arrays), heard, clip, meter, whole, earlier)


def _decode_once(
    path: str,
    windowed: Mapping[str, Extractor],
    earlier: Mapping[str, Floats],
    progress: Progress,
    *,
    listens: bool,
) -> tuple[Facts, Clip, dict[str, Floats], Meter | None]:
    """A file's facts, the clip that stands for it and, if it is long, its arrays along time.

    Rows of `earlier` stand unless their window is ultrasonic. If it `listens`, it is metered, and
    drawn if it is very long.
    """
    rows: dict[str, list[Floats]] = defaultdict(list)
    peaks = Peaks()

    def describe_windows(windows: Iterable[Window]) -> None:
        for start, end, clip in windows:
            for key, part in windowed.items():
                place = len(rows[key])
                if place < len(earlier.get(key, ())) and not is_ultrasonic(clip):
                    rows[key].append(earlier[key][place])
                else:
                    rows[key].append(np.r_[start, end, extract(part, clip)[0]].astype(np.float32))
            progress("Analysing", 0, 0)

    def watched(blocks: Iterable[Floats]) -> Iterator[Floats]:
        for block in blocks:
            peaks.add(block)
            if meter:
                meter.add(block)
            progress("Analysing", 0, 0)
            yield block

    frames = 0
    with open_sound(path) as source:
        excerpts, windows = Excerpts(source.rate), Windows(source.rate)
        meter = Meter(source.rate, source.channels) if listens else None
        overview = Overview(source, wanted=listens)
        for block in overview.mixed(watched(source.blocks())):
            frames += len(block)
            excerpts.add(block)
            if windowed:
                describe_windows(windows.add(block))
        if not frames:
            raise UnreadableSound("The file holds no samples.")
        describe_windows(windows.finish())
        facts = Facts(source.rate, source.channels, frames, source.format, peaks.thumbnail())
    arrays = {key: np.array(kept) for key, kept in rows.items()} | overview.arrays()
    if windows.outliner:
        arrays[OUTLINE_KEY] = windows.outliner.finish()
    return facts, excerpts.clip(), arrays, meter
