"""Whether a class is a kind of sound, or just the place where some sounds are kept."""

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.models.maths.grouping import rows_by_label
from soundbrowser.models.spaces.space import UNLABELLED

_MOST_SPREAD = 0.9
_MOST_SPREAD_IF_MEANT = 0.985
"""For a class that the user gave: it is a place only if it looks like a random draw."""
_FEWEST_IF_MEANT = 20
_LEAST_TOLD = 0.5
_LEAST_AGREEMENT = 0.7
_TIGHT = 0.75
"""Sounds this alike belong together, whatever kinds they are taken for."""
_ALIKE = {KINDS.index("cymbal"): KINDS.index("hat")}
_VAGUE = KINDS.index("effect")


def judge_classes(points: Floats, labels: Ints, kinds: Ints, by_user: Bools) -> Ints:
    """The labels that are places. `points` have unit length, and know nothing of the labels.

    Where most of a folder's sounds have a kind, it is a place if they disagree: a kit is one,
    however alike its drums were recorded. Otherwise its spread decides: the mean squared distance
    inside it, over that from its sounds to all others.
    """
    total, places = points.sum(0, dtype=np.float64), []
    for members in rows_by_label(labels):
        size, others = len(members), len(points) - len(members)
        if size < 2 or labels[members[0]] == UNLABELLED:
            continue
        own = points[members].sum(0, dtype=np.float64)
        inside = 1 - (own @ own - size) / (size * (size - 1))
        spread = inside / max(1 - own @ (total - own) / (size * others), 1e-9) if others else 1.0
        told = kinds[members][~np.isin(kinds[members], (UNLABELLED, _VAGUE))]
        if by_user[members].mean() > 0.5:
            is_place = min(size, others) >= _FEWEST_IF_MEANT and spread > _MOST_SPREAD_IF_MEANT
        elif len(told) >= _LEAST_TOLD * size:
            families = np.bincount([_ALIKE.get(kind, kind) for kind in told.tolist()])
            is_place = families.max() < _LEAST_AGREEMENT * len(told) and spread > _TIGHT
        else:
            is_place = spread > _MOST_SPREAD
        if is_place:
            places.append(labels[members[0]])
    return np.array(places, np.int64)
