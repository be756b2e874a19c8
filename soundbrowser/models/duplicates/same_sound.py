"""Tells whether two clips are one recording, whatever their level, padding, rate or coding."""

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.features.dsp.levels import dc_offset

VERSION = 4
"""Raise it whenever a verdict may change: verdicts are cached."""

RATE = 16_000

_BAND_EDGES = np.array([20, 125, 250, 500, 1000, 2000, 3500, 7000])
_AUDIBLE = 0.003
_MARGIN = 800
"""Samples kept around the audible part."""
_LOUDNESS_EXPONENT = 0.3
_FAINTEST_SHARE = 1e-5
"""Octaves with less of the power than this are not judged on their own."""
_FAINTEST_SHARE_BELOW = 1e-3
"""The same below the strongest octave, where padding and coding leave rumble of their own."""
_MOST_MEAN_MISMATCH = 0.025
_MOST_LOSSY_MEAN_MISMATCH = 0.06
"""MP3 at 64 kbit/s does this to a cymbal, but two strokes of a bell can be as close."""
_MOST_OCTAVE_MISMATCH = 0.2


def waveform(clip: Clip) -> Floats:
    """The audible part at `RATE` and a peak of 1; empty for silence or a constant."""
    # Padding keeps the ringing of a sound that starts at once, as a delayed copy of it does.
    centred = clip.samples - dc_offset(clip.samples)
    samples = Clip(np.pad(centred, clip.rate // 100), clip.rate).at(RATE)
    size = np.abs(samples)
    peak = size.max()
    if peak < 1e-12:
        return samples[:0]
    audible = np.flatnonzero(size >= _AUDIBLE * peak)
    return samples[max(0, audible[0] - _MARGIN) : audible[-1] + _MARGIN] / peak


def is_same_sound(first: Floats, second: Floats, *, lossy: bool) -> bool:
    """Whether two `waveform`s are copies, either of which may be `lossy`. Silence never is.

    A lossy coder spoils every octave a little. Two strokes of one drum can agree better than
    that in their strong low modes, but are unrelated in the fainter noise above them.
    """
    if not len(first) or not len(second):
        return False
    mismatch, shares = octave_mismatch(first, second)
    mean = np.average(mismatch, weights=shares**_LOUDNESS_EXPONENT)
    below = np.arange(len(shares)) < shares.argmax()
    worst = mismatch[shares >= np.where(below, _FAINTEST_SHARE_BELOW, _FAINTEST_SHARE)].max()
    allowed = _MOST_LOSSY_MEAN_MISMATCH if lossy else _MOST_MEAN_MISMATCH
    return bool(mean <= allowed and worst <= _MOST_OCTAVE_MISMATCH)


def octave_mismatch(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Per octave: |A − B|² / (|A|² + |B|²), and its share of the power.

    A and B are the spectra at equal power, after the best delay and polarity. The mismatch is 0
    for copies and about 1 for unrelated sounds.
    """
    size = 1 << (len(first) + len(second)).bit_length()
    edges = _BAND_EDGES * size // RATE
    a, b = (np.fft.rfft(x, size, norm="ortho")[: edges[-1]] for x in (first, second))
    power_a, power_b = (
        np.add.reduceat(np.square(np.abs(x)), edges[:-1]).astype(np.float64) + 1e-20 for x in (a, b)
    )
    shares = (power_a / power_a.sum() + power_b / power_b.sum()) / 2
    cross = a * b.conj() / np.float32(np.sqrt(power_a.sum() * power_b.sum()))
    # Half-whitening sharpens the correlation's peak.
    gains = np.repeat(np.r_[0, (shares + 1e-6) ** -0.5], np.diff(edges, prepend=0))
    delay, polarity = _best_delay(cross * gains.astype(np.float32), size)
    phases = (np.arange(len(cross)) * (delay / size) % 1 * (2 * np.pi)).astype(np.float32)
    aligned = cross.real * np.cos(phases) - cross.imag * np.sin(phases)
    return 1 - polarity * np.add.reduceat(aligned, edges[:-1]) / shares, shares


def _best_delay(cross: Floats, size: int) -> tuple[float, float]:
    """In samples, with its fraction; and the sign of the correlation there."""
    correlation = np.fft.irfft(cross, 4 * size)
    peak = int(np.abs(correlation).argmax())
    before, at, after = np.abs(correlation.take([peak - 1, peak, peak + 1], mode="wrap")).tolist()
    vertex = (before - after) / min(2 * (before - 2 * at + after), -1e-30)
    delay = (peak + vertex) / 4
    return delay, float(np.sign(correlation[peak]))
