"""A mapped matrix with rows added and dropped, at no cost in copying."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints

_GATHERED_VALUES = 1 << 16


@dataclass(frozen=True, eq=False)
class Patched:
    """Reads like an array, by a slice or a list of rows."""

    stored: Floats
    added: Floats
    sources: Ints
    """Per row: its place in `stored`, or past that in `added`."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sources), self.stored.shape[1]

    def __len__(self) -> int:
        return len(self.sources)

    def __getitem__(self, rows: slice | Ints) -> Floats:
        sources = self.sources[rows]
        is_added = sources >= len(self.stored)
        is_run = isinstance(rows, slice) and len(sources) and (np.diff(sources) == 1).all()
        if is_run and not is_added.any():
            return self.stored[sources[0] : sources[-1] + 1]
        taken = self.stored.take(sources, axis=0, mode="clip")
        taken[is_added] = self.added[sources[is_added] - len(self.stored)]
        return taken


Matrix = Floats | Patched


def products(
    matrix: Matrix, vector: Floats, multiply: Callable[[Floats, Floats], Floats], first: int = 0
) -> Floats:
    """`multiply(matrix[first:], vector)`, without copying the rows."""
    if not isinstance(matrix, Patched):
        return multiply(matrix[first:], vector)
    sources = matrix.sources[first:]
    start = int(sources.min(initial=len(matrix.stored)))
    parts = [multiply(part, vector) for part in (matrix.stored[start:], matrix.added)]
    return np.concatenate(parts)[sources - start]


def gathered_products(matrix: Matrix, vector: Floats, rows: Ints) -> Floats:
    """`matrix[rows] @ vector`, in parts that stay in the processor's cache."""
    step, found = _GATHERED_VALUES // len(vector), np.empty(len(rows), np.float32)
    for first in range(0, len(rows), step):
        part = rows[first : first + step]
        # `take` is several times as quick as indexing.
        taken = matrix[part] if isinstance(matrix, Patched) else matrix.take(part, axis=0)
        found[first : first + step] = taken @ vector
    return found


def patched(matrix: Matrix, added: Floats, rows: Ints) -> Patched:
    """As `np.vstack([matrix, added])[rows]`."""
    if not isinstance(matrix, Patched):
        return Patched(matrix, added, rows)
    places = len(matrix.stored) + len(matrix.added) + np.arange(len(added))
    sources = np.r_[matrix.sources, places][rows]
    return Patched(matrix.stored, np.vstack([matrix.added, added]), sources)
