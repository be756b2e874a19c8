"""How much each part of a joined description should count, judged by the training classes.

A pretrained encoder beats hand-made features on varied material and trails them on notes and
hits, so no one weight suits both. Each part is tried alone at finding classmates, and its weight
is the given one times the fifth power of its odds of success over the first part's.
"""

from collections.abc import Sequence

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.spaces.space import UNLABELLED

_NEIGHBOURS = 5
_MOST_SOUNDS = 3000
_MOST_QUERIES = 1000
_DOUBT = 25
"""Successes and failures that each part starts with, so that a few labels change little."""
_STEEPNESS = 5
_LEAST_FACTOR, _MOST_FACTOR = 1 / 3, 2.0
_DAMPING = 0.1


def earned_weights(
    scores: Floats, labels: Ints, widths: Sequence[int], weights: Sequence[float]
) -> Floats:
    """`weights`, each times ⅓ to 2. `scores` are the parts' standardised columns."""
    given = np.array(weights, np.float64)
    if len(widths) < 2:
        return given
    rows = np.random.default_rng(0).permutation(np.flatnonzero(labels != UNLABELLED))
    rows = rows[:_MOST_SOUNDS]
    if len(rows) <= _NEIGHBOURS:
        return given
    parts = np.split(scores[rows], np.cumsum(widths)[:-1], axis=1)
    odds = np.array([_odds_of_a_classmate(part, labels[rows]) for part in parts])
    return given * np.clip((odds / odds[0]) ** _STEEPNESS, _LEAST_FACTOR, _MOST_FACTOR)


def _odds_of_a_classmate(scores: Floats, labels: Ints) -> float:
    """Among each sound's nearest others, by angle, with the strongest axes damped."""
    scatter = scores.T @ scores
    scatter *= _DAMPING * len(scatter) / (np.trace(scatter) + 1e-12)
    damped = scores @ np.linalg.inv(scatter + np.eye(len(scatter), dtype=scatter.dtype))
    lengths = np.sqrt(np.maximum(np.einsum("ij,ij->i", damped, scores), 1e-12))
    similarity = damped[:_MOST_QUERIES] @ scores.T / lengths
    np.fill_diagonal(similarity, -np.inf)
    nearest = np.argpartition(similarity, -_NEIGHBOURS, axis=1)[:, -_NEIGHBOURS:]
    right = np.count_nonzero(labels[nearest] == labels[:_MOST_QUERIES, None])
    return float((right + _DOUBT) / (nearest.size - right + _DOUBT))
