"""Models of loudness, sharpness and roughness (Breebaart, 2.1.3).

Samples are at 44.1 kHz, and an RMS of 1 stands for 96 dB SPL. Each model is scaled by the sound
that defines its unit.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Floats
from soundbrowser.features.breebaart.gammatone import envelopes
from soundbrowser.features.breebaart.modulation import FRAME, RATE, SUBFRAME
from soundbrowser.features.dsp.filterbanks import erb, gammatone_response
from soundbrowser.features.dsp.spectra import bin_frequencies, frozen, hann, magnitudes

FULL_SCALE_SPL = 96
CENTRES = np.geomspace(125, 10000, 32)
SHARES = CENTRES / erb(CENTRES)
"""In proportion to the ERBs that each filter stands for. The low ones overlap, and count less."""
COMPRESSION = 0.28
ROUGHEST_MODULATION = 70
BAND_PASS_CENTRE = 84
"""The gammatone filters weaken fast modulations; together with them this peaks near 70 Hz."""
ROUGHEST_CARRIER = 1000
ENVELOPE_LENGTH = 512
"""Samples a frame in the envelopes that roughness is taken from: 689 a second."""


def _threshold(hertz: Floats) -> Floats:
    """The squared amplitude of the faintest audible sine, by Terhardt's approximation."""
    khz = np.maximum(hertz, 10) / 1000
    spl = 3.64 * khz**-0.8 - 6.5 * np.exp(-0.6 * (khz - 3.3) ** 2) + 1e-3 * khz**4
    return 2 * 10 ** ((spl - FULL_SCALE_SPL) / 10)


def _reference_tone(spl: float, size: int) -> Floats:
    amplitude = np.sqrt(2) * 10 ** ((spl - FULL_SCALE_SPL) / 20)
    return amplitude * np.sin(2 * np.pi * 1000 * np.arange(size)[None] / RATE)


@cache
def _excitation_weights() -> Floats:
    hertz = bin_frequencies(SUBFRAME, RATE)[:, None]
    # A Hann window spreads 1.5 times a sine's peak power over its bins.
    weights = np.abs(gammatone_response(hertz, CENTRES)) ** 2 / _threshold(hertz) / 1.5
    return frozen(np.where(weights > 1e-12, weights, 0))


def _specific_loudness(short: Floats) -> Floats:
    excitation = np.square(magnitudes(short, hann(SUBFRAME))) @ _excitation_weights()
    return SHARES * ((1 + excitation.astype(np.float64)) ** COMPRESSION - 1)


@cache
def _sharpness_weights() -> Floats:
    """Zwicker's z g(z): the place in Bark, with extra weight above 15.8 Bark."""
    bark = 13 * np.arctan(0.00076 * CENTRES) + 3.5 * np.arctan((CENTRES / 7500) ** 2)
    return bark * np.maximum(1, 0.85 + 0.15 * np.exp(0.42 * (bark - 15.8)))


@cache
def _sone_and_acum() -> tuple[float, float]:
    soft, moderate = (_specific_loudness(_reference_tone(spl, SUBFRAME))[0] for spl in (40, 60))
    return soft.sum(), moderate @ _sharpness_weights() / moderate.sum()


def loudness_and_sharpness(short: Floats) -> Floats:
    """(n, 2) loudness in sones and sharpness in acums of (n, SUBFRAME) samples.

    With E a gammatone filter's power over the threshold of hearing, its specific loudness is
    N′ = (1 + E)^0.28 − 1, times its share of the ERB scale. Loudness is Σ N′, and sharpness
    Σ N′ z g(z) / Σ N′.
    """
    specific = _specific_loudness(short)
    sone, acum = _sone_and_acum()
    total = specific.sum(1)
    sharpness = specific @ _sharpness_weights() / (total + 1e-3 * sone) / acum
    return np.column_stack([total / sone, sharpness])


def _slow_envelopes(framed: Floats) -> Floats:
    """(frames, filters, ENVELOPE_LENGTH): every filter's envelope at one low rate."""
    spectra = [
        np.fft.rfft(envelope, norm="forward")[:, : ENVELOPE_LENGTH // 2]
        for envelope in envelopes(framed, CENTRES, rate=RATE, aligned=True)
    ]
    return np.fft.irfft(np.stack(spectra, axis=1), ENVELOPE_LENGTH) * ENVELOPE_LENGTH


def _unscaled_roughness(framed: Floats) -> Floats:
    size = ENVELOPE_LENGTH // 4
    pieces = sliding_window_view(_slow_envelopes(framed), size, axis=2)[:, :, :: size // 2]
    window = hann(size)
    mean = pieces @ (window / window.sum())
    audible = mean + np.sqrt(_threshold(CENTRES))[:, None]
    relative = (pieces - mean[..., None]) / audible[..., None]

    hertz = bin_frequencies(size, RATE * ENVELOPE_LENGTH / FRAME)[1:]
    band_pass = np.exp(-(np.log2(hertz / BAND_PASS_CENTRE) ** 2) / 4)
    # Scaled so that the norm of a spectrum is the depth of the modulation that passes.
    spectra = np.fft.rfft(relative * window, norm="forward")[..., 1:] * band_pass * np.sqrt(32 / 3)
    depth = np.linalg.norm(spectra, axis=3)

    shared = (spectra[:, :-2] * spectra[:, 2:].conj()).real.sum(3)
    correlation = np.maximum(shared / (depth[:, :-2] * depth[:, 2:] + 1e-12), 0)
    below = np.concatenate([correlation[:, :2], correlation], axis=1)
    above = np.concatenate([correlation, correlation[:, -2:]], axis=1)
    place = (SHARES * np.exp(-(np.log2(CENTRES / ROUGHEST_CARRIER) ** 2) / 5))[:, None]
    return (place * np.square(np.minimum(depth, 1) * below * above)).sum(1)


@cache
def _asper() -> float:
    swell = 1 + np.sin(2 * np.pi * ROUGHEST_MODULATION * np.arange(FRAME) / RATE)
    return float(np.median(_unscaled_roughness(_reference_tone(60, FRAME) * swell / np.sqrt(1.5))))


def roughness(framed: Floats) -> Floats:
    """(frames, 7) roughness in aspers of each frame's half-overlapping 186 ms sub-frames.

    R = Σ g (m k₋ k₊)² over the gammatone filters, where m is the depth of the envelope's modulation
    through a band-pass filter, and k its correlation with that of the filter two below or
    above. Noise modulates the filters independently, so k keeps it from counting as rough.
    The weight g falls on both sides of 1 kHz, where a modulated tone is roughest.
    """
    return _unscaled_roughness(framed) / _asper()
