"""Finds a query's own recording inside long files, to the sample.

Windows find what is alike, but they seldom line up with a clip, and take in its neighbours.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UserError
from soundbrowser.features.dsp.outline import HOP, RATE, outline
from soundbrowser.library.analysing.windows import OUTLINE_KEY
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.searching.search_index import SearchIndex
from soundbrowser.library.store.store import Store
from soundbrowser.models.duplicates.alignment import best_offsets, correlations
from soundbrowser.models.ranking.lines import nearest_rows
from soundbrowser.progress import Progress

LONGEST_QUERY_SECONDS = 60.0

_MOST_FILES = 8
_MOST_SECONDS = 3600.0
"""Of recordings to look through for one query. The nearest is searched whatever its length."""
_PLACES_TRIED = 6
_SIMILAR_OUTLINE = 0.75
_SAME_WAVEFORM = 0.6
_CERTAIN = 0.95
_SLACK_SECONDS = 0.1
_COMPARED_SECONDS = 2.0
_SILENCE = 1e-3


@dataclass(frozen=True)
class Occurrence:
    sound_id: int
    span: tuple[float, float]
    clip: Clip
    """The sounding part of that stretch."""


def find_occurrences(
    library: Store,
    index: SearchIndex,
    clip: Clip,
    point: Floats,
    own_ids: tuple[int, ...],
    progress: Progress,
) -> list[Occurrence]:
    """At most one per file, among the long files whose windows come nearest to `point`."""
    samples = clip.at(RATE)
    sounding = np.flatnonzero(np.abs(samples) > _SILENCE * np.abs(samples).max())
    if not len(sounding):
        return []
    lead, samples = sounding[0] / RATE, samples[sounding[0] : sounding[-1] + 1]
    pattern = _loudness(outline(samples))
    places: list[tuple[float, float, Sound]] = []
    for sound in _nearest_recordings(library, index, point, own_ids, clip.seconds):
        progress("Searching long recordings", 0, 0)
        for levels in library.cache.arrays(OUTLINE_KEY, [sound.content or b""]).values():
            scores = correlations(pattern, _loudness(levels))
            for frame in best_offsets(scores, _PLACES_TRIED, apart=3):
                if scores[frame] > _SIMILAR_OUTLINE:
                    places.append((float(scores[frame]), frame * HOP / RATE, sound))

    best: dict[Sound, tuple[float, float]] = {}
    for _, near, sound in sorted(places, key=lambda place: -place[0])[:_PLACES_TRIED]:
        if best.get(sound, (0, 0))[0] < _CERTAIN:
            progress("Searching long recordings", 0, 0)
            best[sound] = max(best.get(sound, (0, 0)), _align(sound.path, samples, near))
    found = []
    for sound, (score, start) in best.items():
        if score > _SAME_WAVEFORM:
            end = min(start - lead + clip.seconds, sound.seconds or 0)
            stretch = read_clip(sound.path, start, start + len(samples) / RATE)
            found.append(
                Occurrence(sound.id, (round(max(start - lead, 0), 3), round(end, 3)), stretch)
            )
    return found


def _loudness(decibels: Floats) -> Floats:
    """Power to the 0.2: a gain is a factor, and silence is alike whatever its noise floor."""
    return np.exp(decibels.astype(np.float32) * np.float32(np.log(10) / 50))


def _nearest_recordings(
    library: Store,
    index: SearchIndex,
    point: Floats,
    own_ids: tuple[int, ...],
    longer_than: float,
) -> Iterator[Sound]:
    squared = index.squared_distances(point, len(index.ids))
    firsts = np.flatnonzero(np.diff(index.owners, prepend=-1))
    nearest = nearest_rows(np.minimum.reduceat(squared, firsts), _MOST_FILES + len(own_ids))
    searched = 0.0
    for sound in get_sounds(library, index.ids[index.owners[firsts[nearest]]]):
        seconds = sound.seconds or 0
        is_affordable = not searched or searched + seconds <= _MOST_SECONDS
        if (
            sound.status == "ok"
            and sound.id not in own_ids
            and seconds > longer_than
            and is_affordable
        ):
            searched += seconds
            yield sound


def _align(path: str, samples: Floats, near: float) -> tuple[float, float]:
    """How well the waveforms agree at best around the time `near`, and where `samples` start."""
    # The loudest stretch is enough to tell, and cheaper to read.
    length = min(len(samples), int(_COMPARED_SECONDS * RATE))
    first = int(np.clip(np.abs(samples).argmax() - length // 2, 0, len(samples) - length))
    start = max(near + first / RATE - _SLACK_SECONDS, 0)
    try:
        around = read_clip(path, start, start + length / RATE + 2 * _SLACK_SECONDS).at(RATE)
    except UserError:
        return 0, 0
    scores = np.abs(
        correlations(samples[first : first + length, None], np.pad(around, (0, 16))[:, None])
    )
    if not len(scores):
        return 0, 0
    return float(scores.max()), max(start + float(scores.argmax() - first) / RATE, 0)
