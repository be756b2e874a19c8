import os

import numpy as np
import soundfile

RATE = 22050
MARKUP = "&amp;" if os.name == "nt" else "<b>"
"""What rich text would swallow, as far as a file's name may hold it."""


def write(path, samples, rate=RATE):
    path.parent.mkdir(parents=True, exist_ok=True)
    name = str(path) if os.name == "nt" else os.fsencode(path)  # Windows reads bytes as ANSI
    soundfile.write(name, samples, rate, format="WAV", subtype="PCM_16")
    return path


def sound(kind, number=0, seconds=0.5):
    """A "tone", "hiss" or "thump". Each number gives a different one."""
    chance = np.random.default_rng(number)
    time = np.arange(int(seconds * RATE)) / RATE
    noise = chance.standard_normal(len(time))
    if kind == "tone":
        pitch = 440 * 1.06**number
        return (
            0.3 * np.sin(2 * np.pi * pitch * time)
            + 0.1 * np.sin(4 * np.pi * pitch * time)
            + 1e-3 * noise
        )
    if kind == "hiss":
        return 0.1 * (noise + 0.1 * number * np.roll(noise, 1))
    return (0.7 * np.sin(2 * np.pi * (60 + 5 * number) * time) + 0.01 * noise) * np.exp(
        -(12 + number) * time
    )


def small_folder(path, each=4):
    """tone/tone_0.wav … thump/thump_3.wav."""
    for kind in ("tone", "hiss", "thump"):
        for number in range(each):
            write(path / kind / f"{kind}_{number}.wav", sound(kind, number))
    return path


def kept_by_pack(path):
    """Three packs, each of two kicks, two hats, and a thump whose name says nothing."""
    for place, pack in enumerate(("Alpha", "Beta", "Gamma")):
        for take in range(2):
            write(path / pack / f"Kick {take}.wav", sound("thump", 2 * place + take))
            write(path / pack / f"Hat {take}.wav", sound("hiss", 2 * place + take))
        write(path / pack / "ZOOM0042.wav", sound("thump", 6 + place))
    return path
