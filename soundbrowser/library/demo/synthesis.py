"""The building blocks of the demo's instruments. Times are seconds, frequencies Hz."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.random import Generator

from soundbrowser.arrays import Floats

RATE = 44100

Instrument = Callable[[Generator, int], tuple[str, Floats]]
"""Makes the name and the samples of one take."""


def times(seconds: float) -> Floats:
    return np.arange(int(seconds * RATE), dtype=np.float32) / RATE


def hertz(midi: int) -> float:
    return float(440 * 2 ** ((midi - 69) / 12))


def vary(rng: Generator, value: float, spread: float = 0.15) -> float:
    return float(value * np.exp(rng.uniform(-spread, spread)))


def decay(t: Floats, seconds: float, attack: float = 0.0005) -> Floats:
    """Rises within `attack`, and has fallen by 60 dB after `seconds`."""
    return np.minimum(t / attack, 1) * np.exp(np.maximum(t * (-6.9 / seconds), -30))


def phase_of(frequency: Floats) -> Floats:
    """In radians, wrapped, so that float32 keeps it exact in long sounds."""
    turns = np.cumsum(frequency, dtype=np.float64) / RATE
    return (2 * np.pi * (turns - np.floor(turns))).astype(np.float32)


def modes(t: Floats, partials: Iterable[tuple[float, float, float]]) -> Floats:
    """A struck body: the sum of sines, each of (frequency, level, seconds to die away)."""
    total = np.zeros_like(t)
    for frequency, level, seconds in partials:
        if frequency < 0.45 * RATE:
            span = t[: int(1.5 * seconds * RATE)]
            ring = np.sin(float(2 * np.pi * frequency) * span) * decay(span, float(seconds))
            total[: len(span)] += float(level) * ring
    return total


def filtered(samples: Floats, low: float, high: float, steepness: int = 2) -> Floats:
    """A band-pass with a Butterworth filter's magnitude and no delay."""
    size = 1 << (len(samples) + 2000).bit_length()
    frequency = np.fft.rfftfreq(size, 1 / RATE).astype(np.float32) + 1
    power = 2 * steepness
    gain = ((1 + (low / frequency) ** power) * (1 + (frequency / high) ** power)) ** -0.5
    return np.fft.irfft(np.fft.rfft(samples, size) * gain)[: len(samples)]


def noise(rng: Generator, t: Floats, low: float, high: float, steepness: int = 2) -> Floats:
    """Band-limited, of unit RMS."""
    band = filtered(rng.standard_normal(len(t), np.float32), low, high, steepness)
    return band / band.std()


def wander(rng: Generator, t: Floats, speed: float) -> Floats:
    """A smooth random curve, mostly within ±1, that turns about `speed` times a second."""
    turns = (2 * np.pi * speed * rng.uniform(0.2, 1, 5)).astype(np.float32)
    phases = rng.uniform(0, 2 * np.pi, 5).astype(np.float32)
    return np.sin(turns[:, None] * t + phases[:, None]).sum(axis=0) / 3


def mix_in(track: Floats, event: Floats, at: float) -> None:
    part = track[int(at * RATE) :][: len(event)]
    part += event[: len(part)]


def swell(t: Floats, rise: float, fall: float) -> Floats:
    ramps = np.minimum(t / rise, 1) * np.minimum((t[-1] - t) / fall, 1)
    return np.sin(np.pi / 2 * ramps) ** 2


def in_room(rng: Generator, samples: Floats, seconds: float, wet: float) -> Floats:
    """(n, 2): the dry sound in the centre, and a different diffuse tail on each side."""
    t = times(seconds)
    length = len(samples) + len(t)
    size = 1 << length.bit_length()
    ending = np.minimum(np.arange(len(samples), 0, -1, dtype=np.float32) / (0.03 * RATE), 1)
    spectrum = np.fft.rfft(samples * ending, size)
    sides = []
    for _ in range(2):
        response = noise(rng, t, 150, 5000, 1) * decay(t, seconds, attack=0.015)
        response *= wet / np.linalg.norm(response)
        response[0] = 1
        sides.append(np.fft.irfft(spectrum * np.fft.rfft(response, size))[:length])
    return np.stack(sides, axis=1)


def finished(samples: Floats, rng: Generator) -> Floats:
    """Trimmed of its silent tail, faded out, and at a comfortable level."""
    samples = samples.reshape(len(samples), -1)
    audible = np.abs(samples[:, 0]) > 5e-4 * np.abs(samples).max()
    samples = samples[: np.flatnonzero(audible)[-1] + 1]
    fade = len(samples) // 10
    samples[-fade:] *= np.linspace(1, 0, fade, dtype=np.float32)[:, None]
    gain = min(0.8 / np.abs(samples).max(), 0.14 / samples.std())
    return samples * float(gain * rng.uniform(0.7, 1))
