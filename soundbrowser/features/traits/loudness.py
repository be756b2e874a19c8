"""Integrated loudness (ITU-R BS.1770) and sample peak, metered block by block."""

import math
from array import array
from functools import cache
from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats

SILENT = -200.0
"""Decibels that stand for no reading."""

_OFFSET, _ABSOLUTE_GATE, _RELATIVE_GATE = -0.691, -70.0, -10.0
_STEP_SECONDS, _STEPS_IN_WINDOW = 0.1, 4
_SURROUND = 1.41
_CHANNEL_WEIGHTS = {
    5: (1, 1, 1, _SURROUND, _SURROUND),
    6: (1, 1, 1, 0, _SURROUND, _SURROUND),
    8: (1, 1, 1, 0, 1, 1, _SURROUND, _SURROUND),
}
"""5.0, 5.1 and 7.1 in WAV's order. In any other layout each channel counts once."""
_RUN = 64
"""Samples that one matrix product filters."""
_MEMORY_SECONDS = 0.07
"""By then the filter's response has fallen by over 120 dB."""


class Meter:
    """Takes a sound's (n, channels) blocks in order, and keeps ten numbers a second."""

    def __init__(self, rate: int, channels: int) -> None:
        self._rate = rate
        self._filter = _k_weighting(rate)
        self._weights = np.array(_CHANNEL_WEIGHTS.get(channels, (1,) * channels), np.float32)
        self._step = round(_STEP_SECONDS * rate)
        self._state = np.zeros((channels, 4))
        self._waiting = np.zeros((channels, 0), np.float32)
        self._energies = array("d", [0])  # of each step; the last is still open
        self._frames = 0
        self._peak = 0.0

    def add(self, block: Floats) -> None:
        if not len(block):
            return
        self._peak = max(self._peak, float(block.max()), -float(block.min()))
        waiting = self._waiting.shape[1]
        count = waiting + len(block)
        if waiting or count % _RUN:
            samples = np.zeros((block.shape[1], count + -count % _RUN), np.float32)
            samples[:, :waiting], samples[:, waiting:count] = self._waiting, block.T
        else:
            samples = np.ascontiguousarray(block.T)
        filtered, states = self._filter.apply(samples, self._state)
        # A last, partial run is metered now, and filtered again with the next block for its state.
        self._state = states[:, count // _RUN]
        self._waiting = samples[:, count - count % _RUN : count].copy()
        self._accumulate(filtered[:, waiting:count])

    def _accumulate(self, filtered: Floats) -> None:
        """Adds to the open step, then appends whole steps, then opens the next."""
        first = min(self._step - self._frames % self._step, filtered.shape[1])
        last = filtered.shape[1] - (filtered.shape[1] - first) % self._step
        head, tail = filtered[:, :first], filtered[:, last:]
        steps = filtered[:, first:last].reshape(len(filtered), -1, self._step)
        self._frames += filtered.shape[1]
        self._energies[-1] += float(self._weights @ np.vecdot(head, head))
        self._energies.extend((self._weights @ np.vecdot(steps, steps)).tolist())
        if len(self._energies) <= self._frames // self._step:
            self._energies.append(float(self._weights @ np.vecdot(tail, tail)))

    @property
    def seconds(self) -> float:
        return self._frames / self._rate

    @property
    def peak(self) -> float:
        """The largest sample of any channel in dBFS, or `SILENT`."""
        return max(20 * math.log10(self._peak), SILENT) if self._peak else SILENT

    @property
    def loudness(self) -> float:
        """LUFS, or `SILENT` below the gate. Under 400 ms, silence fills the one window."""
        window = _STEPS_IN_WINDOW * self._step
        if len(self._energies) <= _STEPS_IN_WINDOW:
            powers = np.array([sum(self._energies) / window])
        else:
            powers = np.convolve(self._energies[:-1], [1 / window] * _STEPS_IN_WINDOW, "valid")
        powers = powers[powers > 10 ** ((_ABSOLUTE_GATE - _OFFSET) / 10)]
        if not len(powers):
            return SILENT
        powers = powers[powers > powers.sum() / len(powers) * 10 ** (_RELATIVE_GATE / 10)]
        return _OFFSET + 10 * math.log10(powers.sum() / len(powers))


class _RunFilter(NamedTuple):
    """A recursive filter as matrix products over runs of samples, which numpy does quickly."""

    input_to_output: Floats
    input_to_state: Floats
    state_to_output: Floats
    state_to_state: tuple[Floats, ...]
    """Across 1, 2, 4… runs."""

    def apply(self, samples: Floats, state: Floats) -> tuple[Floats, Floats]:
        """Filtered (channels, n) samples, and the state before each run and after the last."""
        runs = samples.reshape(len(samples), -1, _RUN)
        states = np.concatenate([state[:, None], runs @ self.input_to_state], axis=1)
        for doubling, across in enumerate(self.state_to_state):
            states[:, 1 << doubling :] += states[:, : -(1 << doubling)] @ across
        filtered = runs @ self.input_to_output
        filtered += states[:, :-1].astype(np.float32) @ self.state_to_output
        return filtered.reshape(samples.shape), states


@cache
def _k_weighting(rate: int) -> _RunFilter:
    sections = _sections(rate)
    # Each row is one trial: an impulse at one sample of the run, or one state set to 1.
    trials = np.eye(_RUN + 4)
    signal, states = trials[:, :_RUN], trials[:, _RUN:]
    for x in signal.T:
        for (b0, b1, b2, a1, a2), state in zip(sections, (states.T[:2], states.T[2:]), strict=True):
            y = b0 * x + state[0]
            state[:] = b1 * x - a1 * y + state[1], b2 * x - a2 * y
            x[:] = y
    across = [states[_RUN:].copy()]
    while _RUN << len(across) < _MEMORY_SECONDS * rate:
        across.append(across[-1] @ across[-1])
    # Numbers too small to be normal would slow every product down.
    across = [np.where(np.abs(each) < 1e-30, 0, each) for each in across]
    single = (part.astype(np.float32) for part in (signal[:_RUN], states[:_RUN], signal[_RUN:]))
    return _RunFilter(next(single), next(single), next(single), tuple(across))


def _sections(rate: int) -> list[tuple[float, ...]]:
    """The shelf and the high-pass as (b0, b1, b2, a1, a2): at 48 kHz, the standard's tables."""

    def poles(hertz: float, q: float) -> tuple[float, float, float, float]:
        k = math.tan(math.pi * min(hertz / rate, 0.45))
        a0 = 1 + k / q + k * k
        return k, a0, 2 * (k * k - 1) / a0, (1 - k / q + k * k) / a0

    q, high = 0.7071752369554196, 10 ** (3.999843853973347 / 20)
    k, a0, *feedback = poles(1681.974450955533, q)
    middle = high**0.4996667741545416 * k / q
    shelf = (high + middle + k * k, 2 * (k * k - high), high - middle + k * k)
    high_pass = poles(38.13547087602444, 0.5003270373238773)[2:]
    return [(*(b / a0 for b in shelf), *feedback), (1, -2, 1, *high_pass)]
