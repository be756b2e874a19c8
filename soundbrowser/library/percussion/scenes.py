"""Turns a few notes and hits into varied training recordings whose every frame has a class.

A scene joins passages of either class. A passage is one sound, a sequence, a chord or a roll,
played in some room, through some microphone and codec, over some noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import soxr
from scipy import fft

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.audio.clip import Clip
from soundbrowser.features.wang.percussion_frames import RATE, frame_levels, hop_at
from soundbrowser.models.percussion.smoothing import ORCHESTRA, PERCUSSION, SILENCE

Collections = Sequence[Sequence[Floats]]
"""One class's sounds at one rate, grouped by where they come from."""

AUDIBLE_DECIBELS = 50.0
"""Frames further below their passage's loudest have no class."""
_RECORDING_SECONDS = 4.0
"""A longer sound is taken to be music already, and is not made into chords or rolls."""


@dataclass(frozen=True)
class Scene:
    samples: Floats
    labels: Ints
    """One per frame."""


def join(passages: Sequence[tuple[Floats, Floats, int]], hop: int) -> Scene:
    """Joins (samples, the same without noise, class) end to end."""
    labels = []
    for _, clean, label in passages:
        audible: Bools = (levels := frame_levels(clean, hop)) > levels.max() - AUDIBLE_DECIBELS
        labels.append(np.where(audible, label, SILENCE).repeat(hop)[: len(clean)])
    by_sample = np.concatenate(labels)
    samples = np.concatenate([samples for samples, _, _ in passages]).astype(np.float32)
    centres = np.minimum(np.arange(0, len(samples), hop) + hop // 2, len(samples) - 1)
    return Scene(samples, by_sample[centres])


class SceneMaker:
    def __init__(
        self, orchestra: Collections, percussion: Collections, rate: int, seed: int
    ) -> None:
        self._rate, self._hop = rate, hop_at(rate)
        self._sounds = {ORCHESTRA: orchestra, PERCUSSION: percussion}
        self._rng = np.random.default_rng(seed)
        self._frames = {ORCHESTRA: 1, PERCUSSION: 1}

    def scene(self) -> Scene:
        rng = self._rng
        passages = []
        for _ in range(rng.integers(1, 7)):
            # Hits are shorter than notes, so the class that is behind is drawn more often.
            behind = min(self._frames, key=self._frames.__getitem__)
            label = behind if rng.random() < 0.7 else ORCHESTRA + PERCUSSION - behind
            clean = self._retuned(self._played(label), label)
            in_studio = rng.random() < 0.15
            clean = clean if in_studio else self._recorded(clean)
            self._frames[label] += len(clean) // self._hop
            if rng.random() < 0.3:
                clean = np.pad(clean, (0, int(rng.uniform(0, 0.4) * self._rate)))
            clean = clean * (10 ** rng.uniform(-1.2, -0.2) / (np.abs(clean).max() + 1e-20))
            passages.append((clean if in_studio else self._noisy(clean), clean, label))
        scene = join(passages, self._hop)
        return Scene(self._coded(scene.samples), scene.labels)

    def _played(self, label: int) -> Floats:
        rng = self._rng
        collections = self._sounds[label]
        # A large collection counts for more than a small one, but not in proportion.
        weights = np.sqrt([len(sounds) for sounds in collections])
        sounds = collections[rng.choice(len(collections), p=weights / weights.sum())]
        first = sounds[int(rng.integers(len(sounds)))]
        length = int(rng.uniform(0.8, 4) * self._rate)
        if len(first) > _RECORDING_SECONDS * self._rate:
            if label == PERCUSSION and rng.random() < 0.7:
                return first[: 2 * length]
            start = rng.integers(len(first) - length)
            return first[start : start + length]
        style = rng.random()
        if style < 0.55 and label == ORCHESTRA:
            return self._damped(self._wavering(first[:length]))
        if style < 0.55:
            return self._ringing(first)[: 2 * length]
        if style < 0.75 or (label == PERCUSSION and style < 0.9):
            step = rng.uniform(0.09, 0.5)
            starts = np.arange(0, length / self._rate, step)
            voices = [sounds[i] for i in rng.integers(len(sounds), size=rng.integers(2, 7))]
            notes = [voices[i] for i in rng.integers(len(voices), size=len(starts))]
            if label == ORCHESTRA:
                notes = [self._released(note, step * rng.uniform(0.7, 2.5)) for note in notes]
        elif label == ORCHESTRA:
            starts = rng.uniform(0, rng.choice([0.03, 0.3, 1.5]), rng.integers(2, 12))
            notes = [self._wavering(sounds[i]) for i in rng.integers(len(sounds), size=len(starts))]
        else:
            starts = np.arange(0, length / self._rate, rng.uniform(0.04, 0.12))
            notes = [first] * len(starts)
        mixed = np.zeros(length, np.float32)
        for start, note in zip(starts + rng.uniform(0, 0.015, len(starts)), notes, strict=True):
            place = mixed[int(start * self._rate) :][: len(note)]
            place += note[: len(place)] * rng.uniform(0.3, 1)
        return mixed if mixed.any() else first

    def _wavering(self, note: Floats) -> Floats:
        """Sampled notes hold their pitch better than players do: adds vibrato and bow noise."""
        rng = self._rng
        time = np.arange(len(note), dtype=np.float32)
        if rng.random() < 0.25:
            turn = 2 * np.pi * rng.uniform(4, 7) / self._rate
            note = np.interp(time + rng.uniform(0, 0.015) / turn * np.sin(turn * time), time, note)
        if rng.random() < 0.25:
            envelope = (10 ** (frame_levels(note, self._hop) / 20)).repeat(self._hop)[: len(note)]
            note = note + envelope * self._noise(len(note)) * 10 ** rng.uniform(-2, -0.7)
        return note.astype(np.float32)

    def _damped(self, note: Floats) -> Floats:
        """Now and then a note dies away at once, with a knock from the instrument's body."""
        rng = self._rng
        if rng.random() < 0.85:
            return note
        time = np.arange(len(note), dtype=np.float32) / self._rate
        seconds = rng.uniform(0.3, 2)
        knock = self._noise(len(note)) * np.exp(-time / rng.uniform(0.005, 0.04))
        struck = note * 1000 ** (-time / seconds) + knock * note.std() * rng.uniform(0, 1)
        return struck[: int(seconds * self._rate)]

    def _ringing(self, hit: Floats) -> Floats:
        """Now and then a hit rings on in modes at random pitches, as plates and heads do."""
        rng = self._rng
        if rng.random() < 0.85:
            return hit
        size = fft.next_fast_len(int(rng.uniform(0.5, 6) * self._rate), real=True)
        lowest = 60 * 2 ** rng.uniform(0, 3.5)
        highest = min(lowest * 2 ** rng.uniform(2, 6), 0.49 * self._rate)
        ringing = np.zeros(max(size, len(hit)), np.float32)
        # Three groups of modes, of which the higher die sooner.
        for group, (low, high) in enumerate(pairwise(np.geomspace(lowest, highest, 4))):
            count = int(2 ** rng.uniform(1, 4) * (1 + group))
            modes = np.zeros(size // 2 + 1, np.complex64)
            bins = (rng.uniform(low, high, count) * size / self._rate).astype(int)
            modes[bins] = np.exp(rng.normal(0, 1, count) + 2j * np.pi * rng.random(count))
            fall = np.linspace(0, -np.log(1000) * (1 + group / 2), size, dtype=np.float32)
            ringing[:size] += fft.irfft(modes, size) * np.exp(fall)
        ringing *= np.abs(hit).max() * rng.uniform(0.1, 1) / np.abs(ringing).max()
        ringing[: len(hit)] += hit
        return ringing

    def _retuned(self, samples: Floats, label: int) -> Floats:
        if self._rng.random() < 0.4 or len(samples) <= self._hop:
            return samples
        octaves = self._rng.uniform(-1, 1) * (0.7 if label == PERCUSSION else 0.3)
        return soxr.resample(samples, self._rate, self._rate * 2**octaves, "LQ")

    def _recorded(self, samples: Floats) -> Floats:
        """Another room and microphone."""
        rng = self._rng
        room = self._room() if rng.random() < 0.6 else np.ones(1, np.float32)
        length = len(samples) + (len(room) // 2 if rng.random() < 0.6 else 0)
        size = fft.next_fast_len(len(samples) + len(room) + self._hop, real=True)
        octaves = np.log2(np.maximum(fft.rfftfreq(size, 1 / self._rate), 31.25) / 31.25)
        decibels = rng.normal(0, 4, 9) + rng.normal(0, 1.5) * np.arange(9)
        if rng.random() < 0.1:
            decibels[-1] -= 50
        colour = np.interp(octaves, np.arange(9), 10 ** (decibels / 20)).astype(np.float32)
        return fft.irfft(fft.rfft(samples, size) * fft.rfft(room, size) * colour, size)[:length]

    def _room(self) -> Floats:
        """A direct path, then noise that dies away, sooner at the top than at the bottom."""
        rng = self._rng
        seconds = rng.uniform(0.2, 2.4)
        count = int(seconds * self._rate)
        fall = np.linspace(0, -np.log(1000), count, dtype=np.float32)
        white = rng.standard_normal(count, np.float32)
        blur = np.hanning(8 * self._rate // RATE + 1) / 3 / np.sqrt(self._rate / RATE)
        dull = np.convolve(rng.standard_normal(count), blur, "same")
        tail = white * np.exp(2 * fall) + dull * np.exp(fall)
        tail[: int(rng.uniform(0.004, 0.03) * self._rate)] = 0
        tail *= 10 ** (rng.uniform(-18, 8) / 20) / np.linalg.norm(tail)
        tail[0] = 1
        return tail.astype(np.float32)

    def _noise(self, count: int) -> Floats:
        """Anything from hiss to rumble, at unit RMS."""
        size = fft.next_fast_len(max(count, self._hop), real=True)
        slope = np.maximum(fft.rfftfreq(size, 1 / self._rate), 30) ** -self._rng.uniform(0, 1.2)
        white = fft.rfft(self._rng.standard_normal(size, np.float32))
        noise = fft.irfft(white * slope.astype(np.float32), size)
        return noise[:count] / noise.std()

    def _noisy(self, samples: Floats) -> Floats:
        if self._rng.random() < 0.35:
            return samples
        decibels = frame_levels(samples, self._hop).max() - self._rng.uniform(20, 65)
        return samples + self._noise(len(samples)) * 10 ** (decibels / 20)

    def _coded(self, samples: Floats) -> Floats:
        from soundbrowser.audio.encode import mp3_round_trip

        if self._rng.random() < 0.85:
            return samples
        kilobits = self._rng.choice([32, 48, 64] if self._rate == RATE else [64, 96, 128])
        coded = mp3_round_trip(Clip(samples, self._rate), int(kilobits)).at(self._rate)
        return np.pad(coded, (0, max(len(samples) - len(coded), 0)))[: len(samples)]

    def _released(self, note: Floats, seconds: float) -> Floats:
        kept = note[: int((seconds + 0.08) * self._rate)]
        return kept * np.minimum(
            np.arange(len(kept), 0, -1, dtype=np.float32) / (0.08 * self._rate), 1
        )
