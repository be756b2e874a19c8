"""`mfcc-mod`: thirteen MFCCs and their modulations (Breebaart, 2.1.2)."""

from functools import partial

from soundbrowser.arrays import Floats
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.breebaart import modulation
from soundbrowser.features.dsp.mfcc import mfcc
from soundbrowser.features.dsp.spectra import hann, magnitudes

COEFFICIENTS = 13
MEAN_FLOOR = 0.01
"""Keeps the rounding noise of a steady coefficient near zero from counting as modulation."""


def _describe(framed: Floats) -> Floats:
    short = modulation.subframes(framed)
    spectrum = magnitudes(short, hann(modulation.SUBFRAME))
    tracks = mfcc(spectrum, rate=modulation.RATE, count=COEFFICIENTS)
    return modulation.modulation_summary(tracks, short, floors=MEAN_FLOOR, levels=[0], signed=True)


MFCC_MOD = Extractor(
    key="mfcc-mod",
    version=3,
    names=modulation.summary_names({f"MFCC {n}": "" for n in range(COEFFICIENTS)}),
    compute=partial(modulation.describe_frames, describe=_describe),
)


def feature_set(name: str) -> FeatureSet:
    summary = "Thirteen mel-cepstral coefficients, and how fast each moves (Breebaart)."
    return FeatureSet(name, "MFCC modulation", summary, (MFCC_MOD,), per_frame=True)
