"""`pa`: roughness, loudness and sharpness (Breebaart, 2.1.3)."""

from functools import partial

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.breebaart import modulation
from soundbrowser.features.breebaart.hearing import loudness_and_sharpness, roughness


def _describe(framed: Floats) -> Floats:
    rough = roughness(framed)
    short = modulation.subframes(framed)
    tracks = loudness_and_sharpness(short)
    summary = modulation.modulation_summary(tracks, short, floors=0.01, levels=[0])
    return np.column_stack([rough.mean(1), rough.std(1), summary])


PA = Extractor(
    key="pa",
    version=3,
    names=(
        "Roughness, mean (asper)",
        "Roughness, spread (asper)",
        *modulation.summary_names({"Loudness": "sone", "Sharpness": "acum"}),
    ),
    compute=partial(modulation.describe_frames, describe=_describe),
)


def feature_set(name: str) -> FeatureSet:
    summary = "How rough, loud and sharp a sound is to the ear, and how those move (Breebaart)."
    return FeatureSet(name, "Psychoacoustic", summary, (PA,), per_frame=True)
