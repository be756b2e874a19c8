"""Timbre: the shape of the spectrum, on average and at the attack."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.filterbanks import cosine_basis, triangles
from soundbrowser.features.fused.analysis import BAND_FLOOR, TINY, Analysis, block
from soundbrowser.features.fused.bands import (
    LONG,
    MEL_BANDS,
    MEL_EDGES,
    RATE,
    group_means,
    mel_group_names,
)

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
def cepstra(sound: Analysis) -> Floats:
    """c_n = mean_k log S_k · cos(πn(k + ½)/K) of each frame's mel powers S (Li 2000, eq. 5)."""
    mean, spread = sound.mel.moments(sound.log_mel @ _COSINES)
    spread = np.concatenate([spread[:12], spread[12:] @ _HIGH_ORDERS])
    return np.concatenate([mean[1:33], np.log(spread + 0.01)])


@block(f"Cepstrum {order} of the whole sound" for order in range(1, 13))
def overall_cepstrum(sound: Analysis) -> Floats:
    """The cepstrum of the mean power spectrum, which the loudest moments dominate."""
    power = sound.mel.power.sum(0)
    return np.log(power / (power.sum() + TINY) + 10 * BAND_FLOOR) @ _COSINES[:, 1:13]


@block(f"Share of loudness, {band}" for band in mel_group_names(16))
def band_shares(sound: Analysis) -> Floats:
    """Li's sub-band powers as shares of each frame, compressed by a fourth root."""
    shares = (sound.mel.power @ _SIXTEEN) / (sound.mel.total[:, None] + BAND_FLOOR)
    return sound.mel.weights @ np.sqrt(np.sqrt(shares))


@block(f"Share of the attack, {band}" for band in mel_group_names(8))
def attack_spectrum(sound: Analysis) -> Floats:
    """Log shares of power in the 35 ms after the sound first comes within 10 dB of its peak."""
    onset = int((sound.mel.total > 0.1).argmax())
    power = sound.mel.power[onset : onset + 3].sum(0) @ _EIGHT
    return np.log(power / (power.sum() + TINY) + 1e-5)


@block(f"Share of power near {hertz:.0f} Hz" for hertz in _BASS_EDGES[1:-1])
def bass(sound: Analysis) -> Floats:
    """Half-octave bands that tell a kick from a tom, and a rumble from a hum."""
    power = sound.long.power[:, : len(_BASS)].sum(0) / (sound.long.total.sum() + TINY)
    return np.log(power @ _BASS + 1e-4)


@block(
    (f"{name}, mean{unit}" for name, unit in _SHAPES.items()),
    (f"{name}, spread" for name in _SHAPES),
)
def shape(sound: Analysis) -> Floats:
    """Li's brightness and bandwidth, in octaves from 1 kHz, and how evenly the bands fill."""
    mel = sound.mel
    amplitude = np.sqrt(mel.power) + 1e-5
    amplitude /= amplitude.sum(1, keepdims=True)
    brightness = amplitude @ _OCTAVES
    bandwidth = np.sqrt(np.maximum(amplitude @ np.square(_OCTAVES) - np.square(brightness), 0))
    entropy = -np.einsum("ij,ij->i", amplitude, np.log(amplitude))
    total = mel.total + BAND_FLOOR
    tracks = (
        brightness,
        bandwidth,
        entropy,
        mel.power @ _OCTAVES / total,
        mel.power.max(1) / total,
    )
    mean, spread = mel.moments(np.stack(tracks, axis=1))
    return np.concatenate([mean, np.log(spread + 0.02)])


@block(
    (f"Harmonic {number}" for number in range(1, 9)), "Even harmonics", "Unevenness of harmonics"
)
def harmonics(sound: Analysis) -> Floats:
    """Root amplitudes of the harmonics, the even ones' share of power, and their unevenness."""
    power, pitch = sound.long.power, sound.pitch
    bins = np.minimum(np.rint(np.outer(pitch.hertz * (LONG / RATE), _HARMONICS)), LONG // 2 - 1)
    flat = bins.astype(np.intp) + np.arange(len(power))[:, None] * power.shape[1]
    shares = np.maximum(np.maximum(power.take(flat - 1), power.take(flat)), power.take(flat + 1))
    shares /= shares.sum(1, keepdims=True) + TINY
    roots = np.sqrt(np.sqrt(shares))
    even, uneven = pitch.weights @ shares[:, 1::2], pitch.weights @ np.abs(np.diff(roots, 2))
    values = np.concatenate([(pitch.weights @ roots)[:8], [even.sum(), uneven.mean()]])
    # Noise has no harmonics to speak of, so its values fade to those of an ordinary note.
    return (values - _USUAL_HARMONICS) * min(1, 1.5 * (sound.long.weights @ pitch.clarity))


BLOCKS = (cepstra, overall_cepstrum, band_shares, attack_spectrum, bass, shape, harmonics)
