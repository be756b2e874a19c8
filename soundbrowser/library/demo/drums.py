"""The demo's drums: falling sines, membrane modes, clashing squares and shaped noise."""

import numpy as np
from numpy.random import Generator

from soundbrowser.arrays import Floats
from soundbrowser.library.demo.synthesis import (
    Instrument,
    decay,
    filtered,
    in_room,
    mix_in,
    modes,
    noise,
    phase_of,
    times,
    vary,
)

_MEMBRANE = (1, 1.59, 2.14, 2.30, 2.65, 2.92)
"""The modes of an ideal round skin, as multiples of the lowest."""


def _style(
    styles: dict[str, tuple[float, ...]], rng: Generator, take: int
) -> tuple[str, list[float]]:
    """The styles take turns, and each take departs a little from its style's settings."""
    name = list(styles)[take % len(styles)]
    return f"{name} {take // len(styles) + 1}", [vary(rng, value, 0.2) for value in styles[name]]


def kick(rng: Generator, take: int) -> tuple[str, Floats]:
    styles: dict[str, tuple[float, ...]] = {
        "deep": (46, 1.2, 1.1, 0.02, 1.1),
        "punchy": (56, 3.5, 0.4, 0.15, 1.8),
        "distorted": (52, 5.0, 0.55, 0.1, 7.0),
        "muffled": (66, 1.0, 0.22, 0.05, 0.6),
    }
    name, (pitch, sweep, length, click, drive) = _style(styles, rng, take)
    t = times(length)
    body = np.sin(phase_of(pitch * (1 + sweep * np.exp(-t / 0.018)))) * decay(t, length)
    beater = click * noise(rng, t, 1200, 5000) * decay(t, 0.025)
    return f"kick {name}", np.tanh(drive * (body + beater))


def snare(rng: Generator, take: int) -> tuple[str, Floats]:
    styles: dict[str, tuple[float, ...]] = {
        "tight": (235, 0.12, 0.18, 9000, 0.45, 0.05),
        "fat": (160, 0.22, 0.32, 5500, 0.35, 0.15),
        "ringing": (290, 0.55, 0.22, 8000, 0.3, 0.1),
        "roomy": (195, 0.18, 0.4, 7000, 0.55, 0.6),
    }
    name, (pitch, ring, rattle, brightness, wires, wet) = _style(styles, rng, take)
    t = times(max(ring, rattle))
    skin = modes(t, [(pitch * ratio, ratio**-2, vary(rng, ring)) for ratio in _MEMBRANE])
    hit = skin + wires * noise(rng, t, 900, brightness, 1) * decay(t, rattle, attack=0.001)
    return f"snare {name}", in_room(rng, np.tanh(hit), 0.25 + wet, wet)


def hat(rng: Generator, take: int) -> tuple[str, Floats]:
    styles: dict[str, tuple[float, ...]] = {
        "closed": (0.09, 7500, 0.5, 0.0005),
        "open": (0.95, 6000, 0.6, 0.001),
        "pedal": (0.14, 3500, 0.9, 0.008),
        "half-open": (0.38, 4500, 1.4, 0.001),
    }
    name, (length, lowest, hiss, attack) = _style(styles, rng, take)
    t = times(length)
    squares = np.sign(np.sin(2 * np.pi * rng.uniform(200, 820, (6, 1)) * t)).sum(axis=0)
    metal = filtered(squares, lowest, 15000, 3)
    wash = metal / metal.std() + hiss * noise(rng, t, lowest, 14000)
    return f"hat {name}", wash * decay(t, length, attack)


def tom(rng: Generator, take: int) -> tuple[str, Floats]:
    styles: dict[str, tuple[float, ...]] = {
        "floor": (82, 1.1, 0.25, 0.6),
        "mid": (128, 0.8, 0.25, 0.6),
        "high": (185, 0.55, 0.2, 0.6),
        "electronic": (115, 0.7, 1.1, 0.05),
    }
    name, (pitch, length, bend, overtones) = _style(styles, rng, take)
    t = times(length)
    glide = pitch * (1 + bend * np.exp(-t / 0.09))
    hit = 0.15 * noise(rng, t, 500, 4500) * decay(t, 0.05)
    for ratio in _MEMBRANE:
        level = 1 if ratio == 1 else vary(rng, overtones / ratio, 0.5)
        hit += level * np.sin(phase_of(glide * ratio)) * decay(t, length / ratio**1.5)
    return f"tom {name}", in_room(rng, hit, 0.4, 0.15)


def clap(rng: Generator, take: int) -> tuple[str, Floats]:
    styles: dict[str, tuple[float, ...]] = {
        "dry": (1300, 2.5, 0.009, 0.1, 0.06),
        "machine": (1100, 4.4, 0.011, 0.3, 0.05),
        "group": (1500, 9, 0.007, 0.12, 0.35),
        "hall": (1000, 3.5, 0.01, 0.12, 0.9),
    }
    name, (centre, hands, gap, tail, wet) = _style(styles, rng, take)
    t = times(tail)
    track = np.zeros_like(times(tail + 0.15))
    for hand in range(int(hands)):
        colour = vary(rng, centre, 0.25)
        length = tail if hand == int(hands) - 1 else 0.035
        burst = noise(rng, t, 0.7 * colour, 1.8 * colour) * decay(t, length)
        mix_in(track, vary(rng, 1, 0.3) * burst, hand * vary(rng, gap, 0.1))
    return f"clap {name}", in_room(rng, track, 0.25 + wet, wet)


CLASSES: dict[str, Instrument] = {
    "kick": kick,
    "snare": snare,
    "hat": hat,
    "tom": tom,
    "clap": clap,
}
