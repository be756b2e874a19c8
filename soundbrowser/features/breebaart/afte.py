"""`afte`: auditory filter bank temporal envelopes (Breebaart, 2.1.4)."""

from functools import partial

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.breebaart.gammatone import envelopes
from soundbrowser.features.breebaart.modulation import FRAME, RATE, band_energies, describe_frames
from soundbrowser.features.dsp.filterbanks import erb_spaced

CENTRES = erb_spaced(260, 9795, 18)
FIRST_FILTERS = {(3, 15): 0, (20, 150): 2, (150, 1000): 8}
"""Each modulation band in Hz, and the lowest filter on which it is measured."""
LEVEL_FLOOR = 1e-10
MODULATION_FLOOR = 1e-5


def _describe(framed: Floats) -> Floats:
    """In dB: each envelope's mean, then its energy in each band over its squared mean."""
    levels, energies = [], []
    for envelope in envelopes(framed, CENTRES, rate=RATE):
        levels.append(envelope.mean(1) ** 2 + LEVEL_FLOOR)
        energies.append(band_energies(envelope, RATE * envelope.shape[1] / FRAME, [*FIRST_FILTERS]))
    level = np.stack(levels, axis=1)
    relative = np.stack(energies, axis=1) / level[..., None] + MODULATION_FLOOR
    bands = [relative[:, first:, band] for band, first in enumerate(FIRST_FILTERS.values())]
    return 10 * np.log10(np.hstack([level, *bands]))


AFTE = Extractor(
    key="afte",
    version=1,
    names=(
        *(f"{centre:.0f} Hz band, level (dB)" for centre in CENTRES),
        *(
            f"{centre:.0f} Hz band, {low}–{high} Hz modulation (dB)"
            for (low, high), first in FIRST_FILTERS.items()
            for centre in CENTRES[first:]
        ),
    ),
    compute=partial(describe_frames, describe=_describe),
)


def feature_set(name: str) -> FeatureSet:
    summary = "The level in 18 of the ear's bands, and how fast each band flutters (Breebaart)."
    return FeatureSet(name, "Auditory envelopes (AFTE)", summary, (AFTE,), per_frame=True)
