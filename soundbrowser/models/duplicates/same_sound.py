"""Tells whether two clips are one recording, whatever their level, padding, rate or coding."""

from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats, Ints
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


class _Spectrum(NamedTuple):
    values: Floats
    magnitudes: Floats
    """Of unit power in all."""
    power: Floats
    """Per octave."""


class Waveform:
    """A clip's audible part at `RATE` and a peak of 1; empty for silence or a constant.

    It keeps its spectra, since a sound with one look-alike mostly has several.
    """

    def __init__(self, clip: Clip) -> None:
        self.samples = _audible_part(clip)
        self._spectra: dict[int, _Spectrum] = {}

    @property
    def nbytes(self) -> int:
        return self.samples.nbytes + sum(
            3 * each.magnitudes.nbytes for each in self._spectra.values()
        )

    def spectrum(self, size: int) -> _Spectrum:
        if size not in self._spectra:
            edges = _edges(size)
            values = np.fft.rfft(self.samples, size, norm="ortho")[: edges[-1]]
            magnitudes = np.abs(values)
            power = np.add.reduceat(np.square(magnitudes), edges[:-1]).astype(np.float64) + 1e-20
            self._spectra[size] = _Spectrum(
                values, magnitudes / np.float32(power.sum() ** 0.5), power
            )
        return self._spectra[size]


def _edges(size: int) -> Ints:
    return _BAND_EDGES * size // RATE


def _audible_part(clip: Clip) -> Floats:
    # Padding keeps the ringing of a sound that starts at once, as a delayed copy of it does.
    centred = clip.samples - dc_offset(clip.samples)
    samples = Clip(np.pad(centred, clip.rate // 100), clip.rate).at(RATE)
    size = np.abs(samples)
    peak = size.max()
    if peak < 1e-12:
        return samples[:0]
    audible = np.flatnonzero(size >= _AUDIBLE * peak)
    return samples[max(0, audible[0] - _MARGIN) : audible[-1] + _MARGIN] / peak


def is_same_sound(first: Waveform, second: Waveform, *, lossy: bool) -> bool:
    """Whether two sounds are copies, either of which may be `lossy`. Silence never is.

    A lossy coder spoils every octave a little. Two strokes of one drum can agree better than
    that in their strong low modes, but are unrelated in the fainter noise above them.
    """
    if not len(first.samples) or not len(second.samples):
        return False
    # The first is a hundred times as quick as the second, and refuses nothing that it would pass.
    return all(
        _is_slight(*mismatch(first, second), lossy=lossy)
        for mismatch in (least_mismatch, octave_mismatch)
    )


def _is_slight(mismatch: Floats, shares: Floats, *, lossy: bool) -> bool:
    weights = shares**_LOUDNESS_EXPONENT
    if (
        mismatch @ weights
        > (_MOST_LOSSY_MEAN_MISMATCH if lossy else _MOST_MEAN_MISMATCH) * weights.sum()
    ):
        return False
    below = np.arange(len(shares)) < shares.argmax()
    worst = mismatch[shares >= np.where(below, _FAINTEST_SHARE_BELOW, _FAINTEST_SHARE)].max()
    return bool(worst <= _MOST_OCTAVE_MISMATCH)


def _spectra(first: Waveform, second: Waveform) -> tuple[_Spectrum, _Spectrum, int, Floats]:
    """With their size, and each octave's share of the power."""
    size = 1 << (len(first.samples) + len(second.samples)).bit_length()
    a, b = first.spectrum(size), second.spectrum(size)
    return a, b, size, (a.power / a.power.sum() + b.power / b.power.sum()) / 2


def least_mismatch(first: Waveform, second: Waveform) -> tuple[Floats, Floats]:
    """What `octave_mismatch` would be if all phases agreed. No delay can make it less."""
    a, b, size, shares = _spectra(first, second)
    return 1 - np.add.reduceat(a.magnitudes * b.magnitudes, _edges(size)[:-1]) / shares, shares


def octave_mismatch(first: Waveform, second: Waveform) -> tuple[Floats, Floats]:
    """Per octave: |A − B|² / (|A|² + |B|²), and its share of the power.

    A and B are the spectra at equal power, after the best delay and polarity. The mismatch is 0
    for copies and about 1 for unrelated sounds.
    """
    a, b, size, shares = _spectra(first, second)
    edges = _edges(size)
    cross = a.values * b.values.conj() / np.float32(np.sqrt(a.power.sum() * b.power.sum()))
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
