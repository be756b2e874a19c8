"""Where notes and hits begin, and how that repeats."""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.dsp.spectra import hann
from soundbrowser.features.fused.analysis import mel_power
from soundbrowser.features.fused.bands import MEL_EDGES
from soundbrowser.features.traits.sound import HOP, RATE, TINY, Sound

_REGISTER_HERTZ = (0, 130, 500, 2000, 6000, RATE)
_REGISTERS = np.eye(5, dtype=np.float32)[np.searchsorted(_REGISTER_HERTZ, MEL_EDGES[1:-1]) - 1]
_FLOOR = 0.015
"""The fourth root of a band's power, 73 dB below the loudest frame."""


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
    power, start = mel_power(sound.clip)
    # Those frames run from the first sound to the last: put the silence back around them.
    first = 2 + round(start / HOP)
    levels = np.full((len(sound.energy) + 2, power.shape[1]), _FLOOR, np.float32)
    kept = levels[first : first + len(power)]
    np.maximum(np.sqrt(np.sqrt(power[: len(kept)])), _FLOOR, out=kept)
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
    size = 1 << (7 * count // 4).bit_length()
    lags = 3 * count // 4 + 1
    spectrum = np.abs(np.fft.rfft(rows - rows.mean(1, keepdims=True), size, norm="ortho"))
    # A little smoothing, since a lag is seldom a whole number of steps.
    spectrum *= hann(size)[size // 2 - np.arange(size // 2 + 1)] ** 0.5
    products = np.fft.irfft(np.square(spectrum), size, norm="ortho")[:, :lags]
    overlap = np.maximum(1 - np.arange(lags, dtype=np.float32) / count, 0.4)
    return products / (products[:, :1] + TINY) / overlap
