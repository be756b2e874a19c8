"""`deep` and `deep-max`: `fused`, joined with what a pretrained speech encoder hears."""

from collections.abc import Mapping

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.features import fused
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.deep.whisper import encode
from soundbrowser.features.deep.whisper_mel import RATE, log_mel
from soundbrowser.features.deep.whisper_weights import SIZES
from soundbrowser.features.dsp.levels import unit_peak

PIECE_SECONDS = 6.0
"""Attention's cost grows with the square of the length, so longer sounds are taken in pieces."""
MOST_PIECES = 5

_SILENCE = 1e-3
"""Of the peak: −60 dB."""
_TAIL_SECONDS = 0.1
_SHORTEST_SECONDS = 0.5


def pieces(clip: Clip) -> list[Floats]:
    """What the encoder hears: 16 kHz, peak at 1, no silence before, and a little after.

    A long sound is cut into equal pieces. Where those are too many, it is divided into
    `MOST_PIECES` stretches, and the loudest piece of each stands for it.
    """
    # Scaled first, so that resampling can neither overflow nor underflow.
    scaled, _ = unit_peak(clip.samples)
    samples, _ = unit_peak(Clip(scaled, clip.rate).at(RATE))
    audible = np.abs(samples) >= _SILENCE
    samples = samples[audible.argmax() : len(samples) - audible[::-1].argmax()]
    cut = np.array_split(samples, int(np.ceil(len(samples) / (PIECE_SECONDS * RATE))))
    if len(cut) > MOST_PIECES:
        energy = np.array([piece @ piece for piece in cut])
        stretches = np.array_split(np.arange(len(cut)), MOST_PIECES)
        cut = [cut[stretch[energy[stretch].argmax()]] for stretch in stretches]
    tail, shortest = round(_TAIL_SECONDS * RATE), round(_SHORTEST_SECONDS * RATE)
    return [np.pad(piece, (0, max(tail, shortest - len(piece)))) for piece in cut]


def describe(clip: Clip, weights: Mapping[str, Floats]) -> Floats:
    """The encoder's normalised states, averaged over its layers and then over time: (width,).

    A frame weighs by the fourth root of its power, so that a short hit is not drowned by the
    silence that pads it.
    """
    sums, total = [], 0.0
    for piece in pieces(clip):
        bands = log_mel(piece)
        levels = _frame_levels(bands)
        sums.append(np.mean([levels @ state for state in encode(bands, weights)], axis=0))
        total += levels.sum()
    return np.sum(sums, axis=0) / total


def _frame_levels(bands: Floats) -> Floats:
    """One per frame of the encoder, which halves the rate of `log_mel`."""
    power = (10 ** (4 * bands - 4)).sum(1)
    return np.pad(power, (0, len(power) % 2), mode="edge").reshape(-1, 2).mean(1) ** 0.25


_SETS = {
    "deep": (
        "whisper-base",
        "Deep",
        "Fused, joined with a pretrained encoder: better on field recordings and effects.",
    ),
    "deep-max": (
        "whisper-small",
        "Deep (maximum)",
        "Fused, joined with a larger pretrained encoder: four times as slow as Deep.",
    ),
}


def feature_set(name: str) -> FeatureSet:
    model, title, summary = _SETS[name]
    encoder = Extractor(
        key=model,
        version=2,
        names=tuple(f"encoder unit {unit}" for unit in range(SIZES[model].width)),
        compute=describe,
        pretrained=model,
    )
    plain = fused.feature_set("fused")
    return FeatureSet(
        name=name,
        title=title,
        summary=summary,
        parts=(*plain.parts, encoder),
        space="learned",
        options={**plain.options, "part_weights": (1.0, 0.5)},
        windowed=True,
    )
