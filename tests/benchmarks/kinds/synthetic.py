"""Drum machines and bass synthesisers with every knob at random."""

import numpy as np
from scipy import signal

from tests.benchmarks.kinds.altering import RATE, between, filtered, times, unit


def _decay(seconds, constant):
    return np.exp(-seconds / constant)


def _falling(rng, seconds, hertz, most_rise, longest_fall):
    fall = _decay(seconds, between(rng, longest_fall / 8, longest_fall))
    return 2 * np.pi * np.cumsum(hertz * (1 + between(rng, 0.1, most_rise) * fall)) / RATE


def _noise(rng, seconds, low, high):
    return unit(filtered(rng.normal(size=len(seconds)), [low, high], "band"))


def _metal(rng, seconds, low):
    """Clashing squares, with some noise."""
    fine = np.arange(4 * len(seconds)) / (4 * RATE)
    squares = sum(np.sign(np.sin(2 * np.pi * between(rng, 200, 900) * fine)) for _ in range(6))
    share = rng.uniform(0, 1)
    ringing = unit(filtered(signal.resample_poly(squares, 1, 4), low, "high", rng.integers(2, 5)))
    return share * ringing + (1 - share) * _noise(rng, seconds, low, 11_000)


def kick(rng):
    constant = between(rng, 0.025, 0.2)
    seconds = times(6 * constant)
    body = np.sin(_falling(rng, seconds, between(rng, 38, 68), 12, 0.04))
    body *= np.exp(-((seconds / constant) ** rng.uniform(1, 2.5)))
    click = _noise(rng, seconds, 500, between(rng, 2000, 10_000)) * _decay(
        seconds, between(rng, 0.001, 0.025)
    )
    return np.tanh(between(rng, 0.5, 5) * (body + between(rng, 0.01, 0.6) * click))


def tom(rng):
    constant = between(rng, 0.05, 0.25)
    seconds = times(6 * constant)
    phase = _falling(rng, seconds, between(rng, 78, 230), 0.9, 0.35)
    body = np.sin(phase) + rng.uniform(0, 0.4) * np.sin(rng.uniform(1.4, 2.2) * phase) * _decay(
        seconds, constant
    )
    skin = _noise(rng, seconds, 200, between(rng, 1500, 9000)) * _decay(
        seconds, between(rng, 0.005, 0.15)
    )
    return (body + between(rng, 0.02, 0.6) * skin) * _decay(seconds, constant)


def snare(rng):
    constant = between(rng, 0.025, 0.11)
    seconds = times(7 * constant)
    phase = _falling(rng, seconds, between(rng, 150, 330), 1.5, 0.03)
    body = np.sin(phase) + rng.uniform(0, 0.7) * np.sin(rng.uniform(1.5, 2) * phase)
    wires = _noise(rng, seconds, between(rng, 300, 2500), between(rng, 5000, 11_000))
    mix = body * _decay(seconds, between(rng, 0.012, 0.05)) + between(rng, 0.4, 3) * wires * _decay(
        seconds, constant
    )
    return np.tanh(between(rng, 0.5, 3) * unit(mix))


def clap(rng):
    constant = between(rng, 0.02, 0.12)
    seconds = times(0.05 + 6 * constant)
    starts = np.r_[0, np.cumsum(rng.uniform(0.006, 0.014, rng.integers(2, 4)))]
    bursts = sum(
        (seconds >= at) * _decay(np.abs(seconds - at), between(rng, 0.002, 0.006)) for at in starts
    )
    tail = (seconds >= starts[-1]) * between(rng, 0.15, 0.9) * _decay(seconds, constant)
    centre = between(rng, 900, 2200)
    noise = filtered(
        rng.normal(size=len(seconds)), [0.7 * centre, between(rng, 1.3, 4) * centre], "band", 1
    )
    return filtered(noise, 400, "high") * (bursts + tail)


def hat(rng):
    constant = between(rng, 0.008, 0.18)
    seconds = times(6 * constant)
    return _metal(rng, seconds, between(rng, 4000, 9000)) * _decay(seconds, constant)


def cymbal(rng):
    constant = between(rng, 0.35, 0.9)
    seconds = times(5 * constant)
    strike = 1 + rng.uniform(0, 3) * _decay(seconds, 0.04)
    return _metal(rng, seconds, between(rng, 1800, 5000)) * _decay(seconds, constant) * strike


def percussion(rng):
    """Shakers; and blocks, rims, bells and bongos."""
    if rng.random() < 0.25:
        seconds = times(between(rng, 0.07, 0.25))
        swell = seconds ** rng.uniform(1, 2) * _decay(seconds, seconds[-1] / 8)
        return _noise(rng, seconds, between(rng, 2500, 6000), 11_000) * swell
    constant, lowest = between(rng, 0.006, 0.07), between(rng, 280, 2600)
    seconds = times(7 * constant)
    ratios = np.r_[1, rng.uniform(1.3, 4, rng.integers(0, 4))]
    modes = sum(np.sin(2 * np.pi * lowest * ratio * seconds) / ratio for ratio in ratios)
    strike = _noise(rng, seconds, 800, 8000) * _decay(seconds, 0.003) * rng.uniform(0, 1)
    return np.tanh(between(rng, 0.5, 3) * (modes * _decay(seconds, constant) + strike))


def bass(rng):
    """A long 808, or filtered saws and squares."""
    seconds, hertz = times(between(rng, 0.7, 4)), between(rng, 30, 100)
    level = np.minimum((1 - seconds / seconds[-1]) * between(rng, 1, 12), 1)
    if rng.random() < 0.5:
        body = np.sin(_falling(rng, seconds, 0.75 * hertz, 6, 0.03)) * level
        return np.tanh(between(rng, 0.5, 12) * (body + rng.uniform(0, 0.3) * body**2))
    shape = rng.choice([signal.sawtooth, signal.square])
    detunes = 1 + rng.normal(0, between(rng, 1e-4, 0.012), rng.integers(1, 4))
    raw = sum(shape(2 * np.pi * hertz * each * seconds) for each in detunes)
    opening = _decay(seconds, between(rng, 0.04, 2))
    if rng.random() < 0.25:
        opening = np.sin(np.pi * between(rng, 1, 8) * seconds) ** 2
    dull, bright = (filtered(raw, between(rng, *span), "low") for span in ((90, 500), (500, 7000)))
    return np.tanh(between(rng, 0.5, 4) * unit(dull + opening * (bright - dull))) * level


def membrane(rng, hertz, constant, fall):
    """A struck skin: the modes of a circle, which die the sooner the higher they are."""
    seconds = times(6 * constant)
    phase = _falling(rng, seconds, hertz, 0.11, 0.3) * (1 + fall * _decay(seconds, 2 * constant))
    ratios = np.array([1, 1.59, 2.14, 2.3, 2.65, 2.92, 3.16, 3.5, 4.06, 4.6]) * rng.normal(
        1, 0.03, 10
    )
    tilt, damping = rng.uniform(0.7, 2.5), rng.uniform(0.5, 2)
    modes = sum(
        rng.uniform(0.3, 1)
        / ratio**tilt
        * np.sin(ratio * phase)
        * _decay(seconds, constant / ratio**damping)
        for ratio in ratios
    )
    strike = _noise(rng, seconds, 300, between(rng, 1500, 9000)) * _decay(
        seconds, between(rng, 0.003, 0.03)
    )
    return unit(modes) + between(rng, 0.05, 1) * strike


def vowel(rng):
    """One singer or several: buzzing folds, with vibrato and jitter, through four formants."""
    seconds, hertz = times(between(rng, 0.4, 3)), between(rng, 95, 520)
    buzz = np.zeros(len(seconds))
    for _ in range(rng.choice([1, 1, 3, 5])):
        drift = np.interp(seconds, np.linspace(0, seconds[-1], 40), rng.normal(0, 0.006, 40))
        vibrato = between(rng, 0.002, 0.03) * np.sin(2 * np.pi * rng.uniform(4.5, 6.5) * seconds)
        phase = 2 * np.pi * np.cumsum(hertz * (1 + drift + vibrato)) / RATE
        tilt = rng.uniform(0.9, 1.7)
        buzz += sum(np.sin(n * phase) / n**tilt for n in range(1, int(6000 / hertz)))
    sung = buzz + rng.normal(0, between(rng, 0.005, 0.08), len(seconds))
    shapes = ((730, 1100), (570, 850), (320, 800), (530, 1850), (290, 2250))
    size = rng.uniform(0.95, 1.2)
    for formant in (*shapes[rng.integers(len(shapes))], 2600, 3500):
        radius = np.exp(-np.pi * (50 + 0.04 * formant) / RATE)
        poles = [1, -2 * radius * np.cos(2 * np.pi * size * formant / RATE), radius**2]
        sung = signal.lfilter([1], poles, sung)
    return unit(np.diff(sung, prepend=0)) * np.minimum(
        np.minimum(seconds, seconds[::-1]) / between(rng, 0.02, 0.2), 1
    )


MAKERS = {make.__name__: make for make in (kick, snare, clap, hat, cymbal, tom, percussion, bass)}
