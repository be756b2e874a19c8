"""Lloyd's k-means with k-means++ seeding (Arthur and Vassilvitskii 2007).

scikit-learn's version can neither report progress nor be stopped, and importing it takes longer
than clustering one sound's events a thousand times.
"""

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.progress import Progress, silent

MOST_ROUNDS = 25
STAGE = "Building the codebook"
_ROWS_AT_ONCE = 4096


def k_means(
    vectors: Floats, count: int, random: np.random.Generator, progress: Progress = silent
) -> Floats:
    """(count, dimensions) centres; fewer if there are not that many different vectors."""
    mean = vectors.mean(0, dtype=np.float32)
    centred = vectors.astype(np.float32) - mean
    steps = count + MOST_ROUNDS
    centres = seeds(centred, count, random, lambda stage, done, _: progress(stage, done, steps))
    owners = np.full(len(vectors), -1)
    for done in range(MOST_ROUNDS):
        progress(STAGE, count + done, steps)
        owners, previous = nearest_centres(centred, centres), owners
        if np.array_equal(owners, previous):
            break
        order = np.argsort(owners, kind="stable")
        used, starts, sizes = np.unique(owners[order], return_index=True, return_counts=True)
        centres[used] = np.add.reduceat(centred[order], starts) / sizes[:, None]
    return centres + mean


def seeds(
    vectors: Floats, count: int, random: np.random.Generator, progress: Progress = silent
) -> Floats:
    """Draws each seed with a chance in proportion to its squared distance from those before."""
    norms = np.einsum("ij,ij->i", vectors, vectors)
    chosen = [int(random.integers(len(vectors)))]
    squared = np.full(len(vectors), np.inf)
    while len(chosen) < count:
        progress(STAGE, len(chosen), count)
        scale = norms + norms[chosen[-1]]
        to_last = scale - 2 * (vectors @ vectors[chosen[-1]])
        # What is left of a copy's distance is rounding, and must not make it a seed.
        squared = np.minimum(squared, np.where(to_last > 1e-5 * scale, to_last, 0))
        running = np.cumsum(squared)
        if running[-1] == 0:
            break
        chosen.append(int(np.searchsorted(running, random.random() * running[-1], side="right")))
    return vectors[chosen]


def nearest_centres(vectors: Floats, centres: Floats) -> Ints:
    half_norms = np.einsum("ij,ij->i", centres, centres) / 2
    return np.concatenate(
        [
            (half_norms - vectors[start : start + _ROWS_AT_ONCE] @ centres.T).argmin(1)
            for start in range(0, len(vectors), _ROWS_AT_ONCE)
        ]
    )
