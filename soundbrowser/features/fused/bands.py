"""The sample rate, frame sizes and frequency bands of the fused features."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.spectra import bin_frequencies

RATE = 22_050
TOP_HZ = 10_300
"""Resamplers differ above this."""

BRIEF, BRIEF_HOP = 128, 48
"""6 ms frames, for attacks, grain and roughness."""
MEDIUM, MEDIUM_HOP = 512, 256
"""23 ms frames, for the spectral envelope and its movement."""
LONG, LONG_HOP = 2048, 1024
"""93 ms frames, which resolve partials."""

MEL_BANDS = 48
MEL_EDGES = 400 * (np.geomspace(1 + 10 / 400, 1 + TOP_HZ / 400, MEL_BANDS + 2) - 1)
"""Evenly spaced in log(1 + f / 400 Hz): finer in the bass than the usual 700 Hz scale."""

BRIEF_EDGES = (0, 500, 1400, 3600, TOP_HZ)
CONTRAST_EDGES = (20, 330, 704, 1256, 2303, 4729, TOP_HZ)
"""The bands of Akkermans et al. (2009), equation 8."""


def band_sums(edges: Sequence[float], size: int) -> Floats:
    """(bins, bands): adds up the bins between neighbouring edges."""
    hertz = bin_frequencies(size, RATE)
    columns = [(hertz >= low) & (hertz < high) for low, high in pairwise(edges)]
    return np.stack(columns, axis=1).astype(np.float32)


def band_bins(edges: Sequence[float], size: int) -> list[slice]:
    return [slice(*pair) for pair in pairwise(bin_frequencies(size, RATE).searchsorted(edges))]


def group_means(columns: int, groups: int) -> Floats:
    """(columns, groups): averages runs of neighbouring columns."""
    member = (np.arange(columns)[:, None] * groups // columns == np.arange(groups)).astype("f4")
    return member / member.sum(0)


def band_names(edges: Sequence[float]) -> list[str]:
    return [f"{low:.0f}–{high:.0f} Hz" for low, high in pairwise(edges)]


def mel_group_names(groups: int) -> list[str]:
    borders = (MEL_EDGES[1:] + MEL_EDGES[:-1]) / 2
    return band_names(np.round(borders[:: MEL_BANDS // groups], -1).tolist())
