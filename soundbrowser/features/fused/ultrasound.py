"""Brings a sound that lies above hearing, such as a bat's call, down to where `fused` listens."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip, frames
from soundbrowser.features.dsp.spectra import hann

LOWEST_RATE = 88_200
SLOWING = 16
"""The same at every rate, so calls keep their relative pitch. Analysis then reaches 165 kHz."""

_FRAME_SECONDS = 0.004
_RUMBLE_HZ, _HEARD_HZ, _ULTRASOUND_HZ = 500, 16_000, 18_000
_RUMBLE_WEIGHT = 0.03
"""Wind and handling fill the bass of a field recording, and measure more than they are heard."""
_EVENTS_LEAD, _STEADY_LEAD = 10.0, 1000.0
"""In power. Jingling keys stay under the first, and a converter's own noise under the second."""
_FADE_HZ = (8_000, 14_000)
_KEPT_SECONDS = 2.5
_BATCH = 64


def is_ultrasonic(clip: Clip) -> bool:
    return clip.rate >= LOWEST_RATE and _leads(*_powers(clip))


def within_hearing(clip: Clip) -> Clip:
    """An ordinary clip as it is. Of an ultrasonic one, the busiest stretch, slowed down."""
    if clip.rate < LOWEST_RATE:
        return clip
    heard, above = _powers(clip)
    if not _leads(heard, above):
        return clip
    hop = _frame_size(clip.rate) // 2
    count = min(round(_KEPT_SECONDS * clip.rate / hop), len(above))
    sums = np.r_[0, np.cumsum(above, dtype=np.float64)]
    first = int((sums[count:] - sums[:-count]).argmax())
    samples = clip.samples[first * hop : (first + count + 2) * hop]
    size = 1 << len(samples).bit_length()
    spectrum = np.fft.rfft(samples - samples.mean(), size)
    spectrum *= np.interp(np.fft.rfftfreq(size, 1 / clip.rate), _FADE_HZ, (0, 1))
    without_the_heard = np.fft.irfft(spectrum)[: len(samples)].astype(np.float32)
    return Clip(without_the_heard, round(clip.rate / SLOWING))


def _frame_size(rate: int) -> int:
    return int(2 ** round(np.log2(_FRAME_SECONDS * rate)))


def _powers(clip: Clip) -> tuple[Floats, Floats]:
    """Each frame's power within hearing, and above it."""
    size = _frame_size(clip.rate)
    hertz = np.fft.rfftfreq(size, 1 / clip.rate)
    heard = np.where(hertz < _RUMBLE_HZ, _RUMBLE_WEIGHT, hertz < _HEARD_HZ)
    bands = np.stack([heard, hertz >= _ULTRASOUND_HZ], axis=1).astype(np.float32)
    cut, offset = frames(clip.samples, size=size, hop=size // 2), clip.samples.mean()
    powers = np.empty((len(cut), 2), np.float32)
    for first in range(0, len(cut), _BATCH):
        batch = (cut[first : first + _BATCH] - offset) * hann(size)
        powers[first : first + _BATCH] = np.abs(np.fft.rfft(batch, norm="forward")) ** 2 @ bands
    return powers[:, 0], powers[:, 1]


def _leads(heard: Floats, above: Floats) -> bool:
    """Compares the loudest hundredth of each, since calls are brief and far apart."""
    loudest = -(-len(heard) // 100)
    heard_top, above_top = (np.sort(each)[-loudest:].mean() for each in (heard, above))
    events = above_top - 4 * np.median(above)
    return bool(events > _EVENTS_LEAD * heard_top or above_top > _STEADY_LEAD * heard_top)
