"""Identical files, and other files that hold the same recording."""

import logging
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import LONGEST_CLIP_SECONDS
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UserError
from soundbrowser.features.registry import feature_set
from soundbrowser.library.analysing.analyser import ensure_analysed
from soundbrowser.library.analysing.descriptions import cached_descriptions
from soundbrowser.library.basics.files import load_arrays, save_arrays
from soundbrowser.library.contents.sounds import SEARCHABLE, get_sounds
from soundbrowser.library.store.store import Store
from soundbrowser.models.duplicates import same_sound
from soundbrowser.models.duplicates.groups import group_copies, signatures
from soundbrowser.progress import Progress, silent

log = logging.getLogger(__name__)

_CHUNK = 2000
_MOST_DECODED_BYTES = 64_000_000
"""Of waveforms at hand: a thousand short hits, so that a large family is decoded only once."""
_LOSSLESS = re.compile(r"(16|24|32|64)-bit|FLAC|ALAC|WavPack")
_MOST_LENGTH_GAP = 0.05
"""Only the opening of a long recording is compared, so the lengths must agree to this share."""


@dataclass(frozen=True)
class DuplicateGroup:
    sound_ids: tuple[int, ...]
    identical: bool
    """Whether all the files are the same byte for byte."""


def find_duplicates(library: Store, progress: Progress = silent) -> list[DuplicateGroup]:
    """Every group of two or more, in the order in which the library met them."""
    ensure_analysed(library, [feature_set("fused")], progress=progress)
    by_content = defaultdict(list)
    for number, content in library.database.execute(
        f"SELECT id, content FROM sounds WHERE {SEARCHABLE} ORDER BY id"
    ):
        by_content[content].append(number)
    twins = list(by_content.values())
    described, points = _signatures(library, [ids[0] for ids in twins], progress)
    contents = list(by_content)
    judge = _Judge(library, [contents[row] for row in described], by_content)
    leaders = np.arange(len(twins))
    try:
        leaders[described] = np.take(described, group_copies(points, judge.are_copies, progress))
    finally:
        judge.keep_verdicts()
    if judge.unreadable:
        log.warning(
            "Sounds that could not be read, of which only exact copies were found: %d.",
            len(judge.unreadable),
        )
    merged = defaultdict(list)
    for leader, ids in zip(leaders.tolist(), twins, strict=True):
        merged[leader].append(ids)
    return [
        DuplicateGroup(tuple(sorted(n for ids in parts for n in ids)), identical=len(parts) == 1)
        for parts in merged.values()
        if len(parts) > 1 or len(parts[0]) > 1
    ]


def _signatures(library: Store, ids: list[int], progress: Progress) -> tuple[list[int], Floats]:
    """The places in `ids` of the sounds that have a description, and their signatures."""
    places, blocks = [], [signatures([])]
    for first in range(0, len(ids), _CHUNK):
        progress("Reading the sounds' features", first, len(ids))
        some = ids[first : first + _CHUNK]
        found = cached_descriptions(library, feature_set("fused"), some)
        places += [place for place, number in enumerate(some, first) if number in found]
        blocks.append(signatures([found[number] for number in some if number in found]))
    return places, np.concatenate(blocks)


@dataclass(frozen=True)
class _Recording:
    waveform: Floats
    seconds: float
    lossy: bool


class _Judge:
    """Compares waveforms, and keeps its verdicts, so that no pair is ever decoded twice."""

    def __init__(
        self, library: Store, contents: list[bytes], holders: dict[bytes, list[int]]
    ) -> None:
        self._library, self._contents, self._holders = library, contents, holders
        self._path = library.models_dir / "duplicates.npz"
        self._verdicts = self._kept_verdicts()
        self._known = len(self._verdicts)
        self._decoded: dict[bytes, _Recording] = {}
        """The least recently used first."""
        self._decoded_bytes = 0
        self.unreadable: set[bytes] = set()

    def are_copies(self, first: int, second: int) -> bool:
        low, high = sorted((self._contents[first], self._contents[second]))
        if low + high not in self._verdicts:
            a, b = self._recording(low), self._recording(high)
            if a is None or b is None:
                return False
            shorter, longer = sorted((a.seconds, b.seconds))
            fits = longer <= LONGEST_CLIP_SECONDS or shorter >= (1 - _MOST_LENGTH_GAP) * longer
            self._verdicts[low + high] = fits and same_sound.is_same_sound(
                a.waveform, b.waveform, lossy=a.lossy or b.lossy
            )
        return self._verdicts[low + high]

    def _recording(self, content: bytes) -> _Recording | None:
        if recording := self._decoded.pop(content, None):
            self._decoded[content] = recording
        elif content not in self.unreadable and (recording := self._read(content)):
            self._decoded[content] = recording
            self._decoded_bytes += recording.waveform.nbytes
            while self._decoded_bytes > _MOST_DECODED_BYTES:
                self._decoded_bytes -= self._decoded.pop(next(iter(self._decoded))).waveform.nbytes
        return recording

    def _read(self, content: bytes) -> _Recording | None:
        for sound in get_sounds(self._library, self._holders[content]):
            with suppress(UserError):
                clip = read_clip(sound.path, 0, LONGEST_CLIP_SECONDS)
                lossy = not _LOSSLESS.search(sound.format or "")
                return _Recording(same_sound.waveform(clip), sound.seconds or 0, lossy)
        self.unreadable.add(content)
        return None

    def _kept_verdicts(self) -> dict[bytes, bool]:
        kept = load_arrays(self._path)
        if kept is None or kept.get("version") != same_sound.VERSION:
            return {}
        return dict(zip(map(bytes, kept["pairs"]), kept["verdicts"].tolist(), strict=True))

    def keep_verdicts(self) -> None:
        if len(self._verdicts) == self._known:
            return
        pairs = np.frombuffer(b"".join(self._verdicts), np.uint8).reshape(len(self._verdicts), -1)
        verdicts = list(self._verdicts.values())
        # They only save time, so a full disk is no reason to lose the result.
        with suppress(OSError):
            save_arrays(
                self._path, {"version": same_sound.VERSION, "pairs": pairs, "verdicts": verdicts}
            )
