"""Signals whose features are known."""

import numpy as np

from soundbrowser.audio.clip import Clip


def sine(hertz, *, seconds=1.0, rate=44100, amplitude=0.5):
    return amplitude * np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate)


def noise(*, seconds=1.0, rate=44100, deviation=0.1, seed=0):
    return np.random.default_rng(seed).normal(0, deviation, round(seconds * rate))


def modulated(samples, hertz, *, depth=1.0, rate=44100):
    return samples * (1 + depth * np.sin(2 * np.pi * hertz * np.arange(len(samples)) / rate))


def clip(samples, rate=44100):
    return Clip(np.asarray(samples, np.float32), rate)


def named(extractor, samples, rate=44100):
    """The first row of features, by name without the unit."""
    names = [name.partition(" (")[0] for name in extractor.names]
    return dict(zip(names, extractor(clip(samples, rate))[0].tolist(), strict=True))


def bright_tone(hertz, *, tilt, seconds=0.75, rate=44100):
    """Every harmonic below 20 kHz, at 1/nᵗⁱˡᵗ: a sawtooth's spectrum for 1, a pulse's for 0."""
    harmonics = np.arange(1, 20_000 // hertz + 1)
    cycle = np.fft.irfft(np.r_[0, harmonics**-tilt * (1j if tilt else 1)], 8192)
    places = hertz * np.arange(round(seconds * rate)) / rate * len(cycle)
    return np.interp(places, np.arange(len(cycle)), cycle, period=len(cycle)) / abs(cycle).max() / 2
