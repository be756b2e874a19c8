"""Decodes pairs of sounds to tell whether they are one recording, here or in workers."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from soundbrowser.audio.clip import LONGEST_CLIP_SECONDS
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UserError
from soundbrowser.models.duplicates.groups import Groups, Pair
from soundbrowser.models.duplicates.same_sound import Waveform, is_same_sound
from soundbrowser.progress import Progress, silent

_MOST_DECODED_BYTES = 100_000_000
"""Of waveforms at hand: hundreds of short hits, so that a large family is decoded only once."""
_MOST_LENGTH_GAP = 0.05
"""Only the opening of a long recording is compared, so the lengths must agree to this share."""


class Recording(NamedTuple):
    paths: tuple[str, ...]
    """Of identical files."""
    seconds: float
    lossy: bool


class _Comparer:
    def __init__(self, recordings: Mapping[int, Recording]) -> None:
        self._recordings = recordings
        self._decoded: dict[int, Waveform] = {}
        """The least recently used first."""
        self._decoded_bytes = 0
        self.unreadable: set[int] = set()

    def verdict(self, first: int, second: int) -> bool | None:
        """Whether they are copies; None if either cannot be read."""
        a, b = self._recordings[first], self._recordings[second]
        shorter, longer = sorted((a.seconds, b.seconds))
        if longer > LONGEST_CLIP_SECONDS and shorter < (1 - _MOST_LENGTH_GAP) * longer:
            return False
        # Comparing adds spectra to them, so they are out of the count meanwhile.
        both = {number: each for number in (first, second) if (each := self._take(number))}
        verdict = None
        if len(both) == 2:
            verdict = is_same_sound(both[first], both[second], lossy=a.lossy or b.lossy)
        self._decoded |= both
        self._decoded_bytes += sum(each.nbytes for each in both.values())
        while self._decoded_bytes > _MOST_DECODED_BYTES:
            self._take(next(iter(self._decoded)))
        return verdict

    def _take(self, number: int) -> Waveform | None:
        if kept := self._decoded.pop(number, None):
            self._decoded_bytes -= kept.nbytes
            return kept
        for path in () if number in self.unreadable else self._recordings[number].paths:
            with suppress(UserError):
                return Waveform(read_clip(path, 0, LONGEST_CLIP_SECONDS))
        self.unreadable.add(number)
        return None


class Batch(NamedTuple):
    recordings: dict[int, Recording]
    pairs: Sequence[Pair]


class Judged(NamedTuple):
    verdicts: dict[Pair, bool]
    unreadable: set[int]


def judge_batch(batch: Batch, progress: Progress = silent) -> Judged:
    """Leaves out the pairs that earlier verdicts have already joined."""
    comparer, groups, verdicts = _Comparer(batch.recordings), Groups(), {}
    for pair in batch.pairs:
        progress("Comparing waveforms", 0, 0)
        is_open = groups.find(pair[0]) != groups.find(pair[1])
        if is_open and (verdict := comparer.verdict(*pair)) is not None:
            verdicts[pair] = verdict
            if verdict:
                groups.join(*pair)
    return Judged(verdicts, comparer.unreadable)
