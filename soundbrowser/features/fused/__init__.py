"""`fused`, the default: the other families' ideas, computed from two shared spectrograms."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.fused import envelope, pitch, texture, timbre
from soundbrowser.features.fused.analysis import analyse

_BLOCKS = (
    *(("timbre", block) for block in timbre.BLOCKS),
    *(("pitch", block) for block in pitch.BLOCKS),
    *(("envelope", block) for block in envelope.BLOCKS),
    *(("texture", block) for block in texture.BLOCKS),
)


def describe(clip: Clip) -> Floats:
    """One row of values that ignore the clip's level and the silence around it."""
    sound = analyse(clip)
    return np.concatenate([block.compute(sound) for _, block in _BLOCKS])


FUSED = Extractor(
    key="fused",
    version=1,
    names=tuple(name for _, block in _BLOCKS for name in block.names),
    compute=describe,
    aspects=tuple(aspect for aspect, block in _BLOCKS for _ in block.names),
)


def feature_set(name: str) -> FeatureSet:
    return FeatureSet(
        name="fused",
        title="Fused",
        summary="Timbre, pitch, envelope and texture together, weighed to suit your classes.",
        parts=(FUSED,),
        space="learned",
        windowed=True,
    )
