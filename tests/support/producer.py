"""A small library of kits, loops and bass notes, as a producer keeps them."""

import numpy as np

from tests.support.folders import RATE, kept_by_pack, sound, write


def loop(bpm, beats=8):
    beat = round(60 / bpm * RATE)
    samples = np.zeros(beats * beat)
    for start in range(0, len(samples), beat):
        thump, tick = sound("thump", 1, 0.25), sound("hiss", 1, 0.03)
        samples[start:][: len(thump)] += thump
        samples[start + beat // 2 :][: len(tick)] += tick
    return samples


def note(midi):
    time = np.arange(RATE) / RATE
    phase = 2 * np.pi * 440 * 2 ** ((midi - 69) / 12) * time
    return 0.3 * np.exp(-4 * time) * sum(np.sin(k * phase) / k for k in range(1, 7))


def producers_folder(path):
    """Only "Top 60bpm" has its tempo in its name, and no note has its root there."""
    kept_by_pack(path)
    for name, bpm in {"Groove one": 121, "Groove two": 140, "Top 60bpm": 60}.items():
        write(path / "Delta" / f"{name}.wav", loop(bpm))
    for name, midi in {"Bass deep": 40, "Bass round": 45, "Flute": 76}.items():
        write(path / "Delta" / f"{name}.wav", note(midi))
    return path
