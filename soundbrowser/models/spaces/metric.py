"""The learned space: a metric from the classes that follow the sound, and one from the kinds.

A point has unit length and two parts. The first is the standardised features under the classes'
metric, which gives way to the kinds' metric as far as the sound is a drum. The second is the roots
of its chances of being each kind. Both come from the sound alone: names teach, but place nothing.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Self

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.features.base import ASPECTS, FeatureSet
from soundbrowser.models.kinds import teaching
from soundbrowser.models.kinds.likeness import likeness_curve
from soundbrowser.models.kinds.places import judge_classes
from soundbrowser.models.kinds.teaching import Listening, Stated
from soundbrowser.models.maths.principal_axes import principal_axes
from soundbrowser.models.spaces.class_metric import (
    STRENGTHS,
    class_metric,
    earned_strength,
    plain_scales,
)
from soundbrowser.models.spaces.part_weights import earned_weights
from soundbrowser.models.spaces.space import (
    UNLABELLED,
    Placed,
    Space,
    mean_rows,
    spread,
    squashed,
    unit_rows,
)
from soundbrowser.progress import Progress, silent

DIMENSIONS = 192
ASPECT_DIMENSIONS = 24

_WORKING_DIMENSIONS = 512
_SORTED_SHARE = 0.8
_STAGE = "Learning the metric"


class LearnedSpace(Space):
    """Works with any labels or none: the less they say, the nearer it stays to standardising.

    Options: `part_weights`, one factor per part of the feature set, and `aspect_emphasis`, factors
    by feature name that apply to the aspects alone.
    """

    supervised = True
    short_lines = True
    fit_limit = 30_000
    version = 2
    is_bold = True
    """Whether it uses kinds, and trusts the classes as far as they earn it."""

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
        stated: Stated | None = None,
    ) -> Self:
        """With no `stated`, the classes are the user's question, and get the benefit of doubt."""
        progress(_STAGE, 0, 3)
        values, labels = mean_rows(descriptions), np.asarray(labels)
        stated = stated or Stated.nothing(len(values))
        state = {
            "mean": values.mean(0, dtype=np.float64).astype(np.float32),
            "scale": spread(values).astype(np.float32),
        }
        scores = squashed(values, state["mean"], state["scale"])
        state["centre"] = scores.mean(0, dtype=np.float64).astype(np.float32)
        scores -= state["centre"]
        state |= _aspect_state(features, scores)
        kinds = drums = np.full(len(values), UNLABELLED)
        if hears_kinds := cls.is_bold and features.parts[0].key == "fused":
            state |= teaching.teach(values, scores, stated)
            kinds, drums = teaching.labels(state, values, scores, stated)
        progress(_STAGE, 1, 3)

        width = len(features.parts[0].names)
        variances, axes = principal_axes(scores[:, :width], _WORKING_DIMENSIONS)
        points = scores[:, :width] @ axes
        plain = points * plain_scales(variances, len(points), width=width).astype(np.float32)
        state["heard_places"] = judge_classes(unit_rows(plain), labels, kinds, stated.by_user)
        places = {**dict.fromkeys(state["heard_places"].tolist(), True), **stated.places}
        state["places"] = np.array([label for label in places if places[label]], np.int64)
        labels = np.where(np.isin(labels, state["places"]), UNLABELLED, labels)

        gains = _part_gains(features, scores, labels)
        if len(features.parts) > 1:
            variances, axes = principal_axes(scores * gains, _WORKING_DIMENSIONS)
            points = scores @ (axes := gains[:, None] * axes)
        progress(_STAGE, 2, 3)
        strength = (
            earned_strength(points, variances, labels, width=width) if cls.is_bold else STRENGTHS[0]
        )
        metrics = {"projection": class_metric(points, variances, labels, strength, width=width)}
        if (joined := _with_drums(labels, drums, stated.by_user)) is not None:
            metrics["drum_projection"] = class_metric(
                points, variances, joined, STRENGTHS[0], width=width
            )
        spreads = [(metric * variances) @ metric for metric in metrics.values()]
        shared = sum(each / (np.trace(each) + 1e-12) for each in spreads)
        kept = np.linalg.eigh(shared)[1][:, ::-1][:, : DIMENSIONS - hears_kinds * teaching.COLUMNS]
        state |= {name: axes @ (each @ kept).astype(np.float32) for name, each in metrics.items()}
        space = cls(features, state)
        if hears_kinds:
            space.state["likeness"] = likeness_curve(values, space.transform)
        return space

    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        values, scores = self._scores(descriptions)
        return self._points(scores, Listening(values, scores) if self.hears_kinds else None)

    def place(self, descriptions: Sequence[Floats]) -> Placed:
        values, scores = self._scores(descriptions)
        heard = Listening(values, scores) if self.hears_kinds else None
        kinds = teaching.told(self.state, heard) if heard else None
        return Placed(self._points(scores, heard), scores @ self.state["aspect_projection"], kinds)

    def _points(self, scores: Floats, heard: Listening | None) -> Floats:
        points = unit_rows(scores @ self.state["projection"])
        if not heard:
            return points
        drumness, columns = teaching.coordinates(self.state, heard)
        if "drum_projection" in self.state:
            points += drumness[:, None] * (
                unit_rows(scores @ self.state["drum_projection"]) - points
            )
        return unit_rows(np.hstack([unit_rows(points), columns]))

    def lengths(self, descriptions: Sequence[Floats]) -> Floats:
        """How unusual each sound is."""
        return np.linalg.norm(self._scores(descriptions)[1] @ self.state["projection"], axis=1)

    @property
    def hears_kinds(self) -> bool:
        return "lessons" in self.state

    def likeness(self, distances: Floats) -> Floats | None:
        return np.interp(distances, *self.state["likeness"]) if self.hears_kinds else None

    @property
    def aspect_slices(self) -> dict[str, slice]:
        """The aspects ignore the labels."""
        borders = pairwise(self.state["aspect_borders"].astype(int).tolist())
        return {a: slice(i, j) for a, (i, j) in zip(ASPECTS, borders, strict=True) if i < j}

    def _scores(self, descriptions: Sequence[Floats]) -> tuple[Floats, Floats]:
        """The values, and the same standardised."""
        values = mean_rows(descriptions).reshape(-1, len(self.state["mean"]))
        scores = squashed(values, self.state["mean"], self.state["scale"])
        return values, scores - self.state["centre"]


def _with_drums(labels: Ints, drums: Ints, by_user: Bools) -> Ints | None:
    """`labels`, with the drums classed by kind. None if that changes nothing.

    Folders that sort nearly all the drums know better. A few do not: they are kits of one kind.
    """
    is_drum, has_class = drums != UNLABELLED, labels != UNLABELLED
    are_sorted = np.count_nonzero(is_drum & has_class) >= _SORTED_SHARE * is_drum.sum()
    by_kind = is_drum & ~(has_class & (by_user | are_sorted))
    return np.where(by_kind, labels.max() + 1 + drums, labels) if by_kind.any() else None


def _part_gains(features: FeatureSet, scores: Floats, labels: Ints) -> Floats:
    """Per column: gives every part the same total variance, times its weight squared."""
    widths = [len(part.names) for part in features.parts]
    given = features.options.get("part_weights", [1.0] * len(widths))
    weights = earned_weights(scores, labels, widths, given)
    totals = np.add.reduceat(np.einsum("ij,ij->j", scores, scores), np.cumsum([0, *widths[:-1]]))
    return np.repeat(weights / np.sqrt(np.maximum(totals / len(scores), 1)), widths).astype("f4")


def _aspect_state(features: FeatureSet, scores: Floats) -> dict[str, Floats]:
    tags = np.array(
        [tag for part in features.parts for tag in part.aspects or [""] * len(part.names)]
    )
    emphasis = features.options.get("aspect_emphasis", {})
    gains = np.array([emphasis.get(name, 1) for name in features.names], np.float32)
    blocks = []
    for aspect in ASPECTS:
        columns = np.flatnonzero(tags == aspect)
        block = np.zeros((len(tags), min(ASPECT_DIMENSIONS, len(columns))), np.float32)
        if len(columns):
            variances, axes = principal_axes(scores[:, columns] * gains[columns], ASPECT_DIMENSIONS)
            axes *= gains[columns, None]
            block[columns, : len(variances)] = axes / np.sqrt(max(2 * variances.sum(), 1e-12))
        blocks.append(block)
    return {
        "aspect_projection": np.hstack(blocks),
        "aspect_borders": np.cumsum([0, *(block.shape[1] for block in blocks)]),
    }
