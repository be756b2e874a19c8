"""Texture: partials against noise, and how the bands flutter, crackle and move together."""

from collections.abc import Sequence

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.fused.analysis import (
    BAND_FLOOR,
    BIN_FLOOR,
    STEP_FRAMES,
    TINY,
    Analysis,
    Frames,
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
    band_means,
    band_names,
    group_means,
    mel_group_names,
)

_FOUR = group_means(MEL_BANDS, 4)
_RIPPLE_GROUPS = group_means(MEL_BANDS - 1, 6)
_LONG_BANDS, _MEDIUM_BANDS = band_means(CONTRAST_EDGES, LONG), band_means(CONTRAST_EDGES, MEDIUM)
_PARTIAL_EDGES = (20, 700, 2300, 7000)
_PARTIAL_BANDS = band_means(_PARTIAL_EDGES, LONG)
_SIDE_BINS = 3
"""Just outside the main lobe of a Hann window."""
_PERSISTENCE_FRAMES = (2, 4, 13)
_SLOW_RATES = (1, 2, 4, 8, 16, 28, 43)
_FAST_RATES = (20, 45, 90, 150, 230)
_STEP_NAMES = [f"over {1000 * width * MEDIUM_HOP / RATE:.0f} ms" for width in STEP_FRAMES]
_BAND_GAPS = (2, 6, 18)


def _floored(frames: Frames) -> Floats:
    return frames.power + np.float32(BIN_FLOOR * frames.power.max() + TINY)


def _contrast(power: Floats, log_power: Floats, bands: Floats) -> Floats:
    """log(log(arithmetic mean / geometric mean)) of each band.

    Like the shape-based contrast of Akkermans et al. (2009) it follows the shape of the whole
    sorted band, but it needs no sorting and ignores the level.
    """
    return np.log(np.maximum(np.log(power @ bands) - log_power @ bands, 0) + 0.2)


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
def partials(sound: Analysis) -> Floats:
    """How far the peaks of the fine spectrum stand out, and how long they stay in place."""
    long = sound.long
    power = _floored(long)
    log_power = np.log(power)
    overall = power.mean(0) + np.float32(1e-9 * long.total.mean())
    contrast, spread = long.moments(_contrast(power, log_power, _LONG_BANDS))
    # Each bin's height above its surroundings. The spent arrays are reused.
    relief, scratch = power, log_power
    side = _SIDE_BINS
    flat_log, flat_relief = log_power.ravel(), relief.ravel()
    np.add(flat_log[2 * side :], flat_log[: -2 * side], out=flat_relief[side:-side])
    relief *= -0.5
    relief += log_power
    relief[:, :side] = relief[:, -side:] = 0
    np.maximum(np.subtract(relief, 3, out=scratch), 0, out=scratch)
    peaks = long.weights @ scratch @ _LONG_BANDS
    size = np.sqrt(np.square(relief, out=scratch) @ _PARTIAL_BANDS + 0.004)
    roots = np.sqrt(long.weights)[:, None] / size
    lasting = [
        (
            (np.multiply(relief[lag:], relief[:-lag], out=scratch[lag:]) @ _PARTIAL_BANDS)
            * (roots[lag:] * roots[:-lag])
        ).sum(0)
        for lag in _PERSISTENCE_FRAMES
    ]
    return np.concatenate(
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
def ripple(sound: Analysis) -> Floats:
    """Contrast in the medium frames, which follow a moving voice, and between mel bands."""
    power, weights = _floored(sound.medium), sound.mel.weights
    between = weights @ np.abs(sound.log_mel[:, 1:] - sound.log_mel[:, :-1]) @ _RIPPLE_GROUPS
    contrast = weights @ _contrast(power, np.log(power), _MEDIUM_BANDS)
    return np.concatenate([contrast, np.log(between + 0.02)])


def _modulation_shares(power: Floats, frame_rate: float, rates: Sequence[float]) -> Floats:
    """(rates, bands): the share of each band envelope's power in each range of rates, in Hz."""
    size = max(256, 1 << len(power).bit_length())
    envelopes = np.zeros((power.shape[1], size), np.float32)
    envelopes[:, : len(power)] = (np.sqrt(power + BAND_FLOOR) - np.sqrt(np.float32(BAND_FLOOR))).T
    spectrum = np.square(np.abs(np.fft.rfft(envelopes, norm="ortho")))
    # Bins are shared between ranges by overlap, so that the ranges do not move with the size.
    borders = np.array(rates) * size / frame_rate
    below = np.clip(borders[:, None] + 0.5 - np.arange(spectrum.shape[1]), 0, 1).astype(np.float32)
    return (below[1:] - below[:-1]) @ spectrum.T / (spectrum.sum(1) + 1e-8)


@block(
    (f"Modulation at {r}, {band}" for r in band_names(_SLOW_RATES) for band in mel_group_names(4)),
    (f"Roughness at {r}, {b}" for r in band_names(_FAST_RATES) for b in band_names(BRIEF_EDGES)),
)
def modulation(sound: Analysis) -> Floats:
    """Log modulation spectra of band envelopes, after Breebaart and McKinney's AFTE."""
    slow = _modulation_shares(sound.mel.power, RATE / MEDIUM_HOP, _SLOW_RATES) @ _FOUR
    fast = _modulation_shares(sound.brief.power, RATE / BRIEF_HOP, _FAST_RATES)
    return np.log(np.concatenate([slow.ravel() + 1e-4, fast.ravel() + 1e-5]))


@block(
    (f"Change {scale}, {band}" for scale in _STEP_NAMES for band in mel_group_names(4)),
    (f"Suddenness {scale}, {band}" for scale in _STEP_NAMES[:2] for band in mel_group_names(4)),
    (f"Joint change {scale}, {gap} bands apart" for scale in _STEP_NAMES for gap in _BAND_GAPS),
)
def change(sound: Analysis) -> Floats:
    """Of the steps d in log power: E|d|, E[d²] / E|d|², and the correlation between bands."""
    steps, weights = sound.steps, sound.mel.weights
    size = weights @ np.abs(steps)
    products = (steps * weights[:, None]).transpose(0, 2, 1) @ steps
    power = np.diagonal(products, axis1=1, axis2=2)
    suddenness = (power[:2] @ _FOUR + 0.001) / (np.square(size[:2]) @ _FOUR + 0.001)
    joint = np.stack([np.diagonal(products, gap, 1, 2).mean(1) for gap in _BAND_GAPS], axis=1)
    return np.concatenate(
        [
            np.log(size @ _FOUR + 0.02).ravel(),
            np.log(suddenness).ravel(),
            (joint / (power.mean(1, keepdims=True) + 0.001)).ravel(),
        ]
    )


@block(f"{what}, {band}" for what in ("Grain", "Crackle") for band in band_names(BRIEF_EDGES))
def grain(sound: Analysis) -> Floats:
    """The mean size and the kurtosis of the changes in log power over 4 ms."""
    log_power = np.log(sound.brief.power + BAND_FLOOR)
    steps, weights = log_power[2:] - log_power[:-2], sound.brief.weights[1:-1]
    squares = np.square(steps)
    kurtosis = (weights @ np.square(squares) + 0.001) / (np.square(weights @ squares) + 0.001)
    return np.log(np.concatenate([weights @ np.abs(steps) + 0.01, kurtosis]))


BLOCKS = (partials, ripple, modulation, change, grain)
