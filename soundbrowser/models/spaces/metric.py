"""The learned metric: discount the ways in which classmates differ, stress those between classes.

With standardised features z, total covariance T, within-class covariance W and between-class
covariance B, a sound's point is z · S^−½ · G, reduced to its principal axes, at unit length:

    S = W + T/2, scaled to a mean variance of 1 to 5 (more for more sounds), plus the identity
    G = √(1 + 3·min(λ, 1)) along each axis of S^−½ B S^−½ with eigenvalue λ

The terms T/2 and the identity keep it from trusting features that merely happen to be steady in
the few recordings of a class. G is at most 2, so the detail inside a class survives.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import ASPECTS, FeatureSet
from soundbrowser.models.maths.principal_axes import principal_axes
from soundbrowser.models.spaces.mixed_classes import without_mixed_classes
from soundbrowser.models.spaces.part_weights import earned_weights
from soundbrowser.models.spaces.space import UNLABELLED, Space, mean_rows, spread
from soundbrowser.progress import Progress, silent

DIMENSIONS = 192
ASPECT_DIMENSIONS = 24

_LIMIT = 3.0
"""Standard scores are squashed to within this, so that no one feature decides a match."""
_WORKING_DIMENSIONS = 512
_TOTAL_SHARE = 0.5
_BOOST = 3.0
_UNLABELLED_WHITENING = 0.1
"""Without classes, only the strongest axes are damped: many features measure much the same."""
_FEW_SOUNDS = 300
_MOST_STRENGTH = 5.0
_HALF_TRUST_SOUNDS = 10
_MEANINGFUL_SHARE = 0.05
"""Classes that explain less of the variance than this, beyond chance, count for less."""

_STAGE = "Learning the metric"


class LearnedSpace(Space):
    """Works with any labels or none: the less they say, the nearer it stays to standardising.

    Options: `part_weights`, one factor per part of the feature set, and `aspect_emphasis`, factors
    by feature name that apply to `aspect_points` alone.
    """

    supervised = True
    fit_limit = 30_000

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        progress(_STAGE, 0, 3)
        values, labels = mean_rows(descriptions), np.asarray(labels)
        state = {
            "mean": values.mean(0, dtype=np.float64).astype(np.float32),
            "scale": spread(values).astype(np.float32),
        }
        scores = _squashed(values, state["mean"], state["scale"])
        state["centre"] = scores.mean(0, dtype=np.float64).astype(np.float32)
        scores -= state["centre"]
        labels = without_mixed_classes(scores, labels)
        state |= _aspect_state(features, scores)
        progress(_STAGE, 1, 3)
        gains = _part_gains(features, scores, labels)
        scores *= gains
        variances, axes = principal_axes(scores, _WORKING_DIMENSIONS)
        progress(_STAGE, 2, 3)
        classes = _class_scatter(scores @ axes, labels)
        metric = _metric(variances, classes, len(scores), width=len(features.parts[0].names))
        kept = np.linalg.eigh((metric.T * variances) @ metric)[1][:, ::-1][:, :DIMENSIONS]
        state["projection"] = gains[:, None] * (axes @ (metric @ kept).astype(np.float32))
        return cls(features, state)

    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        return self.points_and_lengths(descriptions)[0]

    def points_and_lengths(self, descriptions: Sequence[Floats]) -> tuple[Floats, Floats]:
        """Also each point's length before it was made 1: how unusual the sound is."""
        points = self._scores(descriptions) @ self.state["projection"]
        lengths = np.maximum(np.sqrt(np.einsum("ij,ij->i", points, points)), 1e-12)
        return points / lengths[:, None], lengths

    @property
    def aspect_slices(self) -> dict[str, slice]:
        """Each aspect's columns in `aspect_points`."""
        borders = pairwise(self.state["aspect_borders"].astype(int).tolist())
        return {a: slice(i, j) for a, (i, j) in zip(ASPECTS, borders, strict=True) if i < j}

    def aspect_points(self, descriptions: Sequence[Floats]) -> Floats:
        """Coordinates that ignore the labels, grouped by aspect.

        In each aspect, the mean squared distance between two training sounds is 1.
        """
        return self._scores(descriptions) @ self.state["aspect_projection"]

    def _scores(self, descriptions: Sequence[Floats]) -> Floats:
        values = mean_rows(descriptions).reshape(-1, len(self.state["mean"]))
        return _squashed(values, self.state["mean"], self.state["scale"]) - self.state["centre"]


def _squashed(values: Floats, mean: Floats, scale: Floats) -> Floats:
    scores = np.subtract(values, mean, dtype=np.float32)
    scores /= scale * np.float32(_LIMIT)
    np.tanh(scores, out=scores)
    scores *= _LIMIT
    return scores


def _part_gains(features: FeatureSet, scores: Floats, labels: Ints) -> Floats:
    """Per column: gives every part the same total variance, times its weight squared."""
    widths = [len(part.names) for part in features.parts]
    given = features.options.get("part_weights", [1.0] * len(widths))
    weights = earned_weights(scores, labels, widths, given)
    totals = np.add.reduceat(np.einsum("ij,ij->j", scores, scores), np.cumsum([0, *widths[:-1]]))
    return np.repeat(weights / np.sqrt(np.maximum(totals / len(scores), 1)), widths).astype("f4")


@dataclass(frozen=True)
class _Scatter:
    within: Floats
    between: Floats
    freedom: int
    trust: float
    """From 0 to 1: whether there are enough labels, and whether they follow the sound."""


def _class_scatter(points: Floats, labels: Ints) -> _Scatter | None:
    """None unless two or more classes have two or more sounds."""
    classes, sizes = np.unique(labels[labels != UNLABELLED], return_counts=True)
    classes, sizes = classes[sizes > 1], sizes[sizes > 1]
    if len(classes) < 2:
        return None
    rows = np.flatnonzero(np.isin(labels, classes))
    members = points[rows[np.argsort(labels[rows], kind="stable")]]
    members -= members.mean(0)
    means = np.add.reduceat(members, np.cumsum(sizes) - sizes) / sizes[:, None].astype(np.float32)
    members -= np.repeat(means, sizes, axis=0)
    freedom = len(rows) - len(classes)
    within = (members.T @ members).astype(np.float64) / freedom
    between = (means.T * (sizes / len(rows))) @ means
    by_chance = np.trace(within) * (len(classes) - 1) / len(rows)
    explained = (np.trace(between) - by_chance) / (np.trace(within) + np.trace(between) + 1e-12)
    meaningful = float(np.clip(explained / _MEANINGFUL_SHARE, 0, 1))
    trust = meaningful * freedom / (freedom + _HALF_TRUST_SOUNDS)
    return _Scatter(within, between, freedom, trust)


def _metric(variances: Floats, classes: _Scatter | None, sounds: int, *, width: int) -> Floats:
    """S^−½ · G on the principal axes. Mean variances are taken over `width` dimensions."""

    def strength(covariance: Floats, count: int) -> float:
        """The more sounds a covariance rests on, the more it counts against the identity."""
        wanted = np.clip((count / _FEW_SOUNDS) ** 0.7, 1, _MOST_STRENGTH)
        return float(wanted * width / (np.trace(covariance) + 1e-12))

    total = np.diag(variances)
    plain = _UNLABELLED_WHITENING * strength(total, sounds) * total
    if classes is None:
        return np.diag((np.diag(plain) + 1) ** -0.5)
    nuisance = classes.within + _TOTAL_SHARE * total
    scale = strength(nuisance, classes.freedom)
    blend = classes.trust * scale * nuisance + (1 - classes.trust) * plain
    whiten = np.linalg.inv(np.linalg.cholesky(blend + np.eye(len(blend)))).T
    separation, axes = np.linalg.eigh(whiten.T @ (scale * classes.between) @ whiten)
    return whiten @ axes * np.sqrt(1 + _BOOST * classes.trust * np.clip(separation, 0, 1))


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
