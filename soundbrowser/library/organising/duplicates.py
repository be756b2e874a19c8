"""Identical files, and other files that hold the same recording."""

import logging
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.registry import feature_set
from soundbrowser.library.analysing.analyser import ensure_analysed
from soundbrowser.library.analysing.descriptions import cached_descriptions
from soundbrowser.library.basics.database import chunks
from soundbrowser.library.basics.files import load_arrays, save_arrays
from soundbrowser.library.contents.sounds import SEARCHABLE, sounds_by_id
from soundbrowser.library.organising.comparing import Batch, Judged, Recording, judge_batch
from soundbrowser.library.processes.pool import Failure, run_tasks
from soundbrowser.library.store.store import Store
from soundbrowser.models.duplicates import same_sound
from soundbrowser.models.duplicates.groups import Groups, Pair, group_copies, signatures
from soundbrowser.progress import Progress, silent

log = logging.getLogger(__name__)

_CHUNK = 2000
_BATCH_PAIRS = 300
"""About as much work as starting a worker."""
_LOSSLESS = re.compile(r"(16|24|32|64)-bit|FLAC|ALAC|WavPack")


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
        copies_among = partial(judge.copies_among, progress=progress)
        leaders[described] = np.take(described, group_copies(points, copies_among, progress))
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


class _Judge:
    """Has waveforms compared, and keeps the verdicts, so that no pair is ever decoded twice."""

    def __init__(
        self, library: Store, contents: list[bytes], holders: dict[bytes, list[int]]
    ) -> None:
        self._library, self._contents, self._holders = library, contents, holders
        self._path = library.models_dir / "duplicates.npz"
        self._verdicts = self._kept_verdicts()
        self._known = len(self._verdicts)
        self.unreadable: set[int] = set()

    def copies_among(self, neighbourhoods: list[list[Pair]], progress: Progress) -> list[Pair]:
        batches = [Batch(self._recordings(pairs), pairs) for pairs in self._open(neighbourhoods)]
        done, total = 0, sum(len(batch.pairs) for batch in batches)

        def report(*_: object) -> None:
            progress("Comparing waveforms", done, total)

        if len(batches) > 1:
            outcomes = run_tasks(judge_batch, batches)
        else:
            outcomes = ((0, judge_batch(batch, report)) for batch in batches)
        with closing(outcomes):
            for outcome in outcomes:
                if outcome:
                    self._note(batches[outcome[0]], outcome[1])
                    done += len(batches[outcome[0]].pairs)
                report()
        return [pair for pair in chain(*neighbourhoods) if self._verdicts.get(self._key(pair))]

    def _key(self, pair: Pair) -> bytes:
        return b"".join(sorted(self._contents[row] for row in pair))

    def _open(self, neighbourhoods: list[list[Pair]]) -> Iterator[Sequence[Pair]]:
        """Batches of the pairs that no verdict settles. Only a huge neighbourhood is divided."""
        batch: list[Pair] = []
        for pairs in neighbourhoods:
            known, groups = {pair: self._verdicts.get(self._key(pair)) for pair in pairs}, Groups()
            for pair in filter(known.get, pairs):
                groups.join(*pair)
            batch += [
                (a, b) for a, b in pairs if known[a, b] is None and groups.find(a) != groups.find(b)
            ]
            if len(batch) >= _BATCH_PAIRS:
                yield from chunks(batch, 10 * _BATCH_PAIRS)
                batch = []
        if batch:
            yield batch

    def _recordings(self, pairs: Sequence[Pair]) -> dict[int, Recording]:
        ids = {row: self._holders[self._contents[row]] for row in chain(*pairs)}
        sounds, found = sounds_by_id(self._library, chain(*ids.values())), {}
        for row, numbers in ids.items():
            twins = [sounds[number] for number in numbers if number in sounds]
            found[row] = Recording(
                tuple(sound.path for sound in twins),
                max((sound.seconds or 0 for sound in twins), default=0),
                lossy=not any(_LOSSLESS.search(sound.format or "") for sound in twins),
            )
        return found

    def _note(self, batch: Batch, judged: Judged | Failure) -> None:
        if isinstance(judged, Failure):
            self.unreadable.update(batch.recordings)
            return
        self._verdicts |= {self._key(pair): verdict for pair, verdict in judged.verdicts.items()}
        self.unreadable |= judged.unreadable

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
