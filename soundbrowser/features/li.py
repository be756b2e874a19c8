"""Perceptual and cepstral features: `perc`, `ceps<L>` and `percceps<L>`.

S. Z. Li, "Content-Based Audio Classification and Retrieval Using the Nearest Feature Line
Method", section II.
"""

from functools import partial

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip, frames
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.dsp.filterbanks import cosine_basis, mel_filters
from soundbrowser.features.dsp.pitch import autocorrelation_pitch
from soundbrowser.features.dsp.spectra import (
    bin_frequencies,
    centroid_and_bandwidth,
    hamming,
    in_batches,
)

RATE, SIZE, HOP = 8000, 256, 192
PRE_EMPHASIS = 0.96
SILENT_ENERGY = 400.0**2
"""On a 16-bit scale, as are all powers here."""
PITCHED_STRENGTH = 0.65
MEL_BANDS = 19
SUB_BAND_STARTS = (0, 16, 32, 64)
"""The bins of 0, 500, 1000 and 2000 Hz."""
POWER_FLOOR = 1e-3

_TRACKS = (
    "Total power, {} (ln)",
    *(f"Power {band}, {{}} (ln)" for band in ("0–500 Hz", "500–1000 Hz", "1–2 kHz", "2–4 kHz")),
    *(f"{track}, {{}} (Hz)" for track in ("Brightness", "Bandwidth", "Pitch")),
)


def sounding_frames(clip: Clip) -> tuple[Floats, float]:
    """The pre-emphasised frames that are not silent, and the share of frames that are.

    Where every frame is silent, those within 20 dB of the loudest stand in.
    """
    samples = clip.at(RATE) * np.float32(32768)
    samples[1:] -= np.float32(PRE_EMPHASIS) * samples[:-1]
    framed = frames(samples, size=SIZE, hop=HOP)
    energy = np.square(framed) @ np.square(hamming(SIZE))
    sounding = energy >= SILENT_ENERGY
    kept = sounding if sounding.any() else energy >= energy.max() / 100
    return framed[kept], 1 - float(sounding.mean())


def _power(framed: Floats) -> Floats:
    return np.square(np.abs(np.fft.rfft(framed * hamming(SIZE), norm="ortho"))) * SIZE


def _perceptual_tracks(framed: Floats) -> Floats:
    power = _power(framed)
    bands = np.add.reduceat(power, SUB_BAND_STARTS, axis=1)
    logs = np.log(np.column_stack([bands.sum(1), bands]) + POWER_FLOOR)
    shape = centroid_and_bandwidth(power, bin_frequencies(SIZE, RATE))
    return np.column_stack([logs, *shape, *autocorrelation_pitch(framed, rate=RATE, highest=2000)])


def perceptual(clip: Clip) -> Floats:
    """Means (8) and standard deviations (8) of the tracks, the silence ratio, the pitched ratio.

    Powers are natural logarithms; brightness, bandwidth and pitch are in Hz. Pitch is
    summarised over the pitched frames, and is 0 where there are none.
    """
    framed, silence = sounding_frames(clip)
    tracks = in_batches(_perceptual_tracks, framed)
    spectral, pitched = tracks[:, :7], tracks[:, 8] > PITCHED_STRENGTH
    pitch = tracks[pitched, 7] if pitched.any() else np.zeros(1)
    ratios = silence, pitched.mean() * (1 - silence)
    return np.r_[spectral.mean(0), pitch.mean(), spectral.std(0), pitch.std(), ratios]


def cepstral(clip: Clip, *, order: int) -> Floats:
    """Means, then standard deviations, of cₙ = √(2/K) Σₖ ln Sₖ cos(n (k − ½) π/K), n = 1…order."""
    framed, _ = sounding_frames(clip)
    filters = mel_filters(MEL_BANDS, size=SIZE, rate=RATE, low=0, high=RATE / 2)
    logs = np.log(_power(framed) @ filters + POWER_FLOOR, dtype=np.float64)
    cepstra = logs @ cosine_basis(MEL_BANDS, first=1, last=order)
    return np.r_[cepstra.mean(0), cepstra.std(0)]


PERC = Extractor(
    key="perc",
    version=2,
    names=(
        *(track.format(statistic) for statistic in ("mean", "spread") for track in _TRACKS),
        "Silence ratio",
        "Pitched ratio",
    ),
    compute=perceptual,
)


def _ceps(order: int) -> Extractor:
    return Extractor(
        key=f"ceps{order}",
        version=1,
        names=tuple(f"Cepstrum {n + 1}, {s}" for s in ("mean", "spread") for n in range(order)),
        compute=partial(cepstral, order=order),
    )


def feature_set(name: str) -> FeatureSet:
    if name == "perc":
        summary = "Power in four bands, brightness, bandwidth, pitch and silence, up to 4 kHz (Li)."
        return FeatureSet(name, "Perceptual", summary, (PERC,), windowed=True)
    prefix, _, digits = name.partition("ceps")
    order = int(digits)
    if prefix:
        title = f"Perceptual + cepstral {order}"
        summary = f"Li's perceptual features and {order} cepstral coefficients, weighted together."
    else:
        title = f"Cepstral {order}"
        summary = f"The spectrum's shape up to 4 kHz as {order} mel-cepstral coefficients (Li)."
    return FeatureSet(
        name,
        title,
        summary,
        (PERC, _ceps(order)) if prefix else (_ceps(order),),
        space="li",
        options={"perceptual": len(PERC.names) if prefix else 0},
        windowed=True,
    )
