"""One Gaussian over a sound's MFCCs: the baseline of Seyerlehner et al. (2008)."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip, frames
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.dsp.filterbanks import cosine_basis, mel_filters
from soundbrowser.features.dsp.levels import unit_peak
from soundbrowser.features.dsp.spectra import covariance, hann, in_batches, magnitudes

RATE = 22_050
FRAME = 512
HOP = 256
MEL_BANDS = 36
ORDERS = 20

UPPER = np.triu_indices(ORDERS)
"""The rows and columns of a covariance matrix that a description holds, in order."""

_FLOOR = 1e-9
_QUIET = 1e-6
"""Frames 60 dB under the loudest are left out, so that padding does not count."""


def mfccs(samples: Floats) -> Floats:
    """(frames, ORDERS) coefficients c0…c19 of mel band levels in dB from the sound's peak."""
    filters = mel_filters(MEL_BANDS, size=FRAME, rate=RATE, low=20, high=RATE / 2)
    # The padding puts a one-shot's attack in the middle of a window, not under its edge.
    framed = frames(np.pad(unit_peak(samples)[0], FRAME // 2), size=FRAME, hop=HOP)
    bands = in_batches(lambda some: magnitudes(some, hann(FRAME)) ** 2 @ filters, framed)
    power = bands.sum(1)
    levels = 10 * np.log10(np.maximum(bands[power >= _QUIET * power.max()], _FLOOR))
    return levels @ cosine_basis(MEL_BANDS, first=0, last=ORDERS - 1)


def gaussian(clip: Clip) -> Floats:
    """The MFCCs' 20 means, then the 210 covariances on and above the diagonal."""
    values = mfccs(clip.at(RATE)).astype(np.float64)
    return np.concatenate([values.mean(0), covariance(values)[UPPER]])


GAUSSIAN = Extractor(
    key="gaussian",
    version=1,
    names=(
        *(f"mfcc{order} mean" for order in range(ORDERS)),
        *(f"mfcc{row} mfcc{column} covariance" for row, column in zip(*UPPER, strict=True)),
    ),
    compute=gaussian,
)


def feature_set(name: str) -> FeatureSet:
    return FeatureSet(
        name=name,
        title="Single Gaussian",
        summary="One Gaussian over a sound's MFCCs, compared by Kullback–Leibler divergence.",
        parts=(GAUSSIAN,),
        space="gaussian",
    )
