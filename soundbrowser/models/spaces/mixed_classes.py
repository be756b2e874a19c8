"""Folders such as "Unsorted" give their sounds a class that says nothing about them."""

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.spaces.space import UNLABELLED

_FEWEST_SOUNDS = 20
_LEAST_SPREAD = 0.8
_MOST_OFFSET = 0.05


def without_mixed_classes(scores: Floats, labels: Ints) -> Ints:
    """`labels`, with `UNLABELLED` for each class that looks like a random draw from the others.

    Such a class has at least 80% of the other sounds' variance, and the squared distance between
    the two means, beyond what chance gives, is under 5% of it. A metric that took it for a class
    would discount just those features that tell the real classes apart.
    """
    kept = labels.copy()
    classes, sizes = np.unique(labels[labels != UNLABELLED], return_counts=True)
    squares = np.einsum("ij,ij->i", scores, scores).astype(np.float64)
    total = scores.sum(0, dtype=np.float64)
    for label, size in zip(classes, sizes, strict=True):
        others = len(labels) - size
        if min(size, others) < _FEWEST_SOUNDS:
            continue
        members = labels == label
        own = scores[members].mean(0, dtype=np.float64)
        rest = (total - size * own) / others
        own_variance = squares[members].mean() - own @ own
        rest_variance = squares[~members].mean() - rest @ rest
        offset = np.square(own - rest).sum() - own_variance / size - rest_variance / others
        if own_variance >= _LEAST_SPREAD * rest_variance and offset < _MOST_OFFSET * rest_variance:
            kept[members] = UNLABELLED
    return kept
