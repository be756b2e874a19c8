"""The two ways to describe frames as orchestra or percussion, and how to stream a long sound.

Frames last 32 ms at any rate, and do not overlap. No value depends on the level.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.errors import UserError
from soundbrowser.features.dsp.filterbanks import cosine_basis, mel_filters
from soundbrowser.features.wang import percussion_context
from soundbrowser.features.wang.percussion_frames import RATE, frame_levels, hop_at, power_spectra

MEL_FILTERS = 26
PAPER_RATES = (RATE, 48_000)
CHUNK_FRAMES = 1024


@dataclass(frozen=True)
class FrameFeatures:
    """Users keep their models, so changed values need a new kind of model."""

    names: tuple[str, ...]
    compute: Callable[[Floats], Floats]
    """Samples at `rate` to (frames, names)."""
    reach: int
    """A frame's values depend on this many frames to either side, at most."""
    rate: int = RATE


@dataclass(frozen=True)
class Cepstra:
    """Which MFCCs a model of the paper's kind hears."""

    first: int = 11
    last: int = 13
    rate: int = RATE

    def __post_init__(self) -> None:
        if not 1 <= self.first <= self.last < MEL_FILTERS:
            raise UserError(
                f"MFCC orders run upwards from 1 to {MEL_FILTERS - 1}, not from {self.first} to "
                f"{self.last}."
            )
        if self.rate not in PAPER_RATES:
            rates = " or ".join(map(str, PAPER_RATES))
            raise UserError(f"The paper's model listens at {rates} Hz, not {self.rate}.")

    @property
    def orders(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def features(self) -> FrameFeatures:
        return FrameFeatures(tuple(f"MFCC {n}" for n in self.orders), self.compute, 0, self.rate)

    def compute(self, samples: Floats) -> Floats:
        """(frames, orders): C(n) = Σ ln S(m)·cos(πn(m − ½)/M) over m = 1…M.

        S is a Hamming-windowed frame's power under mel triangles of unit area (Wang et al.,
        Algorithm 1).
        """
        size = hop_at(self.rate)
        filters = mel_filters(MEL_FILTERS, size=size, rate=self.rate, low=0, high=self.rate / 2)
        bands = power_spectra(samples, np.hamming(size), size) @ (filters / filters.sum(0))
        logs = np.log(bands + 1e-12 * bands.max(1, keepdims=True) + 1e-30)
        basis = cosine_basis(MEL_FILTERS, first=self.first, last=self.last)
        return (logs @ basis * (MEL_FILTERS / 2) ** 0.5).astype(np.float32)


DEFAULT_FEATURES = FrameFeatures(
    percussion_context.NAMES, percussion_context.describe, percussion_context.REACH
)


def stream(blocks: Iterable[Floats], features: FrameFeatures) -> Iterator[tuple[Floats, Floats]]:
    """(values, levels in dBFS) for run after run of frames, as if computed on the whole sound."""
    hop = hop_at(features.rate)
    margin, chunk = features.reach * hop, CHUNK_FRAMES * hop
    held = np.zeros(0, np.float32)
    done = 0  # Samples at the start of `held` that are only there as context.

    def described(end: int) -> tuple[Floats, Floats]:
        values = features.compute(held[: end + margin])
        levels = frame_levels(held[done:end], hop)
        return values[done // hop :][: len(levels)], levels

    for block in blocks:
        held = np.concatenate([held, block])
        while len(held) >= done + chunk + margin:
            yield described(done + chunk)
            held, done = held[done + chunk - margin :], margin
    if len(held) > done:
        yield described(len(held))
