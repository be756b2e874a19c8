"""A change of length at the same pitch: a phase vocoder that copies attacks whole.

Each frame's spectrum is turned by one angle for each peak and its neighbouring bins (identity
phase locking), the same in all channels, which keeps the stereo image. Around an attack time runs
at its own speed and nothing is turned, so the attack arrives sharp and on its beat. The two ends
are treated likewise, so a loop joins as its original does.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.audio.altering.attacks import find_attacks

_WINDOW_SECONDS = 0.08
"""Enough to part the harmonics of a bass guitar's lowest note."""
_OVERLAP = 4
_BATCH = 8
_LANDING_FRAMES = 32
"""Held notes are steered back to their own phase over the last frames, by under 1 Hz."""
_RIGID_SHARE = 0.4
"""The most of the time between two attacks that each may keep unstretched."""
_LOBE_BINS = 2


class Stretched:
    """(n, channels) float32 samples at exactly `frames` frames, made as they are asked for."""

    def __init__(self, samples: Floats, rate: int, frames: int, *, reverse: bool = False) -> None:
        self._samples, self._frames = samples[::-1] if reverse else samples, frames
        self._direction = -1 if reverse else 1
        self._hop = hop = _quick_size(_WINDOW_SECONDS * rate / _OVERLAP)
        self._size = size = _OVERLAP * hop
        self._window = np.hanning(size + 1)[:-1].astype(np.float32)
        ratio = frames / len(samples)
        attacks = find_attacks(samples, rate, gap=round(0.6 * size / min(ratio, 1)))
        if reverse:  # found forwards, where they can be told as attacks
            attacks = [len(samples) - attack for attack in reversed(attacks)]
        source = np.array([0, *attacks, len(samples)])
        target = np.round(source * ratio)
        gaps = np.minimum(np.diff(source), np.diff(target))
        reach = np.minimum(size // 2, np.floor(_RIGID_SHARE * gaps))
        corners = np.c_[target[:-1] + reach, target[1:] - reach].ravel()
        lags = np.repeat(source - target, 2)[1:-1]
        # Frame m covers the output from (m − 3) hops to (m + 1) hops.
        centres = (np.arange(-(-frames // hop) + _OVERLAP - 1) + 1 - _OVERLAP // 2) * hop
        self._centres = centres + np.round(np.interp(centres, corners, lags)).astype(np.int64)
        firsts = np.searchsorted(centres, corners[1:-1:2])
        self._attack_at = dict(zip(firsts.tolist(), attacks, strict=True))
        self._landed = int(np.searchsorted(centres, corners[-1]))

    def blocks(self, start: int = 0) -> Iterator[Floats]:
        hop, count = self._hop, len(self._centres)
        first = start // hop
        landing = max(first, self._landed - _LANDING_FRAMES)
        edges = [*range(first, landing, _BATCH), landing, count]
        turn = np.ones(self._size // 2 + 1, np.complex64)
        channels = self._samples.shape[1]
        unfinished = np.zeros((_OVERLAP - 1, channels, hop), np.float32)
        window = self._window * np.float32(hop / np.square(self._window).sum())
        for begin, end in pairwise(edges):
            if begin >= count:
                return
            spectra, turn = self._turned(begin, end, turn)
            parts = (np.fft.irfft(spectra) * window).reshape(end - begin, channels, _OVERLAP, hop)
            hops = np.concatenate([unfinished, np.zeros_like(parts[:, :, 0])])
            for part in range(_OVERLAP):
                hops[part : part + end - begin] += parts[:, :, part]
            unfinished = hops[end - begin :]
            block = hops[: end - begin].transpose(0, 2, 1).reshape(-1, channels)
            at = (begin + 1 - _OVERLAP) * hop
            if len(block := block[max(0, start - at) : max(0, self._frames - at)]):
                yield np.ascontiguousarray(block)

    def _turned(self, begin: int, end: int, turn: Floats) -> tuple[Floats, Floats]:
        """These frames' spectra in phase with the frame before, and the last one's turn."""
        centres = self._centres[begin:end]
        onward = np.r_[self._centres[begin - 1] + self._hop if begin else centres[0], centres[:-1]]
        onward[1:] += self._hop
        spectra = self._spectra(centres)
        moved = np.flatnonzero(onward != centres)
        # Each frame must have the phases with which the frame before it would have gone on.
        slips = (self._spectra(onward[moved]) * spectra[moved].conj()).sum(axis=1)
        slips = np.exp(1j * np.angle(slips)).astype(np.complex64)
        peaks = _nearest_peaks(_power(spectra[moved]))
        steps = dict(zip(moved.tolist(), zip(slips, peaks, strict=True), strict=True))
        turns = np.empty((end - begin, len(turn)), np.complex64)
        held: dict[int, Bools] = {}
        for n in range(end - begin):
            if n in steps:
                turn = (turn * steps[n][0])[steps[n][1]]
            if attack := self._attack_at.get(begin + n):
                held[n] = self._held_through(attack)
                turn = np.where(held[n], turn, np.complex64(1))
            turns[n] = turn
        if end == len(self._centres):
            excess = np.angle(turn)
            for n in reversed(range(end - begin)):
                excess = excess[steps[n][1]] if n in steps else excess
                turns[n] *= np.exp(-1j * min(1, (n + 1) / max(1, self._landed - begin)) * excess)
                excess = excess * held.get(n, 1)
        return spectra * turns[:, None], turn / np.abs(turn)

    def _held_through(self, attack: int) -> Bools:
        """The bins of notes that sound on through an attack, whose phase must not jump."""
        centres = attack + self._direction * np.array([-(self._size // 2), self._size // 8])
        before, after = _power(self._spectra(centres))
        goes_on = _is_peak(before) & (after < 2 * before)
        return np.convolve(goes_on, np.ones(2 * _LOBE_BINS + 1), "same") > 0

    def _spectra(self, centres: Ints) -> Floats:
        """(frames, channels, bins), with silence beyond the ends."""
        frames = np.zeros((len(centres), self._samples.shape[1], self._size), np.float32)
        for frame, first in zip(frames, (centres - self._size // 2).tolist(), strict=True):
            part = self._samples[max(0, first) : max(0, first + self._size)]
            frame[:, max(0, -first) :][:, : len(part)] = part.T
        frames *= self._window
        return np.fft.rfft(frames)


def _quick_size(wanted: float) -> int:
    sizes = (odd << shift for odd in (1, 3, 5, 7, 9, 15) for shift in range(2, 16))
    return min(sizes, key=lambda size: abs(size - wanted))


def _power(spectra: Floats) -> Floats:
    return np.square(np.abs(spectra)).sum(axis=1)


def _is_peak(power: Floats) -> Bools:
    is_peak = np.ones(power.shape, bool)
    is_peak[..., 1:] = power[..., 1:] > power[..., :-1]
    is_peak[..., :-1] &= power[..., :-1] >= power[..., 1:]
    return is_peak


def _nearest_peaks(power: Floats) -> Ints:
    """For each bin of (frames, bins), the peak that lies uphill from it."""
    bins, is_peak = np.arange(power.shape[1], dtype=np.int32), _is_peak(power)
    below = np.maximum.accumulate(np.where(is_peak, bins, 0), axis=1)
    above = np.minimum.accumulate(np.where(is_peak, bins, bins[-1])[:, ::-1], axis=1)[:, ::-1]
    below[:, :-1] = np.where(power[:, 1:] > power[:, :-1], above[:, :-1], below[:, :-1])
    return below
