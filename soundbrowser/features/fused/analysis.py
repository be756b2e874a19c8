"""The two spectrograms from which every fused feature is taken."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.frames import frames

RATE = 16_000
SHORT, SHORT_HOP = 256, 128
LONG, LONG_HOP = 1024, 512
TOP_HZ = 7_200.0
MEL_BANDS = 48
TINY = 1e-12


@dataclass(frozen=True)
class Analysis:
    samples: Floats
    bands: Floats
    level: Floats
    spectrum: Floats
    magnitude: Floats
    log_mel: Floats
    weights: Floats


@dataclass(frozen=True)
class Block:
    names: tuple[str, ...]
    compute: Callable[[Analysis], Floats]


def mel_edges(count: int) -> Floats:
    return 400 * (np.geomspace(1 + 20 / 400, 1 + TOP_HZ / 400, count + 2) - 1)


def triangles(edges: Floats, size: int) -> Floats:
    hertz = np.fft.rfftfreq(size, 1 / RATE)
    rows = [np.interp(hertz, edges[i : i + 3], (0, 1, 0)) for i in range(len(edges) - 2)]
    return np.array(rows, np.float32).T.copy()


def cosines(size: int, orders: range) -> Floats:
    return (np.cos(np.pi * np.outer(np.arange(size) + 0.5, orders) / size) / size).astype("f4")


def moments(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    mean = weights @ values
    return mean, np.sqrt(weights @ np.square(values - mean))


def spans(edges: tuple[float, ...]) -> list[str]:
    return [f"{low:g}–{high:g} Hz" for low, high in pairwise(edges)]


_MEL = triangles(mel_edges(MEL_BANDS), LONG)
_BANDS = triangles(mel_edges(8), SHORT)


def _spectra(samples: Floats, size: int, hop: int) -> Floats:
    window = np.hanning(size + 1)[:-1].astype(np.float32) * np.float32(4 / size)
    return np.fft.rfft(frames(np.pad(samples, (size // 2, size)), size=size, hop=hop) * window)


def analyse(clip: Clip) -> Analysis:
    samples = np.nan_to_num(clip.at(RATE))
    size = np.abs(samples)
    peak = max(float(size.max()), 1e-20)
    loud = np.flatnonzero(size >= 0.01 * peak)
    samples = (samples[loud[0] : loud[-1] + 1] if len(loud) else samples[:1]) / np.float32(peak)
    bands = np.square(np.abs(_spectra(samples, SHORT, SHORT_HOP))) @ _BANDS
    bands /= bands.sum(1).max() + TINY
    spectrum = _spectra(samples, LONG, LONG_HOP)
    magnitude = np.abs(spectrum)
    mel = np.square(magnitude) @ _MEL
    mel /= mel.max() + TINY
    weights = mel.sum(1) ** 0.3 + TINY
    return Analysis(
        samples,
        bands,
        np.sqrt(bands.sum(1)),
        spectrum,
        magnitude,
        np.log(mel + 1e-7),
        weights / weights.sum(),
    )
