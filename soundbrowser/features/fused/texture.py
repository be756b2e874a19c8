"""Texture: partials against noise, and how the bands flutter, crackle and move together."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import (
    BAND_FLOOR,
    BIN_FLOOR,
    STEP_FRAMES,
    Analysis,
    block,
)
from soundbrowser.features.fused.bands import (
    BRIEF_EDGES,
    BRIEF_HOP,
    CONTRAST_EDGES,
    LONG,
    LONG_HOP,
    MEDIUM,
    MEDIUM_HOP,
    MEL_BANDS,
    RATE,
    band_bins,
    band_names,
    group_means,
    mel_group_names,
)
from soundbrowser.features.fused.frames import TINY, Frames, mixed, sums, weighted

_FOUR = group_means(MEL_BANDS, 4)
_RIPPLE_GROUPS = group_means(MEL_BANDS - 1, 6)
_LONG_BANDS, _MEDIUM_BANDS = band_bins(CONTRAST_EDGES, LONG), band_bins(CONTRAST_EDGES, MEDIUM)
_PARTIAL_EDGES = (20, 700, 2300, 7000)
_PARTIAL_BANDS = band_bins(_PARTIAL_EDGES, LONG)
_SIDE_BINS = 3
"""Just outside the main lobe of a Hann window."""
_PERSISTENCE_FRAMES = (2, 4, 13)
_SLOW_RATES = (1, 2, 4, 8, 16, 28, 43)
_FAST_RATES = (20, 45, 90, 150, 230)
_STEP_NAMES = [f"over {1000 * width * MEDIUM_HOP / RATE:.0f} ms" for width in STEP_FRAMES]
_BAND_GAPS = (2, 6, 18)
_ONES = np.ones(LONG // 2 + 1, np.float32)


def _floored(power: Floats) -> Floats:
    return power + (BIN_FLOOR * power.max((1, 2), keepdims=True) + np.float32(TINY))


def _band_means(bands: Sequence[slice], values: Floats, factors: Floats = _ONES) -> Floats:
    """(…, bands): the mean of `values * factors` over each band's bins, without a product array."""
    means = np.empty((len(bands), *values.shape[:-1]), np.float32)
    for mean, band in zip(means, bands, strict=True):
        np.vecdot(values[..., band], factors[..., band], out=mean)
        mean /= int(band.stop - band.start)
    return means.transpose(*range(1, means.ndim), 0)


def _contrast(power: Floats, log_power: Floats, bands: Sequence[slice]) -> Floats:
    """log(log(arithmetic mean / geometric mean)) of each band.

    Like the shape-based contrast of Akkermans et al. (2009) it follows the shape of the whole
    sorted band, but it needs no sorting and ignores the level.
    """
    ratio = np.log(_band_means(bands, power)) - _band_means(bands, log_power)
    return np.log(np.maximum(ratio, 0) + 0.2)


@block(
    (
        f"{what}, {band}"
        for what in ("Contrast", "Spread of contrast", "Contrast of the whole sound", "Partials")
        for band in band_names(CONTRAST_EDGES)
    ),
    (
        f"Partials lasting {1000 * lag * LONG_HOP / RATE:.0f} ms, {band}"
        for lag in _PERSISTENCE_FRAMES
        for band in band_names(_PARTIAL_EDGES)
    ),
)
def partials(sounds: Analysis) -> Floats:
    """How far the peaks of the fine spectrum stand out, and how long they stay in place."""
    long = sounds.long
    power = _floored(long.power)
    log_power = np.log(power)
    evenly = (long.is_own / long.counts[:, None]).astype(np.float32)
    overall = weighted(evenly, power) + 1e-9 * weighted(evenly, long.total)[:, None]
    contrast, spread = long.moments(_contrast(power, log_power, _LONG_BANDS))
    # Each bin's height above its surroundings. The spent arrays are reused.
    relief, scratch = power, log_power
    side = _SIDE_BINS
    flat_log, flat_relief = log_power.ravel(), relief.ravel()
    np.add(flat_log[2 * side :], flat_log[: -2 * side], out=flat_relief[side:-side])
    relief *= -0.5
    relief += log_power
    relief[..., :side] = relief[..., -side:] = 0
    np.maximum(np.subtract(relief, 3, out=scratch), 0, out=scratch)
    peaks = _band_means(_LONG_BANDS, long.mean(scratch))
    size = np.sqrt(_band_means(_PARTIAL_BANDS, relief, relief) + 0.004)
    roots = np.sqrt(long.weights)[..., None] / size
    lasting = [
        (
            _band_means(_PARTIAL_BANDS, relief[:, lag:], relief[:, :-lag])
            * (roots[:, lag:] * roots[:, :-lag])
        ).sum(1)
        for lag in _PERSISTENCE_FRAMES
    ]
    return np.column_stack(
        [
            contrast,
            np.log(spread + 0.02),
            _contrast(overall, np.log(overall), _LONG_BANDS),
            np.log(peaks + 0.006),
            *lasting,
        ]
    )


@block(
    (f"Coarse contrast, {band}" for band in band_names(CONTRAST_EDGES)),
    (f"Ripple between bands, {band}" for band in mel_group_names(6)),
)
def ripple(sounds: Analysis) -> Floats:
    """Contrast in the medium frames, which follow a moving voice, and between mel bands."""
    mel, log_mel, power = sounds.mel, sounds.log_mel, _floored(sounds.medium)
    between = mel.mean(np.abs(log_mel[..., 1:] - log_mel[..., :-1])) @ _RIPPLE_GROUPS
    contrast = mel.mean(_contrast(power, np.log(power), _MEDIUM_BANDS))
    return np.column_stack([contrast, np.log(between + 0.02)])


@cache
def _rate_ranges(size: int, hop: int, rates: tuple[int, ...]) -> Floats:
    """(bins, ranges). Bins are shared by overlap, so that the ranges do not move with the size."""
    borders = np.array(rates) * size * hop / RATE
    return np.diff(np.clip(borders + 0.5 - np.arange(size // 2 + 1)[:, None], 0, 1).astype("f4"))


def _modulation_shares(frames: Frames, hop: int, rates: tuple[int, ...]) -> Floats:
    """(sounds, rates, bands): the share of each band envelope's power in each range, in Hz."""
    levels = (np.sqrt(frames.power + BAND_FLOOR) - np.sqrt(np.float32(BAND_FLOOR))).mT
    sizes = [max(256, 1 << count.bit_length()) for count in frames.counts.tolist()]
    shares = []
    for size, alike in groupby(sizes):
        some, levels = np.split(levels, [len(list(alike))])
        envelopes = np.zeros((*some.shape[:2], size), np.float32)
        envelopes[..., : some.shape[2]] = some[..., :size]
        spectrum = np.abs(np.fft.rfft(envelopes, norm="ortho"))
        spectrum *= spectrum
        in_ranges = mixed(spectrum, _rate_ranges(size, hop, rates))
        shares.append(in_ranges / (sums(spectrum)[..., None] + 1e-8))
    return np.concatenate(shares).mT


@block(
    (f"Modulation at {r}, {band}" for r in band_names(_SLOW_RATES) for band in mel_group_names(4)),
    (f"Roughness at {r}, {b}" for r in band_names(_FAST_RATES) for b in band_names(BRIEF_EDGES)),
)
def modulation(sounds: Analysis) -> Floats:
    """Log modulation spectra of band envelopes, after Breebaart and McKinney's AFTE."""
    slow = _modulation_shares(sounds.mel, MEDIUM_HOP, _SLOW_RATES) @ _FOUR + 1e-4
    fast = _modulation_shares(sounds.brief, BRIEF_HOP, _FAST_RATES) + 1e-5
    return np.log(np.concatenate([slow, fast], axis=1)).reshape(len(slow), -1)


@block(
    (f"Change {scale}, {band}" for scale in _STEP_NAMES for band in mel_group_names(4)),
    (f"Suddenness {scale}, {band}" for scale in _STEP_NAMES[:2] for band in mel_group_names(4)),
    (f"Joint change {scale}, {gap} bands apart" for scale in _STEP_NAMES for gap in _BAND_GAPS),
)
def change(sounds: Analysis) -> Floats:
    """Of the steps d in log power: E|d|, E[d²] / E|d|², and the correlation between bands."""
    roots = np.sqrt(sounds.mel.weights)
    steps = sounds.steps * roots[..., None]
    size = weighted(roots, np.abs(steps))
    power = weighted(np.ones_like(roots), np.square(steps))
    suddenness = (power[:2] @ _FOUR + 0.001) / (np.square(size[:2]) @ _FOUR + 0.001)
    joint = [
        np.einsum("...ij,...ij", steps[..., gap:], steps[..., :-gap]) / (MEL_BANDS - gap)
        for gap in _BAND_GAPS
    ]
    return np.column_stack(
        [
            *np.log(size @ _FOUR + 0.02),
            *np.log(suddenness),
            *np.stack(joint, axis=2) / (sums(power)[..., None] / MEL_BANDS + 0.001),
        ]
    )


@block(f"{what}, {band}" for what in ("Grain", "Crackle") for band in band_names(BRIEF_EDGES))
def grain(sounds: Analysis) -> Floats:
    """The mean size and the kurtosis of the changes in log power over 4 ms."""
    brief = sounds.brief
    log_power = np.log(brief.power + BAND_FLOOR)
    steps = log_power[:, 2:] - log_power[:, :-2]
    squares = np.square(steps)
    powers = np.stack([np.abs(steps), squares, np.square(squares)])
    size, second, fourth = weighted(brief.weights[:, 1:-1] * brief.is_own[:, 2:], powers)
    return np.log(np.column_stack([size + 0.01, (fourth + 0.001) / (np.square(second) + 0.001)]))


BLOCKS = (partials, ripple, modulation, change, grain)
