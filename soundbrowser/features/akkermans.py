"""Spectral contrast and its baseline: `obsc`, `sbsc`, `sbsc9` and `mfcc`.

V. Akkermans, J. Serrà and P. Herrera, "Shape-Based Spectral Contrast Descriptor". A sound is
described by the means and variances of its frames' coefficients, and with `+delta` also by those
of their slopes. A `+klt-…` suffix says where the coefficients are decorrelated. `mfcc-8k` and
`obsc-8k` stop at 8 kHz, as in the paper's tests A.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations, pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip, frames
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.features.dsp.mfcc import mfcc
from soundbrowser.features.dsp.spectra import covariance, hann, in_batches, magnitudes

RATE, SIZE, HOP = 22050, 1024, 512
OCTAVE_STARTS = (0, 200, 400, 800, 1600, 3200)
HIGHEST, NARROW_HIGHEST = 11000, 8000
MAGNITUDE_FLOOR = 1e-7
LARGEST_MEAN = 0.5
"""Equation 7 is singular at a mean magnitude of 1, which only a file beyond full scale nears."""
SILENT_POWER_RATIO = 1e-6
DEFAULT_KLT = "off"
"""It classifies as well as the library's KLT, and far better than a short sound's own."""


def shape_edges(bands: int) -> Floats:
    """Equation 8: band edges in Hz, spaced partly evenly and partly exponentially."""
    low, high, even = 20, HIGHEST, 0.15
    position = np.arange(bands + 1) / bands
    return ((1 - even) * high / low) ** position * low + (high - low) * even * position


def _peaks_valleys_means(
    spectrum: Floats, edges: Sequence[float], share: float
) -> Iterator[tuple[Floats, Floats, Floats]]:
    bins = np.round(np.array(edges) * 2 * (spectrum.shape[1] - 1) / RATE).astype(int)
    for first, last in pairwise(bins):
        band = np.sort(spectrum[:, first:last], axis=1) + MAGNITUDE_FLOOR
        count = max(round(share * (last - first)), 1)
        yield band[:, -count:].mean(1), band[:, :count].mean(1), band.mean(1)


def octave_contrast(spectrum: Floats, *, highest: int = HIGHEST) -> Floats:
    """Six contrasts ln(P/V), then six valleys ln V; P and V average a band's outer tenths."""
    edges = (*OCTAVE_STARTS, highest)
    peak, valley, _ = np.stack([*_peaks_valleys_means(spectrum, edges, 0.1)], axis=2)
    return np.log(np.hstack([peak / valley, valley]))


def shape_contrast(spectrum: Floats, *, edges: Sequence[float]) -> Floats:
    """Contrasts (P/V)^(1/ln μ), then valleys ln V; P and V average a band's outer 40%.

    The mean magnitude μ is below 1, so a flat band gives 1 and a peaky one less.
    """
    peak, valley, mean = np.stack([*_peaks_valleys_means(spectrum, edges, 0.4)], axis=2)
    contrast = (peak / valley) ** (1 / np.log(np.minimum(mean, LARGEST_MEAN)))
    return np.hstack([contrast, np.log(valley)])


def slopes(tracks: Floats) -> Floats:
    """Delta coefficients: each column's regression slope over five frames, per frame."""
    padded = np.pad(tracks, ((2, 2), (0, 0)), mode="edge")
    return (padded[3:-1] - padded[1:-3] + 2 * (padded[4:] - padded[:-4])) / 10


def klt_basis(covariances: Floats) -> Floats:
    """The KLT's basis as columns: by falling variance, each with its largest entry positive.

    A sound of few frames leaves some axes without variance, and so without a direction. A slight
    ridge, different for each coefficient, gives them one that rounding does not change.
    """
    size = len(covariances)
    ridge = (1e-6 * np.trace(covariances) + 1e-9) * np.linspace(1, 0, size)
    axes = np.linalg.eigh(covariances + np.diag(ridge)).eigenvectors[:, ::-1]
    return axes * np.sign(axes[np.abs(axes).argmax(0), np.arange(size)])


@dataclass(frozen=True)
class Descriptor:
    title: str
    summary: str
    coefficients: tuple[str, ...]
    of_spectrum: Callable[[Floats], Floats]

    def tracks(self, clip: Clip) -> Floats:
        """(frames, coefficients), without the frames that are 60 dB below the loudest."""
        framed = frames(clip.at(RATE), size=SIZE, hop=HOP)
        power = np.einsum("ij,ij->i", framed, framed)
        values = in_batches(lambda some: self.of_spectrum(magnitudes(some, hann(SIZE))), framed)
        return values[power >= SILENT_POWER_RATIO * power.max()].astype(np.float64)


def _band_names(edges: Sequence[float]) -> tuple[str, ...]:
    bands = [f"{low:.0f}–{high:.0f} Hz" for low, high in pairwise(edges)]
    return tuple(f"{kind} {band}" for kind in ("Contrast", "Valley") for band in bands)


def _shape_based(title: str, bands: int) -> Descriptor:
    edges = shape_edges(bands).tolist()
    summary = f"How tonal or noisy each of {bands} bands is, from its sorted spectrum's shape"
    return Descriptor(title, summary, _band_names(edges), partial(shape_contrast, edges=edges))


def _cepstral(title: str, highest: int) -> Descriptor:
    summary = (
        f"The spectrum's shape up to {highest // 1000} kHz as twelve mel-cepstral coefficients"
    )
    names = tuple(f"MFCC {n}" for n in range(12))
    return Descriptor(title, summary, names, partial(mfcc, rate=RATE, count=12, highest=highest))


def _octave_based(title: str, highest: int) -> Descriptor:
    summary = f"How far the peaks stand above the valleys in six bands up to {highest // 1000} kHz"
    names = _band_names((*OCTAVE_STARTS, highest))
    return Descriptor(title, summary, names, partial(octave_contrast, highest=highest))


DESCRIPTORS = {
    "mfcc": _cepstral("MFCC", HIGHEST),
    "mfcc-8k": _cepstral("MFCC to 8 kHz", NARROW_HIGHEST),
    "obsc": _octave_based("Octave contrast", HIGHEST),
    "obsc-8k": _octave_based("Octave contrast to 8 kHz", NARROW_HIGHEST),
    "sbsc": _shape_based("Shape contrast", 6),
    "sbsc9": _shape_based("Shape contrast, 9 bands", 9),
}


def _statistics(clip: Clip, *, descriptor: Descriptor, delta: bool, klt: str) -> Floats:
    """Means and variances of the coefficients, then of their slopes.

    For the library's KLT the covariances follow: with them, `LibraryKltSpace` can find the
    variances along any axes without the frames.
    """
    tracks = descriptor.tracks(clip)
    if klt == "sound":
        tracks = tracks @ klt_basis(covariance(tracks))
    blocks = (tracks, slopes(tracks)) if delta else (tracks,)
    values = [np.r_[block.mean(0), block.var(0)] for block in blocks]
    if klt == "library":
        values += [covariance(block)[np.triu_indices(tracks.shape[1], 1)] for block in blocks]
    return np.concatenate(values)


def rotated_names(features: FeatureSet) -> tuple[str, ...]:
    """Of the values that the library's KLT makes of a `+klt-library` description."""
    return _names([""] * features.options["coefficients"], features.options["blocks"] > 1, "sound")


def _names(coefficients: Sequence[str], delta: bool, klt: str) -> tuple[str, ...]:
    if klt == "sound":
        coefficients = [f"Principal axis {n + 1}" for n in range(len(coefficients))]
    blocks = [coefficients, [f"{name} slope" for name in coefficients]][: 1 + delta]
    names = [f"{name}, {s}" for block in blocks for s in ("mean", "variance") for name in block]
    if klt == "library":
        names += [f"{a} with {b}" for block in blocks for a, b in combinations(block, 2)]
    return tuple(names)


def feature_set(name: str) -> FeatureSet:
    stem, _, suffix = name.partition("+klt-")
    klt, delta = suffix or DEFAULT_KLT, stem.endswith("+delta")
    name_of_descriptor = stem.removesuffix("+delta")
    descriptor = DESCRIPTORS[name_of_descriptor]
    extractor = Extractor(
        key=f"{stem}+klt-{klt}",
        version=1,
        names=_names(descriptor.coefficients, delta, klt),
        compute=partial(_statistics, descriptor=descriptor, delta=delta, klt=klt),
    )
    where = {"": "", "off": ", no KLT"}.get(suffix, f", KLT per {suffix}")
    # The paper's abbreviation leaves room in a list for the KLT.
    title = name_of_descriptor.upper().replace("-8K", " to 8 kHz") if suffix else descriptor.title
    how = {
        "sound": ", along each sound's own principal axes",
        "library": ", along the principal axes of the library's classes",
    }.get(klt, "")
    return FeatureSet(
        name,
        title + (" + deltas" if delta else "") + where,
        descriptor.summary + (", and how that changes" if delta else "") + how + " (Akkermans).",
        (extractor,),
        space="klt" if klt == "library" else "standard",
        options={"coefficients": len(descriptor.coefficients), "blocks": 1 + delta},
        windowed=True,
    )
