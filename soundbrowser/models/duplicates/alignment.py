"""Where a short signal lies within a long one."""

import numpy as np

from soundbrowser.arrays import Floats


def _sliding_sums(values: Floats, length: int) -> Floats:
    totals = np.r_[0, np.cumsum(values, dtype=np.float64)]
    return totals[length:] - totals[:-length]


def correlations(part: Floats, whole: Floats) -> Floats:
    """Pearson's r of `part` with the stretch of `whole` at each offset where it fits.

    Both are (time, channels), and r is taken over all values of a stretch together.
    """
    length, offsets = len(part), len(whole) - len(part) + 1
    centred = (part - part.mean()).astype(np.float32)
    if offsets < 1 or not centred.any():
        return np.zeros(max(offsets, 0))
    # Overlap-save, so that memory and the transforms' length follow the part, not the whole.
    size = 1 << max(10, (3 * length).bit_length())
    step = size - length + 1
    pattern = np.fft.rfft(centred.T, size, norm="ortho").conj() * size**0.5
    products = np.concatenate(
        [
            np.fft.irfft(
                (np.fft.rfft(whole[first : first + size].T, size, norm="ortho") * pattern).sum(0),
                size,
                norm="ortho",
            )[:step]
            for first in range(0, offsets, step)
        ]
    )[:offsets]
    sums = _sliding_sums(whole.sum(1), length)
    energy = _sliding_sums(np.einsum("ij,ij->i", whole, whole), length)
    # The floor keeps rounding in silent stretches from passing for a match.
    spread = np.maximum(energy - sums**2 / part.size, 1e-9 * energy.max() + 1e-30)
    return products / np.sqrt(spread) / np.linalg.norm(centred)


def best_offsets(scores: Floats, count: int, *, apart: int) -> list[int]:
    """The places of the highest scores, best first, at least `apart` from each other."""
    left = scores.astype(np.float64)
    places: list[int] = []
    while len(places) < count and len(left) and np.isfinite(left.max()):
        places.append(int(left.argmax()))
        left[max(0, places[-1] - apart + 1) : places[-1] + apart] = -np.inf
    return places
