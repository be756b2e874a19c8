"""Groups copies of one recording: features propose pairs, and the waveforms decide."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.fused import FUSED
from soundbrowser.models.duplicates.close_pairs import close_pairs
from soundbrowser.models.spaces.space import mean_rows
from soundbrowser.progress import Progress, silent

_STEADY_FEATURES = {
    "Share of loudness": 14.0,
    "Share of the attack": 0.5,
    "Share of power near": 1.0,
    "Pitch class": 20.0,
    "Harmony of": 10.0,
    "Time to": 1.0,
    "Time within": 1.0,
    "Repetition": 4.0,
    "Rise against fall": 2.0,
    "Contrast of the whole sound": 3.0,
    "Modulation at": 2.0,
    "Roughness at": 1.0,
    "Change over": 2.0,
}
"""The fused features that survive lossy coding, by the start of their names, with factors that
make the coding's effect on them about equal. They are fixed, because a library's own spread says
nothing about how far a copy strays."""

_HIGHEST_HZ = 5_500
_MOST_RMS_GAP = 0.6
_MOST_MEDIAN_GAP = 0.125
_PARTNERS = 3


def _factor(name: str) -> float:
    band = re.search(r"–(\d+) Hz$", name)
    if band and int(band[1]) > _HIGHEST_HZ:
        return 0
    return next((factor for start, factor in _STEADY_FEATURES.items() if name.startswith(start)), 0)


_FACTORS = np.array([_factor(name) for name in FUSED.names], np.float32)
_COLUMNS = np.flatnonzero(_FACTORS)


def signatures(descriptions: Sequence[Floats]) -> Floats:
    """From `fused` descriptions, one row per sound in which copies lie close together."""
    return mean_rows(descriptions).reshape(-1, len(_FACTORS))[:, _COLUMNS] * _FACTORS[_COLUMNS]


def candidate_pairs(points: Floats, progress: Progress = silent) -> Ints:
    """The pairs of `signatures` that are worth comparing sample by sample."""
    points = np.ascontiguousarray(points)  # rows are gathered many times over
    radius = _MOST_RMS_GAP * np.sqrt(points.shape[1])
    pairs = close_pairs(points, radius, most=_PARTNERS, progress=progress)
    # Coding can throw a few features far off, but it leaves most of them in place.
    kept = []
    for some in np.array_split(pairs, 1 + len(pairs) // 1000):
        in_place = abs(points[some[:, 0]] - points[some[:, 1]]) <= _MOST_MEDIAN_GAP
        kept.append(some[2 * np.count_nonzero(in_place, axis=1) > points.shape[1]])
    return np.concatenate(kept)


Pair = tuple[int, int]


def group_copies(
    points: Floats,
    copies_among: Callable[[list[list[Pair]]], Iterable[Pair]],
    progress: Progress = silent,
) -> Ints:
    """For each row of `signatures`, the lowest row among its copies.

    `copies_among` gets pairs, in lists that have no row in common, and gives back enough of them
    to connect all that are copies.
    """
    groups = Groups()
    rows, is_grouped = np.arange(len(points)), np.zeros(len(points), bool)
    while len(rows) > 1:
        for pair in copies_among(_neighbourhoods(rows[candidate_pairs(points[rows], progress)])):
            groups.join(*pair)
        # Many copies fill each other's lists of partners, so the groups meet again, one of each.
        # A lone sound has had a list of its own.
        rows, sizes = np.unique([groups.find(row) for row in rows.tolist()], return_counts=True)
        if sizes.max() <= _PARTNERS:
            break
        is_grouped[rows[sizes > 1]] = True
        rows = rows[is_grouped[rows]]
    return np.array([groups.find(row) for row in range(len(points))], np.intp)


def _neighbourhoods(pairs: Ints) -> list[list[Pair]]:
    """Connected pairs together, so that a caller can keep their few sounds decoded."""
    linked, found = Groups(), defaultdict(list)
    listed = pairs.tolist()
    for first, second in listed:
        linked.join(first, second)
    for first, second in listed:
        found[linked.find(first)].append((first, second))
    return list(found.values())


class Groups:
    """Union-find, in which a group's lowest member stands for it."""

    def __init__(self) -> None:
        self._parents: dict[int, int] = {}

    def find(self, member: int) -> int:
        parents = self._parents
        while (parent := parents.get(member, member)) != member:
            grandparent = parents[member] = parents.get(parent, parent)
            member = grandparent
        return member

    def join(self, first: int, second: int) -> None:
        low, high = sorted((self.find(first), self.find(second)))
        self._parents[high] = low
