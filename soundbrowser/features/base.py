"""What a feature family declares."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip

ASPECTS = ("timbre", "pitch", "envelope", "texture")
"""The sides of a sound that users can weigh."""


@dataclass(frozen=True)
class Extractor:
    """Turns a clip into a finite (rows, len(names)) array, cached by `key` and `version`.

    Raise `version` whenever the values change. An extractor that names a `pretrained` model
    gets that model's weights as the second argument of `compute`.
    """

    key: str
    version: int
    names: tuple[str, ...]
    compute: Callable[..., Floats]
    aspects: tuple[str, ...] = ()
    """One of `ASPECTS` per name, or empty. The learned space makes the sliders from them."""
    pretrained: str | None = None
    compute_many: Callable[[Sequence[Clip]], Floats] | None = None
    """A quicker way to one row for each of several clips; the same as `compute` to rounding."""

    def __call__(self, clip: Clip, weights: Mapping[str, Floats] | None = None) -> Floats:
        values = self.compute(clip, weights) if self.pretrained else self.compute(clip)
        return np.ascontiguousarray(values, dtype=np.float32).reshape(-1, len(self.names))


@dataclass(frozen=True)
class FeatureSet:
    """A way to describe sounds, and the name of the space in which they are compared.

    A sound's *description* is its parts' arrays side by side: one row for the sound, or one
    per analysis frame.
    """

    name: str
    title: str
    summary: str
    """One sentence, for a tooltip."""
    parts: tuple[Extractor, ...]
    space: str = "standard"
    """A key of `soundbrowser.models.space_types.SPACES`."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Settings for the space."""
    per_frame: bool = False
    """Whether a point is only the mean of frames, so that a classifier may learn from those."""
    windowed: bool = False
    """Whether long files are also described window by window. Needs one row per clip."""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name for part in self.parts for name in part.names)

    @property
    def pretrained(self) -> tuple[str, ...]:
        return tuple(part.pretrained for part in self.parts if part.pretrained)
