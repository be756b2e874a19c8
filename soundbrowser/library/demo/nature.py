"""The demo's outdoor sounds: gusting noise, ringing bubbles and gliding whistles."""

import numpy as np
from numpy.random import Generator

from soundbrowser.arrays import Floats
from soundbrowser.library.demo.synthesis import (
    RATE,
    Instrument,
    decay,
    in_room,
    mix_in,
    noise,
    phase_of,
    swell,
    times,
    vary,
    wander,
)


def wind(rng: Generator, take: int) -> tuple[str, Floats]:
    # The top of the rush, the pitch and level of the whistle, and how gusty it is.
    name, usual_rush, usual_pitch, whistle, gustiness = (
        ("breeze", 900, 500, 0.1, 0.4),
        ("howling", 450, 420, 2.2, 0.7),
        ("storm", 650, 260, 0.6, 1.0),
        ("whistling", 800, 1150, 1.6, 0.6),
    )[take % 4]
    t = times(rng.uniform(2.3, 2.9))
    rush, pitch = vary(rng, usual_rush, 0.3), vary(rng, usual_pitch, 0.25)
    gusts = wander(rng, t, vary(rng, 0.8, 0.3))
    strength = np.exp(gustiness * gusts)
    # Slow noise on a gliding carrier is a narrow band of noise that follows the gusts.
    phase = phase_of(pitch * np.exp(0.22 * gusts))
    tone = whistle * noise(rng, t, 1, 25) * (np.sin(phase) + 0.2 * np.sin(2 * phase))
    sides = [
        strength * (noise(rng, t, 60, rush) + tone + 0.06 * strength * noise(rng, t, rush, 5000, 1))
        for _ in range(2)
    ]
    return f"wind {name} {take // 4 + 1}", (np.stack(sides) * swell(t, 0.4, 0.5)).T


def water(rng: Generator, take: int) -> tuple[str, Floats]:
    """Each bubble is a short sine that rises as it nears the surface."""
    name, per_second, usual_pitch, spread, hiss, wet = (
        ("dripping", 3.5, 1100, 0.4, 0.001, 0.5),
        ("stream", 220, 1200, 1.0, 0.05, 0.3),
        ("bubbling", 35, 480, 0.7, 0.004, 0.2),
        ("rain on a pond", 260, 3800, 0.8, 0.12, 0.4),
    )[take % 4]
    t, pitch = times(rng.uniform(2, 2.4)), vary(rng, usual_pitch, 0.25)
    track = hiss * noise(rng, t, pitch / 2, 9000, 1) * swell(t, 0.1, 0.3)
    count = int(vary(rng, per_second, 0.3) * t[-1])
    for number in range(count):
        frequency = vary(rng, pitch, spread)
        length = vary(rng, 0.09 * (1000 / frequency) ** 0.9, 0.3)
        span = t[: int(length * RATE)]
        rising = frequency * span * (1 + vary(rng, 0.35, 0.6) * span / length)
        bubble = vary(rng, 0.4, 0.9) * np.sin(2 * np.pi * rising) * decay(span, length)
        mix_in(track, bubble, (number + rng.uniform(0, 0.8)) / count * t[-1])
    return f"water {name} {take // 4 + 1}", in_room(rng, track, 0.5, wet)


def birds(rng: Generator, take: int) -> tuple[str, Floats]:
    # A syllable's pitch and length, the pause after it, its glide, and how syllables differ.
    name, usual_pitch, length, pause, glide, variety, warble = (
        ("chirping", 4200, 0.07, 0.17, -0.5, 0.08, 0.01),
        ("trilling", 5000, 0.032, 0.02, -0.35, 0.02, 0.0),
        ("warbling", 3000, 0.14, 0.05, 0.25, 0.35, 0.07),
        ("whistling", 2300, 0.3, 0.14, 0.3, 0.2, 0.004),
    )[take % 4]
    pitch, length, pause = vary(rng, usual_pitch), vary(rng, length, 0.25), vary(rng, pause, 0.25)
    t = times(rng.uniform(1.5, 2.2))
    track = np.zeros_like(t)
    at = 0.02
    while at + 1.5 * length < t[-1]:
        span = times(vary(rng, length, variety))
        along = span / span[-1]
        slope = glide * (rng.choice([-1, 1]) if variety > 0.1 else 1)
        contour = slope * (along - 0.5) + 0.12 * np.sin(np.pi * along)
        contour += warble * np.sin(2 * np.pi * vary(rng, 45, 0.5) * span)
        phase = phase_of(vary(rng, pitch, variety) * np.exp(contour))
        syllable = (np.sin(phase) + 0.06 * np.sin(2 * phase)) * np.sin(np.pi * along) ** 2
        mix_in(track, (0.4 + np.sin(np.pi * at / t[-1])) * syllable, at)
        at += span[-1] + vary(rng, pause, 2 * variety)
    track += 0.003 * noise(rng, t, 100, 1500, 1) * swell(t, 0.05, 0.2)
    return f"bird {name} {take // 4 + 1}", in_room(rng, track, 0.6, 0.2)


CLASSES: dict[str, Instrument] = {"wind": wind, "water": water, "birds": birds}
