"""Where a sound's attacks are, to about a millisecond."""

from bisect import bisect

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Floats

_STEP_SECONDS = 0.0015
_BURST_STEPS = 4
_MEMORY_STEPS = 20
"""Longer than a cycle of the lowest bass note, whose every edge would otherwise count."""
_LEAST_RISE = 2.0
_FLOOR = 1e-5


def find_attacks(samples: Floats, rate: int, *, gap: int) -> list[int]:
    """Frames of (n, channels) samples, at least `gap` from each other and from both ends.

    An attack is a burst with twice the energy of any just before it, in the sound or in its
    difference, which stresses the treble. Of two that are too close, the stronger stays.
    """
    step = max(1, round(_STEP_SECONDS * rate))
    steps = (len(samples) - 1) // step
    if steps <= _BURST_STEPS:
        return []
    flat, width = samples.reshape(-1), step * samples.shape[1]
    plain = flat[: steps * width]
    candidates = []
    for signal in (plain, flat[samples.shape[1] :][: len(plain)] - plain):
        rows = signal.reshape(steps, width)
        bursts = np.convolve(np.einsum("ij,ij->i", rows, rows), np.ones(_BURST_STEPS), "valid")
        bursts /= bursts.max() or 1
        past = np.pad(bursts, (_MEMORY_STEPS + _BURST_STEPS - 1, 0))
        before = sliding_window_view(past, _MEMORY_STEPS)[: len(bursts)].max(axis=1)
        rise = bursts / (before + _FLOOR)
        is_peak = (rise > _LEAST_RISE) & (rise >= np.roll(rise, 1)) & (rise >= np.roll(rise, -1))
        candidates += [(bursts[n] - before[n], int(n) * step) for n in np.flatnonzero(is_peak)]
    kept = [0, len(samples)]
    for _, frame in sorted(candidates, reverse=True):
        place = bisect(kept, frame)
        if frame - kept[place - 1] >= gap and kept[place] - frame >= gap:
            kept.insert(place, frame)
    return kept[1:-1]
