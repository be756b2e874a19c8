"""Event vectors: a sound's spectra at its strongest onsets (Seyerlehner et al. 2008, 3.2)."""

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.audio.clip import Clip
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.dsp.levels import unit_peak
from soundbrowser.features.seyerlehner import cent_bands
from soundbrowser.features.seyerlehner.cent_bands import FRAME, HOP, WINDOW

EVENTS_PER_SOUND = 80
CENTRES_PER_SOUND = 10
CODEWORDS = 256

_QUIET = 1e-6
"""A frame 60 dB under the loudest is no event, or padding would make short sounds all alike."""


def audible_frames(framed: Floats) -> Bools:
    power = np.einsum("ij,ij,j->i", framed, framed, WINDOW**2)
    return power > _QUIET * power.max()


def onset_frames(framed: Floats, count: int) -> Ints:
    """Up to `count` frames whose power rose from the hop before, the steepest first.

    A sound that only dies away has few. Silence has its first frame, so that none is without.
    """
    middle = framed[:, (FRAME - HOP) // 2 : (FRAME + HOP) // 2]
    rise = np.diff(np.einsum("ij,ij->i", middle, middle), prepend=0)
    onsets = np.flatnonzero(audible_frames(framed) & (rise > 0))
    if not len(onsets):
        return np.zeros(1, int)
    return onsets[np.argsort(-rise[onsets], kind="stable")[:count]]


def event_vectors(clip: Clip) -> Floats:
    """(events, 321) levels in whole dB from the sound's peak, strongest onset first."""
    samples, _ = unit_peak(clip.at(cent_bands.RATE))
    framed = cent_bands.centred_frames(samples)
    onsets = framed[onset_frames(framed, EVENTS_PER_SOUND)]
    return cent_bands.band_levels(np.abs(cent_bands.spectra(onsets)))


EVENTS = Extractor(
    key="events",
    version=3,
    names=tuple(f"level at {centre:.1f} Hz" for centre in cent_bands.CENTRES),
    compute=event_vectors,
)


def feature_set(name: str) -> FeatureSet:
    return FeatureSet(
        name=name,
        title="Multi-level codebook",
        summary="Counts how often a sound's onsets use each of the library's typical spectra.",
        parts=(EVENTS,),
        space="codebook",
        options={"size": CODEWORDS, "centres": CENTRES_PER_SOUND, "events": EVENTS_PER_SOUND},
    )
