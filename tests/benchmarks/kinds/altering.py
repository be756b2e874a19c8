"""What producers, rooms and cheap samplers do to a sound, and sounds strung into longer ones."""

import numpy as np
import soxr
from scipy import signal

RATE = 22_050
MOST_SECONDS = 6


def between(rng, low, high):
    """Even on a logarithmic scale."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def times(seconds):
    return np.arange(max(int(seconds * RATE), 64)) / RATE


def unit(samples):
    return samples / (np.abs(samples).max() + 1e-12)


def filtered(samples, hertz, shape, order=2):
    edges = np.minimum(hertz, 0.49 * RATE)
    return signal.sosfilt(signal.butter(order, edges, shape, fs=RATE, output="sos"), samples)


def coloured(rng, samples, decibels):
    """Through a random, smooth equaliser."""
    size = 1 << len(samples).bit_length()
    octaves = np.log2(np.maximum(np.fft.rfftfreq(size, 1 / RATE), 30) / 30)
    gains = np.interp(octaves, np.linspace(0, 8.5, 7), rng.normal(0, decibels, 7))
    return np.fft.irfft(np.fft.rfft(samples, size) * 10 ** (gains / 20))[: len(samples)]


def transposed(samples, semitones):
    return soxr.resample(samples, RATE * 2 ** (semitones / 12), RATE, "LQ")


def in_a_room(rng, samples):
    seconds = times(between(rng, 0.15, 1.6))
    tail = rng.normal(size=len(seconds)) * np.exp(-6.9 * seconds / seconds[-1])
    tail = filtered(tail, between(rng, 2000, 10_000), "low", 1)
    tail *= between(rng, 0.08, 0.8) / np.linalg.norm(tail)
    tail[0] += 1
    return signal.fftconvolve(samples, tail)


def altered(rng, samples):
    """Still the same kind of sound."""
    samples = unit(transposed(samples, rng.normal(0, 1.8)))[: MOST_SECONDS * RATE]
    seconds = np.arange(len(samples)) / RATE
    if rng.random() < 0.3:
        samples = samples * np.exp(-seconds / (seconds[-1] * between(rng, 0.25, 1) + 0.02))
    if rng.random() < 0.3:
        samples = in_a_room(rng, samples)
    samples = unit(coloured(rng, samples, 4))
    if rng.random() < 0.3:
        samples = unit(np.tanh(samples * between(rng, 1, 6)))
    if rng.random() < 0.12:
        samples = filtered(samples, between(rng, 5000, 10_000), "low", 6)
    if rng.random() < 0.12:
        steps = 2 ** rng.integers(7, 11)
        samples = np.round(samples * steps) / steps
    if rng.random() < 0.25:
        hiss = coloured(rng, rng.normal(size=len(samples)), 8)
        samples = samples + unit(hiss) * between(rng, 3e-4, 6e-3)
    return samples


def lengthened(rng, samples):
    """A hat that is let ring: its own colour, with a longer and denser decay."""
    seconds = times(between(rng, 0.4, 2.5))
    wash = rng.normal(size=len(seconds)) * np.exp(-6.9 * seconds / seconds[-1])
    return strung(
        [(0, 1, samples), (0, rng.uniform(0.4, 2), signal.fftconvolve(samples, wash))],
        seconds[-1] + 0.2,
    )


def strung(events, seconds):
    """`events` are (start in seconds, gain, samples)."""
    mix = np.zeros(int(seconds * RATE))
    for start, gain, samples in events:
        place = mix[int(start * RATE) :][: len(samples)]
        place += gain * unit(samples)[: len(place)]
    return mix


def beat(rng, draw):
    """Two bars or so. `draw(kind)` gives a hit."""
    step, steps = 15 / rng.uniform(75, 175), int(rng.choice([16, 32, 32, 48]))
    place = np.arange(steps)
    chances = {
        "kick": np.where(place % rng.choice([4, 8, 16]), 0.12, 1),
        rng.choice(["snare", "snare", "clap"]): np.where(place % 8 == 4, 1, 0.05),
        "hat": np.where(place % rng.choice([1, 2, 2, 4]), 0.1, 0.95),
        rng.choice(["percussion", "tom", "cymbal"]): np.full(steps, rng.uniform(0, 0.35)),
    }
    events = []
    for kind, chance in chances.items():
        if rng.random() < 0.85 or kind == "hat":
            hit, gain = draw(kind), between(rng, 0.15, 0.6) if kind in ("hat", "cymbal") else 1
            struck = place[rng.random(steps) < chance]
            events += [(n * step, gain * rng.uniform(0.6, 1), hit) for n in struck]
    return strung(events, steps * step)


def phrase(rng, note):
    step, events, start = 30 / rng.uniform(70, 160), [], 0.0
    while start < 3.5:
        length = step * rng.choice([1, 1, 2, 4])
        played = transposed(note[: 2 * RATE], rng.choice([-5, -2, 0, 0, 3, 5, 7]))
        played = played[: int(length * RATE)]
        events.append((start, 1, played * np.minimum(np.arange(len(played))[::-1] / 200, 1)))
        start += length
    return strung(events, start)


def scene(rng, sound):
    """A field recording: something happens now and then, or ticks, over a background."""
    if rng.random() < 0.35:
        starts = np.arange(rng.uniform(0, 0.3), 5, between(rng, 0.06, 1))
    else:
        starts = rng.uniform(0, 4.8, int(between(rng, 1, 60)))
    mix = strung([(start, between(rng, 0.3, 1), sound[: 2 * RATE]) for start in starts], 5)
    ground = unit(coloured(rng, rng.normal(size=len(mix)), 12))
    swell = np.interp(np.arange(len(mix)), np.linspace(0, len(mix), 6), rng.uniform(0.2, 1, 6))
    return unit(mix) + ground * swell * between(rng, 0.003, 3)
