"""A log-frequency spectrogram for the eye, computed block by block."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Floats, Ints

BANDS = 320
LOWEST_HZ = 30.0
FLOOR_DB = -120.0
_HIGHEST_STUDIO_RATE = 192_000
_BATCH_WINDOWS = 128
_MOST_GROUPS = 12_800


def centres(rate: int) -> Floats:
    """Of the bands, in Hz."""
    return np.geomspace(LOWEST_HZ, rate / 2, BANDS).astype(np.float32)


class Spectrogram:
    """Hann-windowed power in dB, where a full-scale sine reads 0, pooled by maximum.

    The window follows the sound's length, from 3 ms for a click to 90 ms for a long recording.
    Past about a quarter of an hour the windows are taken in groups, and three of each group are
    transformed: its first, its loudest and its brightest. So a lone click still shows.
    """

    def __init__(self, rate: int, frames: int, columns: int) -> None:
        """`frames` is the expected length; more may come, and makes more rows."""
        seconds = frames / rate
        window_seconds = 0.09 if seconds > 20 else np.clip(0.04 * seconds**0.5, 0.003, 0.045)
        if rate > _HIGHEST_STUDIO_RATE:  # made for ultrasound, where a call lasts milliseconds
            window_seconds *= 48_000 / rate
        self._size = int(np.clip(2 ** round(np.log2(window_seconds * rate)), 32, 16384))
        self._padded = min(max(self._size, 2048), 8 * self._size)
        window = np.hanning(self._size + 1)[:-1]
        self._window = (2 * window / window.sum()).astype(np.float32)
        per_column = frames / columns
        self._hop = self._size // (2 if per_column > self._size / 2 else 4)
        if per_column < self._size / 4:
            self._hop = self._size // (8 if frames > 200 * self._size / 8 else 32)
        self._row_frames = max(per_column, self._hop)
        groups = -(-frames // self._hop // max(_MOST_GROUPS, 4 * columns))
        self._group = groups if groups > 3 else 1

        self._plan_bands(centres(rate).astype(np.float64) * self._padded / rate)
        self._rows = np.zeros((int(frames / self._row_frames) + 2, BANDS), np.float32)
        self._used_rows = 0
        self._power_sum = np.zeros(self._padded // 2 + 1)
        self._summed = 0
        self._windows_done = 0
        self._pending = [np.zeros(self._size // 2, np.float32)]
        self._pending_frames = 0

    def _plan_bands(self, bins: Floats) -> None:
        """Bands narrower than a bin lie between two bins; wider ones take their strongest."""
        lower_edges = bins / np.sqrt(bins[1] / bins[0])
        narrow = int(np.count_nonzero(np.diff(lower_edges) < 1))
        self._below = bins[:narrow].astype(np.intp)
        self._between = (bins[:narrow] - self._below).astype(np.float32)
        self._edges = np.ceil(lower_edges[narrow:]).astype(np.intp)

    def add(self, samples: Floats) -> None:
        self._pending.append(samples)
        self._pending_frames += len(samples)
        if self._pending_frames >= _BATCH_WINDOWS * self._hop:
            self._consume()

    def _consume(self) -> None:
        samples = np.concatenate(self._pending)
        count = (len(samples) - self._size) // self._hop + 1
        windows = sliding_window_view(samples, self._size)[:: self._hop]
        if self._group > 1:
            chosen = self._telling_windows(samples, count)
            self._transform(windows[chosen], chosen, chosen % self._group == 0)
        else:
            for first in range(0, count, _BATCH_WINDOWS):
                batch = windows[first : first + _BATCH_WINDOWS]
                self._transform(batch, first + np.arange(len(batch)), slice(None))
        self._windows_done += count
        self._pending, self._pending_frames = [samples[count * self._hop :]], 0

    def _telling_windows(self, samples: Floats, count: int) -> Ints:
        firsts = np.arange(0, count, self._group)
        chosen = [firsts]
        start = (self._size - self._hop) // 2
        middles = samples[start : start + count * self._hop].reshape(count, self._hop)
        later, earlier = middles[:, 1:], middles[:, :-1]
        loudness = np.vecdot(later, later)
        # The energy of the differences between neighbours, without making an array of them.
        brightness = loudness + np.vecdot(earlier, earlier) - 2 * np.vecdot(later, earlier)
        for measure in (loudness, brightness):
            energy = np.zeros(len(firsts) * self._group, np.float32)
            energy[:count] = measure
            chosen.append(firsts + energy.reshape(-1, self._group).argmax(axis=1))
        return np.unique(np.concatenate(chosen))

    def _transform(self, windows: Floats, numbers: Ints, unbiased: Ints | slice) -> None:
        from scipy.fft import rfft  # in float32 about twice as fast as numpy's

        power = np.abs(rfft(windows * self._window, self._padded))
        power *= power
        self._power_sum += power[unbiased].sum(axis=0)
        self._summed += len(power[unbiased])
        rows = ((self._windows_done + numbers) * self._hop / self._row_frames).astype(np.intp)
        self._used_rows = int(rows[-1]) + 1
        if self._used_rows > len(self._rows):
            self._rows = np.pad(self._rows, ((0, self._used_rows), (0, 0)))
        if self._row_frames == self._hop:
            self._rows[rows] = self._in_bands(power)
            return
        rows, starts = np.unique(rows, return_index=True)
        pooled = np.stack([part.max(axis=0) for part in np.split(power, starts[1:])])
        self._rows[rows] = np.maximum(self._rows[rows], self._in_bands(pooled))

    def _in_bands(self, power: Floats) -> Floats:
        below, above = np.sqrt(power[:, self._below]), np.sqrt(power[:, self._below + 1])
        narrow = (below + (above - below) * self._between) ** 2
        return np.hstack([narrow, np.maximum.reduceat(power, self._edges, axis=1)])

    def finish(self, frames: int, columns: int) -> tuple[Floats, Floats]:
        """The (BANDS, columns) picture of the `frames` that came, and their mean spectrum."""
        self._pending.append(np.zeros(self._size // 2, np.float32))
        self._consume()
        levels = _decibels(self._rows[: self._used_rows])
        if self._row_frames == self._hop and len(levels) <= columns:
            places = (np.arange(columns) + 0.5) * frames / columns / self._hop
            before = np.minimum(places.astype(np.intp), len(levels) - 1)
            steps = np.diff(levels, axis=0, append=levels[-1:])
            levels = levels[before] + steps[before] * (places % 1).astype(np.float32)[:, None]
        else:
            edges = np.arange(columns) * (frames / columns / self._row_frames) + 1e-6
            levels = np.maximum.reduceat(levels, edges.astype(np.intp).clip(0, len(levels) - 1))
        mean_power = (self._power_sum / self._summed).astype(np.float32)
        return np.ascontiguousarray(levels.T), _decibels(self._in_bands(mean_power[None]))[0]


def _decibels(power: Floats) -> Floats:
    return 10 * np.log10(np.maximum(power, np.float32(10 ** (FLOOR_DB / 10))))
