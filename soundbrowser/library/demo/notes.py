"""The demo's pitched instruments, built partial by partial."""

import numpy as np
from numpy.random import Generator

from soundbrowser.arrays import Floats
from soundbrowser.audio.tags.notes import note_name
from soundbrowser.library.demo.synthesis import (
    Instrument,
    decay,
    hertz,
    in_room,
    modes,
    noise,
    phase_of,
    swell,
    times,
    vary,
    wander,
)


def _note(rng: Generator, lowest: int, take: int) -> int:
    """Four styles take turns, and each climbs through its range."""
    return lowest + 5 * (take // 4) + int(rng.integers(4))


def plucked(rng: Generator, take: int) -> tuple[str, Floats]:
    # Lowest note, seconds, where along the string it is plucked, and how dull it is.
    name, lowest, length, place, dullness = (
        ("nylon guitar", 45, 2.6, 0.2, 1.5),
        ("harp", 57, 2.4, 0.42, 1.9),
        ("banjo", 55, 1.0, 0.08, 0.7),
        ("bass guitar", 31, 2.2, 0.17, 1.7),
    )[take % 4]
    note, place, t = _note(rng, lowest, take), vary(rng, place), times(length)
    partials = [
        (
            hertz(note) * k * (1 + 4e-5 * k * k) ** 0.5,
            np.sin(np.pi * k * place) * vary(rng, k**-dullness, 0.3),
            length / (1 + 0.12 * dullness * (k - 1)),
        )
        for k in range(1, 41)
    ]
    string = modes(t, partials)
    finger = 0.04 * np.abs(string).max() * noise(rng, t, 300, 4000 / dullness) * decay(t, 0.03)
    return f"{name} {note_name(note)}", in_room(rng, string + finger, 0.6, 0.15)


def bowed(rng: Generator, take: int) -> tuple[str, Floats]:
    name, lowest, resonances = (
        ("violin", 64, (290, 480, 1100, 2700)),
        ("viola", 53, (230, 380, 900, 2000)),
        ("cello", 41, (105, 200, 420, 1500)),
        ("double bass", 31, (65, 115, 400, 900)),
    )[take % 4]
    note, t = _note(rng, lowest, take), times(vary(rng, 1.9, 0.3))
    vibrato = np.sin(2 * np.pi * vary(rng, 5.6) * t) * np.minimum(t / 0.7, 1)
    bend = vary(rng, 0.007, 0.5) * vibrato + 0.0015 * wander(rng, t, 14)
    phase = phase_of(hertz(note) * (1 + bend))
    string = np.zeros_like(t)
    for k in range(1, min(45, int(11000 / hertz(note)))):
        frequency = k * hertz(note)
        body = 0.15 + sum(1 / (1 + (5 * np.log(frequency / peak)) ** 2) for peak in resonances)
        level = vary(rng, body / k / (1 + (frequency / (2 * resonances[-1])) ** 2), 0.4)
        # Vibrato moves each partial across the body's resonances, so each trembles differently.
        string += level * (1 + rng.uniform(-30, 30) * bend) * np.sin(k * phase)
    string += 0.035 * string.std() * noise(rng, t, 1000, 6000)
    bowing = swell(t, vary(rng, 0.16, 0.7), 0.3) * (1 + 0.2 * wander(rng, t, 1.2))
    return f"{name} {note_name(note)}", in_room(rng, string * bowing, 0.9, 0.3)


def bells(rng: Generator, take: int) -> tuple[str, Floats]:
    name, lowest, length, ratios = (
        ("church bell", 55, 4.5, (0.5, 1, 1.19, 1.5, 2, 2.51, 2.66, 3.01, 4.1, 5.4, 6.8)),
        ("hand bell", 74, 2.6, (1, 3, 5.2, 5.9, 7.9)),
        ("tubular bell", 60, 3.8, (0.61, 1.22, 2, 2.99, 4.17, 5.43, 6.8, 8.2)),
        ("singing bowl", 57, 4.5, (1, 2.77, 5.18, 8.16, 11.66)),
    )[take % 4]
    note, t = _note(rng, lowest, take), times(length)
    partials = []
    for ratio in ratios:
        frequency, level = hertz(note) * ratio, vary(rng, 1 / (1 + 0.3 * ratio), 0.5)
        ring = vary(rng, 1.3 * length / (0.6 + 0.4 * ratio))
        # No bell is quite round: each mode is a pair that beats.
        partials += [(frequency, level, ring), (frequency + vary(rng, 2, 0.8), level / 2, ring)]
    strike = 0.25 * noise(rng, t, 1500, 7000) * decay(t, 0.03)
    return f"{name} {note_name(note)}", modes(t, partials) + strike


def mallets(rng: Generator, take: int) -> tuple[str, Floats]:
    name, lowest, length, hardness, ratios = (
        ("marimba", 50, 1.1, 0.3, (1, 3.99, 9.9)),
        ("xylophone", 72, 0.45, 0.7, (1, 3, 6.1, 9.8)),
        ("vibraphone", 58, 2.8, 0.25, (1, 4, 10)),
        ("kalimba", 62, 1.2, 0.2, (1, 6.27, 17.5)),
    )[take % 4]
    note, t, hardness = _note(rng, lowest, take), times(length), vary(rng, hardness, 0.3)
    bar = modes(t, [(hertz(note) * r, hardness**k, length / r**0.9) for k, r in enumerate(ratios)])
    if name == "vibraphone":
        bar *= 1 + 0.35 * np.sin(2 * np.pi * vary(rng, 4.5) * t)
    knock = 0.25 * hardness * noise(rng, t, 300, 5000 * hardness) * decay(t, 0.03)
    return f"{name} {note_name(note)}", in_room(rng, bar + knock, 0.6, 0.2)


CLASSES: dict[str, Instrument] = {
    "plucked": plucked,
    "bowed": bowed,
    "bells": bells,
    "mallets": mallets,
}
