"""A sound, or a region of it, as a `Treatment` leaves it."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.altering.stretch import Stretched
from soundbrowser.audio.reading.decode import Source
from soundbrowser.audio.reading.decoder import skipping
from soundbrowser.audio.resample import resampled
from soundbrowser.errors import UserError

EDGE_SECONDS = 0.003
"""The fade where a sound is cut into. Its own start and end are left as they are."""
MOST_STRETCHED_SAMPLES = 1 << 26
"""A stretched sound is held in memory: eleven minutes of stereo at 48 kHz."""
_SHORT_SECONDS = 30
_EXCERPTS = 8
_MOST_BLIND_GAIN = 4.0
"""+12 dB, for a long sound, whose loudest moment the excerpts may miss."""
_BACKWARD_SECONDS = 4
_BEAT_TOLERANCE = 0.15
_SILENT_TAIL = 0.003
_WRAP_FRAMES = 4096


@dataclass(frozen=True)
class Treatment:
    tempos: tuple[float, float] | None = None
    """The sound's own and the one wanted. With them, transposing leaves the length alone."""
    semitones: float = 0
    reverse: bool = False
    slowed: int = 1
    """So many times longer and lower, like a slowed tape."""
    gain_for: Callable[[Floats, int], float] | None = None
    """Chooses a gain from (n, channels) samples and their rate."""
    is_loop: bool = False

    @property
    def alters(self) -> bool:
        stretches = self.tempos and self.tempos[0] != self.tempos[1]
        return bool(stretches or self.semitones or self.reverse or self.slowed > 1 or self.gain_for)


class Altered:
    """Pitch is changed by calling the samples' rate another, so `rate` need not be whole."""

    def __init__(
        self, source: Source, treatment: Treatment, start: float = 0.0, end: float | None = None
    ) -> None:
        self._source, self._treatment = source, treatment
        self._first, last = source.frames_between(start, end)
        hint = source.frames_hint
        self._cuts = (self._first > 0, last is not None and last < (hint or math.inf))
        self._is_whole = not any(self._cuts)
        self._length = last - self._first if last and self._cuts[1] else None
        self._held: Floats | None = None
        self._stretched: Stretched | None = None
        self._gain = 1.0
        self._fitted_seconds: float | None = None
        self._speed = 2 ** (treatment.semitones / 12) / treatment.slowed
        self.channels = source.channels
        self.rate = source.rate * self._speed
        self.frames_hint = self._length or (hint and max(0, hint - self._first))
        if not treatment.alters:
            self._cuts = (False, False)  # a plain copy of a region has the file's own samples
        is_short = self.frames_hint and self.frames_hint <= _SHORT_SECONDS * source.rate
        fits = treatment.tempos if treatment.alters else None
        if fits or (is_short and (treatment.reverse or treatment.gain_for or treatment.is_loop)):
            self._hold()
        elif treatment.reverse or treatment.gain_for:
            self._length = self.frames_hint = self.frames_hint or sum(map(len, self._forward(0)))
        seconds = self._fitted_seconds = self._fit_beats(*fits) if fits else None
        if treatment.gain_for:
            self._gain = self._chosen_gain(treatment.gain_for)
        if seconds and self._held is not None:
            self.frames_hint = frames = max(1, round(seconds * self.rate))
            self.rate = frames / seconds  # so that a loop never drifts from its tempo
            self._speed = len(self._held) / source.rate / seconds
            self._stretched = Stretched(self._held, source.rate, frames, reverse=treatment.reverse)

    def time_in_source(self, seconds: float) -> float:
        passed, origin = seconds * self._speed, self._first / self._source.rate
        return origin + (max(0.0, self._seconds - passed) if self._treatment.reverse else passed)

    def time_of(self, source_seconds: float) -> float:
        """The reverse of `time_in_source`, except that the region's start is always 0."""
        passed = source_seconds - self._first / self._source.rate
        if passed < 1 / self._source.rate:
            return 0.0
        return max(0.0, self._seconds - passed if self._treatment.reverse else passed) / self._speed

    @property
    def _seconds(self) -> float:
        return (self._length or 0) / self._source.rate

    def blocks(self, start: int = 0, *, size: int | None = None) -> Iterator[Floats]:
        size = size or self._source.rate
        blocks: Iterable[Floats]
        if self._stretched:
            blocks = self._stretched.blocks(start)
        elif self._held is not None:
            blocks = [self._held[:: -1 if self._treatment.reverse else 1][start:]]
        elif self._treatment.reverse:
            blocks = self._backward(start)
        else:
            blocks = self._forward(start, size)
        for block in blocks:
            for first in range(0, len(block), size):
                yield block[first : first + size] * np.float32(self._gain)

    def at(self, rate: int) -> Iterator[Floats]:
        """All of it at a whole rate. A loop's ends are resampled as the neighbours they will be."""
        frames = self.frames_hint
        if self.rate == rate or self._held is None or not (self._treatment.is_loop and frames):
            yield from resampled(self.blocks(), self.rate, rate)
            return
        wanted = max(1, round((self._fitted_seconds or frames / self.rate) * rate))
        # The lead-in must come to a whole number of frames, or the loop would start between two.
        leads = np.arange(_WRAP_FRAMES, 2 * _WRAP_FRAMES)
        lead = int(leads[np.abs((leads * wanted / frames + 0.5) % 1 - 0.5).argmin()])
        tail = np.concatenate([*self.blocks(max(0, frames - lead))])
        before = tail[np.arange(-lead, 0) % len(tail)]
        after = np.resize(next(self.blocks(size=lead)), before.shape)
        whole = resampled(chain([before], self.blocks(), [after]), frames, wanted)
        yield from _first_frames(skipping(whole, round(lead * wanted / frames)), wanted)

    def _forward(self, start: int, size: int | None = None) -> Iterator[Floats]:
        edge = EDGE_SECONDS * self._source.rate
        blocks = self._source.blocks(self._first + start, size=size)
        for block in (
            blocks if self._length is None else _first_frames(blocks, self._length - start)
        ):
            if self._cuts[0] and start < edge:
                block = faded(block, (start + np.arange(len(block))) / edge)
            if self._cuts[1] and self._length and start + len(block) > self._length - edge:
                block = faded(block, (self._length - 1 - start - np.arange(len(block))) / edge)
            start += len(block)
            yield block

    def _part(self, start: int, frames: int) -> Floats:
        nothing = np.zeros((0, self.channels), np.float32)
        return np.concatenate([nothing, *_first_frames(self._forward(start, frames), frames)])

    def _backward(self, start: int) -> Iterator[Floats]:
        step = _BACKWARD_SECONDS * self._source.rate
        for end in range((self._length or 0) - start, 0, -step):
            yield self._part(max(0, end - step), min(end, step))[::-1]

    def _hold(self) -> None:
        most = MOST_STRETCHED_SAMPLES // self.channels
        blocks = [*_first_frames(self._forward(0), most + 1)]
        self._length = self.frames_hint = sum(map(len, blocks))
        if self._length > most:
            raise UserError("it is too long to stretch")
        if not blocks:
            raise UserError(f"the sound ends before {self._first / self._source.rate:g} s")
        self._held = np.concatenate(blocks)

    def _fit_beats(self, own: float, wanted: float) -> float:
        """Its seconds at the wanted tempo. Nearly a whole number of beats becomes just that."""
        assert self._held is not None
        beats = self._seconds * own / 60
        if self._is_whole and round(beats) and abs(beats - round(beats)) <= _BEAT_TOLERANCE:
            beats = round(beats)
            frames = round(beats * 60 / own * self._source.rate)
            excess = np.abs(self._held[frames:])
            # Silence that an encoder added is cut off; squeezed in, it would make the beats early.
            if len(excess) and excess.max() <= _SILENT_TAIL * self._held.max():
                self._held, self._length = self._held[:frames], frames
        return beats * 60 / wanted * self._treatment.slowed

    def _chosen_gain(self, gain_for: Callable[[Floats, int], float]) -> float:
        rate = self._source.rate
        heard_rate = rate if self._treatment.tempos else round(self.rate)
        if self._held is not None:
            return gain_for(self._held, heard_rate)
        starts = np.linspace(0, self._length or 0, _EXCERPTS, endpoint=False)
        excerpts = np.concatenate([self._part(int(start), rate) for start in starts])
        return min(gain_for(excerpts, heard_rate), _MOST_BLIND_GAIN)


def faded(block: Floats, gains: Floats) -> Floats:
    return block * gains.clip(0, 1).astype(np.float32)[:, None]


def _first_frames(blocks: Iterable[Floats], frames: int) -> Iterator[Floats]:
    for block in blocks if frames > 0 else ():
        yield block[:frames]
        frames -= len(block)
        if frames <= 0:
            return
