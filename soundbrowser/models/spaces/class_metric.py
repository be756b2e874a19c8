"""Discounts the ways in which classmates differ, and stresses those between classes.

With total covariance T, within-class covariance W and between-class covariance B, the map is
S^−½ · G:

    S = W + sT, scaled to a mean variance of 1 to 5 (more for more sounds), plus the identity
    G = √(1 + b·min(λ, 1)) along each axis of S^−½ B S^−½ with eigenvalue λ

The terms sT and the identity keep it from trusting features that merely happen to be steady in the
few recordings of a class. G is bounded, so the detail inside a class survives.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.maths.grouping import places_in_class, sample_by_class
from soundbrowser.models.spaces.space import UNLABELLED, unit_rows


class Strength(NamedTuple):
    total_share: float
    """s"""
    boost: float
    """b"""


STRENGTHS = (Strength(0.5, 3), Strength(0.1, 3), Strength(0.1, 15))
"""The mildest first."""

_UNLABELLED_WHITENING = 0.1
"""Without classes, only the strongest axes are damped: many features measure much the same."""
_FEW_SOUNDS = 300
_MOST_STRENGTH = 5.0
_HALF_TRUST_SOUNDS = 10
_MEANINGFUL_SHARE = 0.05
"""Classes that explain less of the variance than this, beyond chance, count for less."""

_FOLDS = 3
_TRIED_SOUNDS, _TRIED_AXES, _TRIED_MATCHES = 1500, 128, 5
_STANDARD_ERRORS = 2


def class_metric(
    points: Floats, variances: Floats, labels: Ints, strength: Strength, *, width: int
) -> Floats:
    """For `points` on their principal axes. It is symmetric, so two of them can be blended."""
    metric = _metric(variances, _class_scatter(points, labels), strength, len(points), width)
    squares, axes = np.linalg.eigh(metric @ metric.T)
    return (axes * np.sqrt(squares.clip(0))) @ axes.T


def plain_scales(variances: Floats, sounds: int, *, width: int) -> Floats:
    """The metric with no classes: a factor for each principal axis."""
    return (_plain(variances, sounds, width) + 1) ** -0.5


def earned_strength(points: Floats, variances: Floats, labels: Ints, *, width: int) -> Strength:
    """The mildest, unless another clearly finds more classmates for sounds that it never saw."""
    rows = np.flatnonzero(labels != UNLABELLED)
    rows = np.sort(rows[sample_by_class(labels[rows], _TRIED_SOUNDS)])
    if len(rows) < _FOLDS * _HALF_TRUST_SOUNDS:
        return STRENGTHS[0]
    points, labels = points[rows, :_TRIED_AXES], labels[rows]
    # In runs: neighbouring files are often takes of one recording.
    places, sizes = places_in_class(labels)
    folds = (places * _FOLDS // sizes + labels) % _FOLDS
    found = np.zeros((len(STRENGTHS), len(rows)))
    for fold in np.unique(folds):
        tried = folds == fold
        if not (classes := _class_scatter(points[~tried], labels[~tried])):
            continue
        for hits, strength in zip(found, STRENGTHS, strict=True):
            metric = _metric(variances[:_TRIED_AXES], classes, strength, len(rows), width)
            mapped = unit_rows(points @ metric.astype(np.float32))
            nearest = np.argsort(-mapped[tried] @ mapped[~tried].T, axis=1)[:, :_TRIED_MATCHES]
            hits[tried] = (labels[~tried][nearest] == labels[tried, None]).mean(1)
    gains = found - found[0]
    assured = gains.mean(1) - _STANDARD_ERRORS * gains.std(1) / np.sqrt(len(rows))
    return STRENGTHS[int(assured.argmax())]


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


def _scale(trace: float, count: int, width: int) -> float:
    """The more sounds a covariance rests on, the more it counts against the identity.

    Mean variances are taken over `width` dimensions.
    """
    return float(np.clip((count / _FEW_SOUNDS) ** 0.7, 1, _MOST_STRENGTH) * width / (trace + 1e-12))


def _plain(variances: Floats, sounds: int, width: int) -> Floats:
    return _UNLABELLED_WHITENING * _scale(variances.sum(), sounds, width) * variances


def _metric(
    variances: Floats, classes: _Scatter | None, strength: Strength, sounds: int, width: int
) -> Floats:
    if classes is None:
        return np.diag(plain_scales(variances, sounds, width=width))
    nuisance = classes.within + strength.total_share * np.diag(variances)
    scale = _scale(np.trace(nuisance), classes.freedom, width)
    plain = np.diag(_plain(variances, sounds, width))
    blend = classes.trust * scale * nuisance + (1 - classes.trust) * plain
    whiten = np.linalg.inv(np.linalg.cholesky(blend + np.eye(len(blend)))).T
    separation, axes = np.linalg.eigh(whiten.T @ (scale * classes.between) @ whiten)
    return whiten @ axes * np.sqrt(1 + strength.boost * classes.trust * np.clip(separation, 0, 1))
