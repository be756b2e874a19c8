"""Large collections made of altered real sounds: other speeds, filters, excerpts and mixes."""

import multiprocessing
import shutil
from functools import cache

import numpy as np
import soundfile
import soxr
from scipy.signal import lfilter

from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.features.fused import FUSED
from soundbrowser.library.store import evidence, readings, schema
from tests.benchmarks.measuring import PRODUCT, WORK, timed
from tests.conftest import SHARED_DATA

CLASSES = 500
RATE = 22050
LIBRARY_FORMAT = repr((schema.MIGRATIONS, evidence.VERSION, readings.VERSION, FUSED.version))


@cache
def sources(*collections):
    files = [file for name in collections for file in sorted((SHARED_DATA / name).glob("*/*"))]
    return [file for file in files if file.suffix in (".ogg", ".flac")]


@cache
def _samples(file, rate):
    return read_clip(str(file)).at(rate)


def _altered(file, chance, seconds, rate):
    samples, speed = _samples(file, rate), 2 ** chance.uniform(-0.4, 0.4)
    length = int(seconds * rate * speed)
    # Around a moment chosen by its loudness, so that no excerpt is silence.
    energy = np.cumsum(np.square(samples[::64]), dtype=float)
    moment = 64 * int(np.searchsorted(energy, chance.random() * energy[-1]))
    first = max(0, min(moment - length // 3, len(samples) - length))
    moved = soxr.resample(samples[first : first + length], rate * speed, rate, "LQ")
    tilted = lfilter([1, chance.uniform(-0.9, 0.9)], [1, chance.uniform(-0.5, 0.5)], moved)
    return tilted / (np.abs(tilted).max() + 1e-9)


def _write_short(job):
    """Class k is made of source k, with a little of some other sound under it."""
    folder, number = job
    chance, everything = np.random.default_rng(number), sources("esc10", "instruments", "sonic-pi")
    label = number % CLASSES
    source = everything[label * len(everything) // CLASSES]
    seconds = chance.uniform(0.3, 1.2)
    samples = _altered(source, chance, seconds, RATE)
    under = _altered(everything[chance.integers(len(everything))], chance, seconds, RATE)
    samples += np.resize(under, len(samples)) * 10 ** chance.uniform(-2.5, -1)
    name = f"{source.parent.name} {label}"
    (folder / name).mkdir(parents=True, exist_ok=True)
    soundfile.write(
        folder / name / f"{source.stem} {number}.wav", samples * chance.uniform(0.1, 0.85), RATE
    )


def _write_clip(job):
    folder, number = job
    source = sources("esc10")[number % len(sources("esc10"))]
    (folder / source.parent.name).mkdir(parents=True, exist_ok=True)
    samples = 0.8 * _altered(source, np.random.default_rng(number), 5, 44100)
    soundfile.write(folder / source.parent.name / f"{number}.flac", samples, 44100)


def once(name, make, version=""):
    """Unless an earlier run finished making it, in this version."""
    done = WORK / f"{name}.done"
    if not done.exists() or done.read_text() != version:
        done.unlink(missing_ok=True)
        WORK.mkdir(parents=True, exist_ok=True)
        make()
        done.write_text(version)


def _made(name, write, count):
    def make():
        with multiprocessing.get_context("spawn").Pool() as pool:
            pool.map(write, [(WORK / name, number) for number in range(count)], 200)

    once(name, make)
    return WORK / name


def short_sounds(count):
    """WAVs of 0.3 to 1.2 s in 500 classes."""
    return _made(f"short-{count}", _write_short, count)


def clips(count):
    """FLACs of about five seconds."""
    return _made(f"clips-{count}", _write_clip, count)


def remove_library(home):
    """The analysis cache stays."""
    shutil.rmtree(home / "cache" / "libraries", ignore_errors=True)
    for file in home.glob("library.sqlite*"):
        file.unlink()


@cache
def indexed_home(count):
    home = WORK / f"home-{count}"
    once(home.name, lambda: remove_library(home), LIBRARY_FORMAT)
    timed(*PRODUCT, "index", short_sounds(count), home=home)
    return home


def recording(minutes):
    """A folder with one 48 kHz, 24-bit stereo WAV: altered clips, one after another."""
    folder = WORK / f"recording-{minutes}"
    if not folder.exists():
        chance, partial = np.random.default_rng(0), WORK / "recording.partial"
        WORK.mkdir(exist_ok=True)
        with soundfile.SoundFile(partial, "w", 48000, 2, "PCM_24", format="WAV") as file:
            while (left := minutes * 60 * 48000 - file.frames) > 0:
                source = sources("esc10")[chance.integers(len(sources("esc10")))]
                samples = _altered(source, chance, 5, 48000)[:left]
                file.write(np.c_[0.7 * samples, 0.5 * np.roll(samples, 20)])
        folder.mkdir()
        partial.rename(folder / "recording.wav")
    return folder
