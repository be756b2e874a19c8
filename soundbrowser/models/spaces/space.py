"""A space turns sounds' descriptions into points that can be compared."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.progress import Progress, silent

UNLABELLED = -1

_LIMIT = 3.0
"""Standard scores are squashed to within this, so that no one feature decides a match."""


class Placed(NamedTuple):
    points: Floats
    aspects: Floats
    """Coordinates in which two training sounds differ by 1 per aspect, in the mean square."""
    kinds: Ints | None = None
    """Each sound's place in `KINDS` by its audio, or `UNLABELLED` where that is in doubt."""


class Space(ABC):
    """Fitted on training sounds only. All that it learns is the arrays in `state`."""

    euclidean: ClassVar[bool] = True
    """Whether `distances` is the Euclidean distance, so that feature lines mean something."""
    vectorial: ClassVar[bool] = True
    """Whether a point's coordinates can be averaged and given to a classifier."""
    supervised: ClassVar[bool] = False
    """Whether the fit depends on the labels."""
    short_lines: ClassVar[bool] = False
    """Whether a sound is credited only with its own end of a line. If not, NFL is Li's."""
    version: ClassVar[int] = 0
    """Raised whenever a stored `state` no longer fits."""
    fit_limit: ClassVar[int] = 20_000
    """A larger library is fitted on a sample of this many sounds."""
    lasting: ClassVar[bool] = False
    """Whether a library keeps the fit as its sounds change, until the user asks for a new one."""

    def __init__(self, features: FeatureSet, state: Mapping[str, Floats]) -> None:
        self.features = features
        self.state = dict(state)

    @classmethod
    @abstractmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        """Learn from one or more sounds. `labels` are class numbers, or `UNLABELLED`."""

    @abstractmethod
    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        """One finite float32 point per sound: (sounds, dimensions)."""

    def place(self, descriptions: Sequence[Floats]) -> Placed:
        """The points, with all else that the space can tell from the same work."""
        return Placed(self.transform(descriptions), np.empty((len(descriptions), 0), np.float32))

    @property
    def aspect_slices(self) -> dict[str, slice]:
        """The columns of `Placed.aspects` for each of `ASPECTS`. Empty if the space has none."""
        return {}

    def likeness(self, distances: Floats) -> Floats | None:
        """From 0 to 1, on one scale for all libraries. None if the space has no such scale."""
        return None

    def distances(self, queries: Floats, points: Floats) -> Floats:
        """(queries, points) distances."""
        a, b = queries.astype(np.float64), points.astype(np.float64)
        squared = (a * a).sum(1)[:, None] + (b * b).sum(1) - 2 * a @ b.T
        return np.sqrt(np.maximum(squared, 0))


def mean_rows(descriptions: Sequence[Floats]) -> Floats:
    """One row per sound: its only row, or the mean of its frames."""
    return np.array([rows[0] if len(rows) == 1 else rows.mean(0) for rows in descriptions])


def spread(values: Floats) -> Floats:
    """Each column's standard deviation, or 1 for a column that is constant to rounding."""
    deviation = values.std(0, dtype=np.float64)
    return np.where(deviation > _rounding(values), deviation, 1.0)


def squashed(values: Floats, mean: Floats, scale: Floats) -> Floats:
    scores = np.subtract(values, mean, dtype=np.float32)
    scores /= scale * np.float32(_LIMIT)
    np.tanh(scores, out=scores)
    scores *= _LIMIT
    return scores


def unit_rows(points: Floats) -> Floats:
    return points / np.maximum(np.sqrt(np.einsum("ij,ij->i", points, points)), 1e-12)[:, None]


def varying(values: Floats) -> Ints:
    """The columns that are not constant to rounding."""
    return np.flatnonzero(values.std(0, dtype=np.float64) > _rounding(values))


def _rounding(values: Floats) -> Floats:
    return 1e-6 * np.abs(values).max(0) + 1e-20


class StandardSpace(Space):
    """Every feature at zero mean and unit variance."""

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        values = mean_rows(descriptions)
        return cls(features, {"mean": values.mean(0, dtype=np.float64), "scale": spread(values)})

    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        centred = mean_rows(descriptions) - self.state["mean"]
        return (centred / self.state["scale"]).astype(np.float32)
