"""Where notes and hits begin, and how that repeats."""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import frames
from soundbrowser.features.dsp.filterbanks import triangles
from soundbrowser.features.dsp.spectra import hann
from soundbrowser.features.traits.sound import HOP, RATE, TINY, Sound

_SIZE, _BATCH = 2 * HOP, 64
_EDGES = 300 * (np.geomspace(1, 1 + 10_300 / 300, 34) - 1)
_BANDS = triangles(_EDGES, size=_SIZE, rate=RATE).astype(np.float32)
_REGISTER_HERTZ = (0, 130, 500, 2000, 6000, RATE)
_REGISTERS = np.eye(5, dtype=np.float32)[np.searchsorted(_REGISTER_HERTZ, _EDGES[1:-1]) - 1]
_FLOOR = 0.02
"""Of the largest magnitude's square root: about −68 dB."""


@dataclass(frozen=True)
class Onsets:
    registers: Floats
    """(5, steps): the rise of the compressed spectrum, from the kick's register to the hats'."""
    strength: Floats
    """(steps,): the rise over all bands, where it stands above its usual size."""
    peaks: Floats
    """The steps of clear onsets."""
    contrast: float
    """The share of all rising that belongs to onsets, and not to noise or wavering."""
    variety: float
    """How much the onsets differ in register: a clock's hardly do."""


def onsets(sound: Sound) -> Onsets:
    padded = np.concatenate([np.zeros(_SIZE + HOP, np.float32), sound.samples])
    cut, window = frames(padded, size=_SIZE, hop=HOP), hann(_SIZE) * np.float32(sound.scale)
    levels = np.concatenate(
        [
            np.abs(np.fft.rfft(cut[first : first + _BATCH] * window, norm="forward")) @ _BANDS
            for first in range(0, len(cut), _BATCH)
        ]
    )
    np.sqrt(levels, out=levels)
    np.maximum(levels, _FLOOR * levels.max(), out=levels)
    # Against the greater of two frames, since low notes beat with the frame rate.
    rises = np.maximum(levels[2:] - np.maximum(levels[1:-1], levels[:-2]), 0)
    registers = (rises @ _REGISTERS).T
    # From silence everything rises, whether or not the sound starts with an onset.
    opening = slice(sound.start + 3)
    most = registers[:, opening.stop :].max(1, keepdims=True, initial=TINY)
    registers[:, opening] = np.minimum(registers[:, opening], most)
    total = registers.sum(0)
    strength = np.maximum(total - np.partition(total, len(total) * 3 // 5)[len(total) * 3 // 5], 0)
    smooth = np.convolve(strength, (0.5, 1, 0.5), "same")
    middle = smooth[1:-1]
    is_peak = (middle > smooth[:-2]) & (middle >= smooth[2:]) & (middle > 0.15 * smooth.max())
    contrast = float(strength.sum() / (total.sum() + TINY))
    peaks = np.flatnonzero(is_peak) + 1
    shapes = registers[:, peaks - 1] + registers[:, peaks] + registers[:, peaks + 1]
    shapes /= shapes.sum(0) + TINY
    variety = float(np.abs(np.diff(shapes)).sum()) / max(len(peaks) - 1, 1)
    return Onsets(registers, strength, peaks, contrast, variety)


def self_likeness(rows: Floats) -> Floats:
    """Each row's autocorrelation by lag, up to 1, allowing for the shrinking overlap."""
    count = rows.shape[1]
    size = 1 << (2 * count).bit_length()
    spectrum = np.abs(np.fft.rfft(rows - rows.mean(1, keepdims=True), size, norm="ortho"))
    # A little smoothing, since a lag is seldom a whole number of steps.
    spectrum *= hann(size)[size // 2 - np.arange(size // 2 + 1)] ** 0.5
    products = np.fft.irfft(np.square(spectrum), size, norm="ortho")[:, :count]
    overlap = np.maximum(1 - np.arange(count, dtype=np.float32) / count, 0.4)
    return products / (products[:, :1] + TINY) / overlap
