"""Made-up notes and hits. They check behaviour; they say nothing about accuracy."""

import numpy as np
import soundfile

RATE = 16_000


def note(hertz=220.0, seconds=1.0, rate=RATE):
    time = np.arange(int(seconds * rate)) / rate
    partials = sum(np.sin(2 * np.pi * k * hertz * time + k * k) / k for k in range(1, 9))
    return (0.2 * partials * np.minimum(time / 0.02, 1)).astype(np.float32)


def hits(seconds=1.0, rate=RATE, seed=0):
    """Four bursts of noise a second."""
    time = np.arange(int(seconds * rate)) / rate
    noise = np.random.default_rng(seed).standard_normal(len(time))
    return (0.2 * noise * np.exp(-14 * (time % 0.25))).astype(np.float32)


def note_hits_silence(path, rate=44_100):
    """Writes two seconds of each."""
    parts = [note(220, 2, rate), hits(2, rate), np.zeros(2 * rate)]
    soundfile.write(path, np.concatenate(parts), rate)
    return path


def two_classes(folder):
    """Writes the subfolders `notes` and `hits`."""
    for name in ("notes", "hits"):
        (folder / name).mkdir(parents=True)
    for n in range(4):
        soundfile.write(folder / "notes" / f"note{n}.wav", note(150 + 90 * n), RATE)
        soundfile.write(folder / "hits" / f"hit{n}.wav", hits(0.25, seed=n), RATE)
    return folder / "notes", folder / "hits"
