"""`fused`, the default: the other families' ideas, all taken from three shared spectrograms."""

from collections.abc import Sequence

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.fused import envelope, pitch, texture, timbre
from soundbrowser.features.fused.analysis import analyses
from soundbrowser.features.fused.ultrasound import within_hearing

BLOCKS = (
    *(("timbre", block) for block in timbre.BLOCKS),
    *(("pitch", block) for block in pitch.BLOCKS),
    *(("envelope", block) for block in envelope.BLOCKS),
    *(("texture", block) for block in texture.BLOCKS),
)


def describe(clips: Sequence[Clip]) -> Floats:
    """A row for each clip, which ignores its level, its polarity and the silence around it."""
    rows = np.empty((len(clips), len(FUSED.names)), np.float32)
    for group, sounds in analyses([within_hearing(clip) for clip in clips]):
        rows[group] = np.concatenate([block.compute(sounds) for _, block in BLOCKS], axis=1)
    return rows


FUSED = Extractor(
    key="fused",
    version=5,
    names=tuple(name for _, block in BLOCKS for name in block.names),
    compute=lambda clip: describe([clip]),
    compute_many=describe,
    aspects=tuple(aspect for aspect, block in BLOCKS for _ in block.names),
)

ASPECT_EMPHASIS = dict.fromkeys(pitch.HEIGHTS, 3.0)
"""Someone who asks for the same pitch means its height, far more than its clarity or its key."""


def feature_set(name: str) -> FeatureSet:
    return FeatureSet(
        name="fused",
        title="Fused",
        summary="Timbre, pitch, envelope and texture together, weighed to suit your classes.",
        parts=(FUSED,),
        space="learned",
        options={"aspect_emphasis": ASPECT_EMPHASIS},
        windowed=True,
    )
