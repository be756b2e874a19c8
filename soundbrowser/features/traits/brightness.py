"""Brightness: the centre of a sound's spectrum, over its whole frequency range."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from soundbrowser.features.traits.sound import RATE, TINY, Cut, Sound, spectra

_FRAME_SECONDS = 0.023
_FEWEST_FRAMES, _MOST_FRAMES, _FRAMES_A_SECOND = 4, 64, 3
_MOST_GAIN = 1e6
"""The scale knows nothing of ultrasound, whose squares must not overflow."""
_FLOOR = 1e-3
"""−60 dB from the strongest bin. Hiss below it would make a bass as bright as its recording."""


def brightnesses(sounds: Sequence[Sound]) -> list[float]:
    """The centroid in Hz of the RMS spectrum of frames drawn by amplitude; 0 for silence."""
    hertz = np.array([sound.clip.rate for sound in sounds], np.float64)
    sizes = 1 << np.rint(np.log2(_FRAME_SECONDS * hertz)).astype(int)
    for size in set(sizes.tolist()):
        numbers = np.flatnonzero(sizes == size)
        cuts = [_cut(sounds[number], size) for number in numbers.tolist()]
        firsts = np.cumsum([0, *(len(cut.starts) for cut in cuts)])
        power = np.square(spectra(cuts, size))
        spectrum = np.sqrt([power[first:last].sum(0) for first, last in pairwise(firsts)])
        spectrum = np.maximum(spectrum - _FLOOR * spectrum.max(1, keepdims=True), 0)
        hertz[numbers] *= spectrum @ np.arange(size // 2 + 1) / (spectrum.sum(1) + TINY) / size
    return hertz.tolist()


def _cut(sound: Sound, size: int) -> Cut:
    count = min(_FEWEST_FRAMES + int(_FRAMES_A_SECOND * sound.audible_seconds), _MOST_FRAMES)
    centres = sound.moments(np.arange(0.5 / count, 1, 1 / count)) * sound.clip.rate // RATE
    return Cut(sound.clip.samples, centres - size // 4, min(sound.scale, _MOST_GAIN))
