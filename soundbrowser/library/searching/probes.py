"""What a search starts from: a sound, a region, a recording, or a blend of several."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UserError
from soundbrowser.library.analysing.analyser import install_models
from soundbrowser.library.analysing.analysis import describe
from soundbrowser.library.analysing.descriptions import cached_descriptions
from soundbrowser.library.analysing.windows import LONG_SECONDS
from soundbrowser.library.contents.sounds import Sound, find_sound
from soundbrowser.library.searching.occurrences import LONGEST_QUERY_SECONDS, find_occurrences
from soundbrowser.library.searching.search_index import SearchIndex
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Probe:
    """A place in an index's space."""

    point: Floats
    aspects: Floats
    description: Floats | None
    is_long: bool
    """A long query is compared with whole recordings; a short one with their windows."""
    own_ids: tuple[int, ...] = ()
    """The library's sounds that it came from, which never match it."""
    copies: tuple["Copy", ...] = ()


@dataclass(frozen=True)
class Copy:
    """A stretch of a long file that holds the query's own recording."""

    sound_id: int
    span: tuple[float, float]
    place: Probe


def _probe(index: SearchIndex, description: Floats, seconds: float) -> Probe:
    placed = index.space.place([description])
    return Probe(placed.points[0], placed.aspects[0], description, seconds > LONG_SECONDS)


def probe_clip(index: SearchIndex, clip: Clip, progress: Progress = silent) -> Probe:
    install_models([index.space.features], progress)
    return _probe(index, describe(index.space.features, clip), clip.seconds)


def probe_file(
    library: Store,
    index: SearchIndex,
    path: str | os.PathLike[str],
    start: float | None = None,
    end: float | None = None,
    progress: Progress = silent,
    *,
    find_copies: bool = True,
) -> Probe:
    """Any sound file, or its region. A library's sound needs no decoding, so it may be offline."""
    sound = find_sound(library, path)
    own_ids = (sound.id,) if sound else ()
    read = cache(partial(read_named, path, start, end))
    description = None
    if sound and start is None and end is None and _is_as_indexed(library, sound):
        description = cached_descriptions(library, index.space.features, own_ids).get(sound.id)
    if sound and description is not None:
        seconds = sound.seconds or 0
        probe = _probe(index, description, seconds)
    else:
        seconds, probe = read().seconds, probe_clip(index, read(), progress)
    copies = []
    if find_copies and len(index.owners) and seconds <= LONGEST_QUERY_SECONDS:
        with suppress(UserError):  # one of the files is offline; the windows still match
            copies = [
                Copy(found.sound_id, found.span, probe_clip(index, found.clip, progress))
                for found in find_occurrences(
                    library, index, read(), probe.point, own_ids, progress
                )
            ]
    return replace(probe, own_ids=own_ids, copies=tuple(copies))


def read_named(
    path: str | os.PathLike[str], start: float | None = None, end: float | None = None
) -> Clip:
    """`read_clip`, with the file's name in its errors."""
    try:
        return read_clip(os.fspath(path), start, end)
    except UserError as error:
        raise UserError(f"Cannot read {os.fspath(path)}: {error}") from error


def _is_as_indexed(library: Store, sound: Sound) -> bool:
    try:
        status = Path(system_path(sound.path)).stat()
    except OSError:
        return True
    same = "SELECT 1 FROM sounds WHERE id = ? AND size = ? AND modified = ? AND status = 'ok'"
    return bool(library.database.value(same, (sound.id, status.st_size, status.st_mtime_ns)))


def blend(
    index: SearchIndex, probes: Sequence[Probe], shares: Sequence[float] | None = None
) -> Probe:
    """The mean of several probes. With shares (1 − μ, μ), the point μ on the line through two."""
    if len(probes) == 1:
        return probes[0]
    if not index.space.vectorial:
        raise UserError(f"{index.space.features.title} cannot blend sounds. Choose other features.")
    weights = np.full(len(probes), 1 / len(probes)) if shares is None else np.asarray(shares)
    return Probe(
        (weights @ np.array([probe.point for probe in probes])).astype(np.float32),
        (weights @ np.array([probe.aspects for probe in probes])).astype(np.float32),
        None,
        all(probe.is_long for probe in probes),
        tuple(number for probe in probes for number in probe.own_ids),
    )
