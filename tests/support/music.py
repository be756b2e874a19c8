"""Small synthetic notes, hits and loops."""

import numpy as np

from soundbrowser.audio.clip import Clip

RATE = 22_050


def clip(samples):
    return Clip(0.5 * np.asarray(samples, np.float32), RATE)


def note(midi, seconds=0.8, harmonics=(1, 0.5, 0.3, 0.2), glide=0, decay=3):
    """`glide` is how many semitones higher it starts."""
    time = np.arange(int(seconds * RATE)) / RATE
    hertz = 440 * 2 ** ((midi + glide * np.exp(-time / 0.04) - 69) / 12)
    phase = 2 * np.pi * hertz.cumsum() / RATE
    partials = [a * np.sin(n * phase) for n, a in enumerate(harmonics, 1) if n * hertz[-1] < 10_000]
    return sum(partials) * np.exp(-decay * time / seconds) * np.minimum(50 * time[::-1], 1)


def noise(seconds, decay=6, seed=0):
    count = int(seconds * RATE)
    return np.random.default_rng(seed).normal(0, 0.3, count) * np.exp(
        -decay * np.arange(count) / count
    )


def sequence(events, bpm, beats):
    """Of (beat, samples) pairs."""
    track = np.zeros(round(beats * 60 / bpm * RATE))
    for beat, samples in events:
        part = track[round(beat * 60 / bpm * RATE) :][: len(samples)]
        part += samples[: len(part)]
    return track


def drum_loop(bpm, beats=16):
    kick, hat = note(33, 0.15, (1,), glide=24), 0.2 * np.diff(noise(0.04))
    events = [(beat / 2, hat) for beat in range(2 * beats)]
    events += [(bar + at, kick) for bar in range(0, beats, 4) for at in (0, 2, 2.5)]
    return sequence(events + [(beat, noise(0.15)) for beat in range(1, beats, 2)], bpm, beats)


def chord_loop(tonic, is_minor, bpm=110):
    """I, IV, V, I over their roots."""
    events = [
        (4 * bar + beat, note(tonic + degree + step, 0.5))
        for bar, degree in enumerate((0, 5, 7, 0))
        for beat in range(4)
        for step in (-12, 0, 4 - is_minor, 7)
    ]
    return sequence(events, bpm, 16) / 4
