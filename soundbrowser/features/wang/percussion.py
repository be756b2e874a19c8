"""The two ways to describe frames as orchestra or percussion, and how to stream a long sound.

Frame `i` stands for samples `i·HOP` to `(i+1)·HOP` at `RATE`. No value depends on the level.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.filterbanks import cosine_basis, mel_filters
from soundbrowser.features.wang import percussion_context
from soundbrowser.features.wang.percussion_frames import HOP, RATE, frame_levels, power_spectra

MEL_FILTERS = 26
PAPER_ORDERS = (11, 12, 13)
CHUNK_FRAMES = 1024


@dataclass(frozen=True)
class FrameFeatures:
    names: tuple[str, ...]
    compute: Callable[[Floats], Floats]
    """Samples at `RATE` to (frames, names)."""
    reach: int
    """A frame's values depend on this many frames to either side, at most."""
    version: int
    """Stored with a model. Users keep theirs, so give changed values a new kind, not a version."""


def paper_mfccs(samples: Floats) -> Floats:
    """(frames, 3): C(n) = Σ ln S(m)·cos(πn(m − ½)/M) for n = 11, 12, 13 and m = 1…M.

    S is a Hamming-windowed frame's power under mel triangles of unit area (Wang et al.,
    Algorithm 1).
    """
    filters = mel_filters(MEL_FILTERS, size=HOP, rate=RATE, low=0, high=RATE / 2)
    bands = power_spectra(samples, np.hamming(HOP)) @ (filters / filters.sum(0))
    logs = np.log(bands + 1e-12 * bands.max(1, keepdims=True) + 1e-30)
    basis = cosine_basis(MEL_FILTERS, first=PAPER_ORDERS[0], last=PAPER_ORDERS[-1])
    return (logs @ basis * (MEL_FILTERS / 2) ** 0.5).astype(np.float32)


FRAME_FEATURES = {
    "default": FrameFeatures(
        percussion_context.NAMES, percussion_context.describe, percussion_context.REACH, 1
    ),
    "paper": FrameFeatures(tuple(f"MFCC {n}" for n in PAPER_ORDERS), paper_mfccs, 0, 1),
}


def stream(blocks: Iterable[Floats], features: FrameFeatures) -> Iterator[tuple[Floats, Floats]]:
    """(values, levels in dBFS) for run after run of frames, as if computed on the whole sound."""
    margin, chunk = features.reach * HOP, CHUNK_FRAMES * HOP
    held = np.zeros(0, np.float32)
    done = 0  # Samples at the start of `held` that are only there as context.

    def described(end: int) -> tuple[Floats, Floats]:
        values = features.compute(held[: end + margin])
        levels = frame_levels(held[done:end])
        return values[done // HOP :][: len(levels)], levels

    for block in blocks:
        held = np.concatenate([held, block])
        while len(held) >= done + chunk + margin:
            yield described(done + chunk)
            held, done = held[done + chunk - margin :], margin
    if len(held) > done:
        yield described(len(held))
