"""`sll`: nine standard low-level signal properties and their modulations (Breebaart, 2.1.1)."""

from functools import partial

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.breebaart import modulation
from soundbrowser.features.breebaart.modulation import RATE, SUBFRAME, SUBFRAMES
from soundbrowser.features.dsp.pitch import autocorrelation_pitch
from soundbrowser.features.dsp.spectra import (
    bin_frequencies,
    centroid_and_bandwidth,
    hann,
    magnitudes,
)

ROLL_OFF_SHARE = 0.92
HIGHEST_PITCH = 2000

UNITS = {
    "RMS level": "",
    "Spectral centroid": "Hz",
    "Bandwidth": "Hz",
    "Zero-crossing rate": "1/s",
    "Roll-off": "Hz",
    "Band energy ratio": "",
    "Spectral change": "",
    "Pitch": "Hz",
    "Pitch strength": "",
}
FLOORS = (1e-5, 1, 1, 1, 1, 1e-3, 1e-5, 1, 1e-3)
"""For each track, the mean below which its modulation counts as none."""
LEVELS = [list(UNITS).index(track) for track in ("RMS level", "Spectral change")]


def _tracks(short: Floats) -> Floats:
    """The tracks of `UNITS` for every sub-frame.

    The band energy ratio is the share of power in the lowest quarter of the spectrum; spectral
    change is the Euclidean distance between successive magnitude spectra.
    """
    spectrum = magnitudes(short, hann(SUBFRAME))
    power, hertz = np.square(spectrum), bin_frequencies(SUBFRAME, RATE)
    below = np.cumsum(power, axis=1)
    by_frame = spectrum.reshape(-1, SUBFRAMES, len(hertz))
    change = np.linalg.norm(np.diff(by_frame, axis=1), axis=2)
    return np.column_stack(
        [
            np.sqrt(np.square(short).mean(1)),
            *centroid_and_bandwidth(power, hertz),
            np.count_nonzero(np.diff(short < 0, axis=1), axis=1) * RATE / (SUBFRAME - 1),
            hertz[np.argmax(below >= ROLL_OFF_SHARE * below[:, -1:], axis=1)],
            below[:, SUBFRAME // 8] / np.maximum(below[:, -1], 1e-30),
            np.hstack([change[:, :1], change]).ravel(),
            *autocorrelation_pitch(short, rate=RATE, highest=HIGHEST_PITCH),
        ]
    )


def _describe(framed: Floats) -> Floats:
    short = modulation.subframes(framed)
    return modulation.modulation_summary(_tracks(short), short, floors=FLOORS, levels=LEVELS)


SLL = Extractor(
    key="sll",
    version=3,
    names=modulation.summary_names(UNITS),
    compute=partial(modulation.describe_frames, describe=_describe),
)


def feature_set(name: str) -> FeatureSet:
    summary = "Level, centroid, roll-off, pitch and the like, and how fast each moves (Breebaart)."
    return FeatureSet(name, "Low-level signal", summary, (SLL,), per_frame=True)
