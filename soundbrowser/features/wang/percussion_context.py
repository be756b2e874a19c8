"""Each frame's measures beside those of its note or hit, and of its surroundings.

The tail of a drum and the tail of a plucked string look alike; how they began tells them apart.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.wang.percussion_frames import measure, shifted

_BEFORE, _AFTER = 64, 24
"""An event is followed for at most this many frames back and ahead."""
_NEAR = 10
_ONSET_DECIBELS = 3.0
REACH = _BEFORE + 16

_TEXTURE = tuple(
    f"{name} {band}"
    for band in ("below 500 Hz", "0.5–2 kHz", "2–7 kHz")
    for name in ("peak contrast", "stability")
)
_PARTIALS = tuple(
    f"{name} ({which})"
    for which in ("low", "all")
    for name in (
        "partial count",
        "strongest partial",
        "share in partials",
        "harmonicity",
        "harmonic support",
        "semitone fit",
        "semitone support",
    )
)
_MEASURES = (
    *_TEXTURE,
    *_PARTIALS,
    *("centroid", "spread", "brightness", "flatness", "flux", "crest", "onset", "roughness"),
)
_ENVELOPE = (
    "decay since the peak",
    "rise to come",
    "frames since the onset",
    "attack",
    "early decay",
    "early glide",
    "level change before",
    "level change after",
)
_SPANS = ("now", "in the event", "just before", "just after")
NAMES = (*(f"{name}, {span}" for span in _SPANS for name in _MEASURES), *_ENVELOPE)


def describe(samples: Floats) -> Floats:
    """(frames, NAMES). Means over a span are weighted by the frames' amplitudes."""
    measures, bands = measure(samples)
    energy = bands.sum(1, dtype=np.float64) + 1e-30
    level = 10 * np.log10(energy)
    onset = _onset_strength(bands)
    bend = _change(level, -1) + _change(level, 1)
    measures |= {"onset": onset, "roughness": np.log1p(np.abs(bend))}
    now = np.column_stack([measures[name] for name in _MEASURES])

    index = np.arange(len(now))
    start, end = _events(onset, level)
    weights = np.sqrt(energy)[:, None]
    sums = np.cumsum(np.pad(np.hstack([now * weights, weights]), ((1, 0), (0, 0))), axis=0)

    def mean(first: Ints, stop: Ints) -> Floats:
        total = sums[np.minimum(stop, len(now))] - sums[np.maximum(first, 0)]
        return total[:, :-1] / np.maximum(total[:, -1:], 1e-30)

    def after_start(values: Floats, count: int) -> Floats:
        return values[np.minimum(start + count, len(now) - 1)]

    envelope = (
        np.minimum(_running_max(level, _BEFORE, 0) - level, 60),
        np.minimum(_running_max(level, 0, _NEAR) - level, 60),
        index - start,
        _running_max(onset, 0, 1)[start],
        np.clip(after_start(level, 1) - after_start(level, 6), -40, 40),
        after_start(measures["centroid"], 5) - after_start(measures["centroid"], 1),
        -_change(level, -5),
        _change(level, 5),
    )
    spans = (mean(start, end), mean(index - _NEAR, index + 1), mean(index, index + _NEAR + 1))
    return np.column_stack([now, *spans, *envelope]).astype(np.float32)


def _change(level: Floats, frames: int) -> Floats:
    return np.clip(shifted(level, frames, -300) - level, -40, 40)


def _running_max(values: Floats, before: int, after: int) -> Floats:
    padded = np.pad(values, (before, after), mode="edge")
    return sliding_window_view(padded, before + after + 1).max(1)


def _onset_strength(bands: Floats) -> Floats:
    """The mean rise in dB of the bands over their recent past, ignoring those 40 dB down."""
    past = np.maximum(shifted(bands, -2), shifted(bands, -3))
    floor = 1e-4 * bands.max(1, keepdims=True) + 1e-30
    return np.maximum(10 * np.log10((bands + floor) / (past + floor)), 0).mean(1)


def _events(onset: Floats, level: Floats) -> tuple[Ints, Ints]:
    """The first frame and the end of each frame's event: from one onset or cut to the next."""
    index = np.arange(len(onset))
    struck = onset > _ONSET_DECIBELS
    cut = shifted(level, -2, -300) - level > 20
    begins = (struck & ~shifted(struck, -1)) | (cut & ~shifted(cut, -1))
    start = np.maximum.accumulate(np.where(begins, index, 0))
    next_begins = np.where(shifted(begins, 1), index + 1, len(onset))
    end = np.minimum.accumulate(next_begins[::-1])[::-1]
    return np.maximum(start, index - _BEFORE), np.minimum(end, index + _AFTER)
