"""A likeness that means the same in every library.

A library's distances are stretched to suit it, so two kicks are far apart among kicks. The shipped
network's scales are fixed. A curve says how alike, on those, its sounds are at each distance.
"""

from collections.abc import Callable, Sequence

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.models.kinds import network
from soundbrowser.models.kinds.teaching import roots
from soundbrowser.models.spaces.space import unit_rows

_MOST_SOUNDS = 400
_STEP = 0.1


def fixed_likeness(values: Floats) -> Floats:
    """(sounds, sounds): the cosine of their standard scores, less as far as their kinds differ."""
    model = network.shipped()
    scores, kinds = unit_rows(model.scores(values)), roots(model.chances(values)[0])
    return (scores @ scores.T).clip(0, 1) * (1 + kinds @ kinds.T) / 2


def likeness_curve(values: Floats, transform: Callable[[Sequence[Floats]], Floats]) -> Floats:
    """Two rows: rising distances from 0, and the falling likeness at each."""
    # Runs of neighbouring files, or a large library's sample would hold no close pairs.
    runs = np.arange(len(values)) // 8
    values = values[runs % (1 + len(values) // _MOST_SOUNDS) == 0]
    points, pairs = transform(list(values[:, None])), np.triu_indices(len(values), 1)
    distances = np.sqrt(np.maximum(2 - 2 * points @ points.T, 0))[pairs]
    steps = np.ceil(distances / _STEP).astype(int)
    counts = np.bincount(steps)
    curve = np.array(
        [np.bincount(steps, each) for each in (distances, fixed_likeness(values)[pairs])]
    )
    curve = np.c_[(0, 1), curve[:, counts > 0] / counts[counts > 0]]
    curve[1] = np.minimum.accumulate(curve[1])
    return curve
