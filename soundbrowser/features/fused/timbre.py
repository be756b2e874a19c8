"""Timbre: the shape of the spectrum, on average and at the attack."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.filterbanks import cosine_basis, triangles
from soundbrowser.features.fused.analysis import BAND_FLOOR, Analysis, block
from soundbrowser.features.fused.bands import (
    LONG,
    MEL_BANDS,
    MEL_EDGES,
    RATE,
    group_means,
    mel_group_names,
)
from soundbrowser.features.fused.frames import TINY, mixed, sums, weighted

_COSINES = cosine_basis(MEL_BANDS, first=0, last=MEL_BANDS - 1) / (2 * MEL_BANDS) ** 0.5
_EIGHT, _SIXTEEN = group_means(MEL_BANDS, 8), group_means(MEL_BANDS, 16)
_HIGH_ORDERS = group_means(36, 3)
_OCTAVES = np.log2(MEL_EDGES[1:-1] / 1000).astype(np.float32)
_BASS_EDGES = np.geomspace(20, 500, 10)
_BASS = triangles(_BASS_EDGES, size=LONG, rate=RATE)[:48]
_HARMONICS = np.arange(1, 11)
_USUAL_HARMONICS = np.array([0.7, 0.6, 0.5, 0.45, 0.4, 0.35, 0.3, 0.3, 0.3, 0.25])
_SHAPES = {
    "Brightness": " (octaves from 1 kHz)",
    "Bandwidth": " (octaves)",
    "Spectral entropy": "",
    "Power centroid": " (octaves from 1 kHz)",
    "Strongest band's share": "",
}


@block(
    (f"Cepstrum {order}, mean" for order in range(1, 33)),
    (f"Cepstrum {order}, spread" for order in range(12)),
    (f"Cepstra {order}–{order + 11}, spread" for order in (12, 24, 36)),
)
def cepstra(sounds: Analysis) -> Floats:
    """c_n = mean_k log S_k · cos(πn(k + ½)/K) of each frame's mel powers S (Li 2000, eq. 5)."""
    mean, spread = sounds.mel.moments(mixed(sounds.log_mel, _COSINES))
    spread = np.column_stack([spread[:, :12], spread[:, 12:] @ _HIGH_ORDERS])
    return np.column_stack([mean[:, 1:33], np.log(spread + 0.01)])


@block(f"Cepstrum {order} of the whole sound" for order in range(1, 13))
def overall_cepstrum(sounds: Analysis) -> Floats:
    """The cepstrum of the mean power spectrum, which the loudest moments dominate."""
    power = weighted(np.ones_like(sounds.mel.total), sounds.mel.power)
    return np.log(power / (sums(power)[:, None] + TINY) + 10 * BAND_FLOOR) @ _COSINES[:, 1:13]


@block(f"Share of loudness, {band}" for band in mel_group_names(16))
def band_shares(sounds: Analysis) -> Floats:
    """Li's sub-band powers as shares of each frame, compressed by a fourth root."""
    shares = mixed(sounds.mel.power, _SIXTEEN) / (sounds.mel.total[..., None] + BAND_FLOOR)
    return sounds.mel.mean(np.sqrt(np.sqrt(shares)))


@block(f"Share of the attack, {band}" for band in mel_group_names(8))
def attack_spectrum(sounds: Analysis) -> Floats:
    """Log shares of power in the 35 ms after the sound first comes within 10 dB of its peak."""
    total = sounds.mel.total
    since = np.arange(total.shape[1]) - (total > 0.1).argmax(1)[:, None]
    power = weighted(((since >= 0) & (since < 3)).astype(np.float32), sounds.mel.power) @ _EIGHT
    return np.log(power / (sums(power)[:, None] + TINY) + 1e-5)


@block(f"Share of power near {hertz:.0f} Hz" for hertz in _BASS_EDGES[1:-1])
def bass(sounds: Analysis) -> Floats:
    """Half-octave bands that tell a kick from a tom, and a rumble from a hum."""
    power = sounds.spectrum[:, : len(_BASS)] / (sums(sounds.long.total)[:, None] + TINY)
    return np.log(power @ _BASS + 1e-4)


@block(
    (f"{name}, mean{unit}" for name, unit in _SHAPES.items()),
    (f"{name}, spread" for name in _SHAPES),
)
def shape(sounds: Analysis) -> Floats:
    """Li's brightness and bandwidth, in octaves from 1 kHz, and how evenly the bands fill."""
    mel = sounds.mel
    amplitude = np.sqrt(mel.power) + 1e-5
    amplitude /= sums(amplitude)[..., None]
    brightness = mixed(amplitude, _OCTAVES)
    variance = mixed(amplitude, np.square(_OCTAVES)) - np.square(brightness)
    total = mel.total + BAND_FLOOR
    tracks = (
        brightness,
        np.sqrt(np.maximum(variance, 0)),
        -np.vecdot(amplitude, np.log(amplitude)),
        mixed(mel.power, _OCTAVES) / total,
        np.ascontiguousarray(mel.power.mT).max(1) / total,  # a short last axis is slow to reduce
    )
    mean, spread = mel.moments(np.stack(tracks, axis=2))
    return np.column_stack([mean, np.log(spread + 0.02)])


@block(
    (f"Harmonic {number}" for number in range(1, 9)), "Even harmonics", "Unevenness of harmonics"
)
def harmonics(sounds: Analysis) -> Floats:
    """Root amplitudes of the harmonics, the even ones' share of power, and their unevenness."""
    power, pitch = sounds.long.power, sounds.pitch
    bins = np.minimum(np.rint(pitch.hertz[..., None] * (LONG / RATE) * _HARMONICS), LONG // 2 - 1)
    flat = bins.astype(np.intp) + np.arange(0, power.size, power.shape[2]).reshape(len(bins), -1, 1)
    shares = np.maximum(np.maximum(power.take(flat - 1), power.take(flat)), power.take(flat + 1))
    shares /= sums(shares)[..., None] + TINY
    roots = np.sqrt(np.sqrt(shares))
    values = [
        weighted(pitch.weights, roots)[:, :8],
        weighted(pitch.weights, shares)[:, 1::2].sum(1),
        weighted(pitch.weights, np.abs(np.diff(roots, 2))).mean(1),
    ]
    # Noise has no harmonics to speak of, so its values fade to those of an ordinary note.
    presence = np.minimum(1.5 * sounds.long.mean(pitch.clarity), 1)
    return (np.column_stack(values) - _USUAL_HARMONICS) * presence[:, None]


BLOCKS = (cepstra, overall_cepstrum, band_shares, attack_spectrum, bass, shape, harmonics)
