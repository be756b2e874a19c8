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
