"""Brightness: the centre of a sound's spectrum, over its whole frequency range."""

import math

import numpy as np

from soundbrowser.features.traits.sound import RATE, TINY, Sound, spectra

_FRAME_SECONDS = 0.023
_FEWEST_FRAMES, _MOST_FRAMES, _FRAMES_A_SECOND = 4, 64, 3
_FLOOR = 1e-3
"""−60 dB from the strongest bin. Hiss below it would make a bass as bright as its recording."""


def brightness(sound: Sound) -> float:
    """The centroid in Hz of the RMS spectrum of frames drawn by amplitude; 0 for silence."""
    clip = sound.clip
    size = 1 << round(math.log2(_FRAME_SECONDS * clip.rate))
    count = min(_FEWEST_FRAMES + int(_FRAMES_A_SECOND * sound.audible_seconds), _MOST_FRAMES)
    centres = sound.moments((np.arange(count) + 0.5) / count) * clip.rate // RATE
    magnitudes = spectra(clip.samples, centres - size // 4, size, 1)
    magnitudes /= magnitudes.max() + TINY
    spectrum = np.sqrt(np.square(magnitudes).sum(0))
    spectrum = np.maximum(spectrum - _FLOOR * spectrum.max(), 0)
    return float(spectrum @ np.arange(len(spectrum)) / (spectrum.sum() + TINY)) * clip.rate / size
