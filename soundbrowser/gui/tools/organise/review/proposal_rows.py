"""Proposals as one array, so that the GUI thread never loops over them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from soundbrowser.arrays import Bools, Ints
from soundbrowser.library.organising.review import Proposal

_ROW = np.dtype([(name, float if name == "confidence" else np.int64) for name in Proposal._fields])


@dataclass(frozen=True, eq=False)
class ProposalRows:
    _rows: np.ndarray

    @classmethod
    def of(cls, proposals: Sequence[Proposal] = ()) -> Self:
        # Row by row, which lets other threads run meanwhile.
        return cls(np.fromiter((tuple(each) for each in proposals), _ROW, len(proposals)))

    def __len__(self) -> int:
        return len(self._rows)

    def where(self, chosen: Bools) -> Self:
        return type(self)(self._rows[chosen])

    def as_list(self) -> list[Proposal]:
        return [Proposal(*row.item()) for row in self._rows]

    @property
    def ids(self) -> Ints:
        return self._rows["sound_id"]

    @property
    def proposed(self) -> Ints:
        return self._rows["proposed"]

    @cached_property
    def percents(self) -> Ints:
        """Rounded down, so that nothing is shown as certain or passes a threshold by rounding."""
        return np.minimum(99, (100 * self._rows["confidence"]).astype(np.int64))
