"""Loops whose tempo and pitch are known, and ways to measure both."""

import numpy as np


def beat_loop(tempo=120, beats=4, hertz=440.0, rate=44100):
    """Stereo: a held note of whole cycles on the left, a tick on every beat on the right."""
    frames = round(beats * 60 / tempo * rate)
    note = 0.3 * np.cos(2 * np.pi * round(hertz * frames / rate) * np.arange(frames) / frames)
    tick = np.random.default_rng(0).uniform(-0.5, 0.5, 400) * np.linspace(1, 0, 400)
    ticks = np.zeros(frames)
    for beat in range(beats):
        ticks[round(beat * 60 / tempo * rate) :][:400] = tick
    return np.c_[note, ticks].astype(np.float32)


def tick_times(samples, rate):
    loud = np.flatnonzero(np.abs(samples) > 0.15)
    return loud[np.diff(loud, prepend=-rate) > rate // 10] / rate


def pitch(samples, rate):
    size = 1 << 20
    return np.abs(np.fft.rfft(samples * np.hanning(len(samples)), size)).argmax() * rate / size


def largest_jolt(samples, hertz, rate):
    """How far any sample is from where a steady sine would have gone on: about 0 with no click."""
    step = 2 * np.cos(2 * np.pi * hertz / rate)
    return np.abs(samples[2:] - step * samples[1:-1] + samples[:-2]).max()
