"""A small folder of classes whose telling features are known."""

import soundfile

from tests.support.signals import noise, sine


def write_tones_and_noises(folder, classes=("high", "low", "noise"), count=6):
    """Tones near 1500 and 300 Hz, and noise; all of one length and about equally loud."""
    for name in classes:
        (folder / name).mkdir(parents=True)
        for number in range(count):
            samples = noise(seconds=0.3, deviation=0.2, seed=len(name) * 100 + number)
            if hertz := {"high": 1500, "low": 300}.get(name):
                samples = samples / 50 + sine(hertz * (1 + number / 50), seconds=0.3) / 2
            soundfile.write(folder / name / f"{name}_{number}.wav", samples, 44100, "FLOAT")
    return folder
