"""The multi-level codebook and its histograms (Seyerlehner, Widmer and Knees 2008, section 3)."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.seyerlehner.cent_bands import BANDS
from soundbrowser.models.maths.clustering import k_means
from soundbrowser.models.spaces.space import Space
from soundbrowser.progress import Progress, silent

SEED = 0

CENTRES_PER_CODEWORD = 4
"""A small library gets a smaller codebook, or no two sounds would share a codeword."""

_GROUP_STARTS = np.linspace(0, BANDS, 12, endpoint=False).astype(int)
_VALUES_AT_ONCE = 1 << 17
"""Temporary arrays of this size stay in the processor's cache."""


def sound_centres(
    descriptions: Sequence[Floats], count: int, progress: Progress = silent
) -> Floats:
    """The first level: up to `count` centres of each sound's events, stacked."""
    centres = []
    for done, events in enumerate(descriptions):
        progress("Clustering each sound's events", done, len(descriptions))
        centres.append(k_means(events, count, np.random.default_rng(SEED)))
    return np.concatenate(centres)


def codewords_from(centres: Floats, size: int, progress: Progress = silent) -> Floats:
    """The second level: up to `size` codewords, (codewords, BANDS) in dB, darkest first."""
    codewords = k_means(centres, size, np.random.default_rng(SEED), progress)
    # The order means nothing to the method, but makes pictures and histograms readable.
    power = 10 ** (codewords / 10)
    return codewords[np.argsort(power @ np.arange(BANDS) / power.sum(1), kind="stable")]


def shared_codewords(centres: Floats, size: int, progress: Progress = silent) -> Floats:
    """As `codewords_from`, but few enough for sounds to be compared by them."""
    return codewords_from(
        centres, min(size, max(len(centres) // CENTRES_PER_CODEWORD, 2)), progress
    )


def nearest_codewords(vectors: Floats, codewords: Floats) -> Ints:
    """The row of each vector's nearest codeword by city-block (L1) distance (equation 4).

    The distance between sums over groups of bands is never above the true one. It is cheap, and
    rules out most codewords, so that only the rest are measured in full.
    """
    coarse_words = np.add.reduceat(codewords, _GROUP_STARTS, axis=1).T.copy()
    nearest = np.empty(len(vectors), np.intp)
    step = max(_VALUES_AT_ONCE // len(codewords), 1)
    for start in range(0, len(vectors), step):
        some = vectors[start : start + step]
        bounds = np.zeros((len(some), len(codewords)), np.float32)
        coarse = np.add.reduceat(some, _GROUP_STARTS, axis=1).T
        for of_vectors, of_words in zip(coarse, coarse_words, strict=True):
            bounds += np.abs(of_vectors[:, None] - of_words)
        to_likeliest = np.abs(some - codewords[bounds.argmin(1)]).sum(1)
        # The margin covers rounding in the sums.
        rows, words = np.nonzero(bounds <= to_likeliest[:, None] + 0.1)
        distances = np.full_like(bounds, np.inf)
        pairs_at_once = _VALUES_AT_ONCE // BANDS
        for first in range(0, len(rows), pairs_at_once):
            row, word = rows[first : first + pairs_at_once], words[first : first + pairs_at_once]
            distances[row, word] = np.abs(some[row] - codewords[word]).sum(1)
        nearest[start : start + step] = distances.argmin(1)
    return nearest


class CodebookSpace(Space):
    """A sound is the histogram of its events' codewords, scaled to a sum of 1.

    Options: `size` codewords, from `centres` per sound, from its `events` strongest events.
    """

    euclidean = False
    lasting = True
    fit_limit = 4000

    @property
    def codewords(self) -> Floats:
        return self.state["codewords"]

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        options = features.options
        strongest = [events[: options["events"]] for events in descriptions]
        centres = sound_centres(strongest, options["centres"], progress)
        return cls(features, {"codewords": shared_codewords(centres, options["size"], progress)})

    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        size = len(self.codewords)
        histograms = np.empty((len(descriptions), size), np.float32)
        for histogram, events in zip(histograms, descriptions, strict=True):
            used = nearest_codewords(events[: self.features.options["events"]], self.codewords)
            histogram[:] = np.bincount(used, minlength=size) / len(used)
        return histograms

    def distances(self, queries: Floats, points: Floats) -> Floats:
        """Histogram intersection, 1 − Σ min(a, b): 0 for the same use, 1 for no codeword shared."""
        found = np.empty((len(queries), len(points)))
        step = max(_VALUES_AT_ONCE // points.shape[1], 1)
        for row, query in zip(found, queries, strict=True):
            # As the query sums to 1, only what it has beyond the other counts; a copy gives 0.
            used = np.flatnonzero(query)
            for start in range(0, len(points), step):
                beyond = np.maximum(query[used] - points[start : start + step, used], 0)
                row[start : start + step] = beyond.sum(1, dtype=np.float64)
        return np.minimum(found, 1)
