"""Places sounds on a plane so that similar ones lie together.

t-SNE (van der Maaten and Hinton 2008) arranges a sample of the sounds. Every
other sound goes beside its nearest neighbours in that sample, so the cost is linear in their
number, and a new sound moves no other.
"""

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.maths.principal_axes import principal_axes
from soundbrowser.progress import Progress, silent

SAMPLE = 4000
"""At most this many sounds are arranged by t-SNE, or consulted to place another."""

_FEWEST_FOR_TSNE = 20
_DIMENSIONS = 64
_NEIGHBOURS = 6
_EARLY_STEPS, _STEPS = 100, 250
_COARSENESS = 0.8
"""The angle under which Barnes–Hut takes a group of points for one."""
_BATCH = 512


def sample_rows(count: int) -> Ints:
    return np.sort(np.random.default_rng(0).permutation(count)[:SAMPLE])


def arrange(points: Floats, progress: Progress = silent) -> Floats:
    """(sounds, 2) positions for (sounds, dimensions) points: centred, about 1 in radius."""
    if len(points) < 2:
        return np.zeros((len(points), 2), np.float32)
    rows = sample_rows(len(points))
    mean, axes = _projection(points[rows])
    reduced = (points[rows] - mean) @ axes
    flat = np.pad(reduced, ((0, 0), (0, 2)))[:, :2]
    # Copies would otherwise sit on one spot, and t-SNE cannot start from a line.
    flat = flat + np.random.default_rng(0).normal(0, 0.01 * (flat.std() or 1), flat.shape)
    if len(rows) >= _FEWEST_FOR_TSNE and reduced.any():
        flat = _tsne(reduced, flat, progress)
    flat -= flat.mean(0)
    flat /= np.abs(flat).max()
    positions = np.zeros((len(points), 2), np.float32)
    positions[rows] = flat
    others = np.setdiff1d(np.arange(len(points)), rows, assume_unique=True)
    positions[others] = place(points, others, rows, flat, progress)
    return positions


def place(
    points: Floats, new: Ints, known: Ints, known_positions: Floats, progress: Progress = silent
) -> Floats:
    """Positions for the rows `new` of `points`, given those of one or more rows `known`."""
    positions = np.zeros((len(new), 2), np.float32)
    if not len(new):
        return positions
    chosen = sample_rows(len(known))
    spots = known_positions[chosen]
    mean, axes = _projection(points[known[chosen]])
    anchors = (points[known[chosen]] - mean) @ axes
    half_lengths = 0.5 * np.einsum("ij,ij->i", anchors, anchors)
    count = min(_NEIGHBOURS, len(anchors))
    spacing = (float(np.ptp(spots, axis=0).max()) or 1.0) / np.sqrt(len(spots))
    for start in range(0, len(new), _BATCH):
        progress("Placing sounds", start, len(new))
        batch = (points[new[start : start + _BATCH]] - mean) @ axes
        # Half the squared distance, less a term that is the same for all anchors.
        far = half_lengths - batch @ anchors.T
        nearest = np.empty((len(batch), count), np.intp)
        for rank in range(count):
            nearest[:, rank] = far.argmin(1)
            far[np.arange(len(batch)), nearest[:, rank]] = np.inf
        near = spots[nearest]
        # A plain mean would land in the void between two islands: stay on the nearest one's.
        apart = np.linalg.norm(near - near[:, :1], axis=2) / (2 * spacing)
        weights = np.exp(-(apart**2)) / np.arange(1, count + 1)
        positions[start : start + _BATCH] = np.einsum(
            "ij,ijk->ik", weights / weights.sum(1, keepdims=True), near
        )
    scatter = np.random.default_rng(len(known)).normal(0, 0.15 * spacing, positions.shape)
    return (positions + scatter).astype(np.float32)


def _projection(points: Floats) -> tuple[Floats, Floats]:
    """The mean, and the (dimensions, at most _DIMENSIONS) directions of most variance."""
    mean = points.mean(0, dtype=np.float64).astype(np.float32)
    return mean, principal_axes(points - mean, _DIMENSIONS)[1]


def _tsne(points: Floats, start: Floats, progress: Progress) -> Floats:
    progress("Arranging the map", 0, 0)
    points, start = points / points.std(), start * (1e-4 / start[:, 0].std())
    perplexity = min(25, (len(points) - 1) / 3)
    try:
        from openTSNE import TSNE
    except ImportError:  # it has no wheels for some systems
        return _slower_tsne(points, start, perplexity)

    every, done = 10, 0

    def report(*_: object) -> None:
        nonlocal done
        done += every
        progress("Arranging the map", done, _EARLY_STEPS + _STEPS)

    embedding = TSNE(
        perplexity=perplexity,
        initialization=start,
        early_exaggeration_iter=_EARLY_STEPS,
        n_iter=_STEPS,
        theta=_COARSENESS,
        neighbors="exact",
        negative_gradient_method="bh",
        callbacks=report,
        callbacks_every_iters=every,
        random_state=0,
    ).fit(points)
    return np.array(embedding)


def _slower_tsne(points: Floats, start: Floats, perplexity: float) -> Floats:
    """Scikit-learn's, which reports no progress and always takes 250 early steps."""
    from sklearn.manifold import TSNE

    tsne = TSNE(
        perplexity=perplexity, init=start, max_iter=250 + _STEPS, angle=_COARSENESS, random_state=0
    )
    return np.array(tsne.fit_transform(points))
