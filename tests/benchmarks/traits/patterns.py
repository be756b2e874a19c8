"""Made-up loops, riffs and machines for fitting the tempo's weights. None is ever scored.

The real loops come from few genres, and few field recordings tick. The patterns are model-written.
"""

from itertools import pairwise

import numpy as np

from soundbrowser.audio.clip import Clip
from soundbrowser.features.traits.sound import RATE
from tests.benchmarks.traits.corpus import Item

# Tempo range, then kick, snare and hat over one bar: x is always played, ? sometimes, - seldom.
GENRES = {
    "house": (118, 135, "x...x...x...x..-", "....x..-....x..-", "?-x-?-x-?-x-?-x-"),
    "techno": (128, 155, "x...x...x...x...", "....?.......?...", "??x???x???x???x?"),
    "tops": (118, 130, "................", "....?.......?...", "-?x?-?x?-?x?-?x?"),
    "hip hop": (80, 100, "x.--...?-.?-...-", "....x....-..x..-", "x.x-x.x.x.x-x.x-"),
    "funk": (92, 120, "x.?-..?.?.?-.-..", "....x..-.-..x..-", "x?x?x?x?x?x?x?x?"),
    "rock": (100, 160, "x.....-.x.?.....", "....x.......x...", "x.x.x.x.x.x.x.x."),
    "trap": (125, 165, "x..-..?...?.-.-.", "........x.....--", "x.x.x-x.x.x-x-x-"),
    "dubstep": (138, 150, "x.....-...-...-.", "........x.......", "?.?-x.?.?.?-x.?."),
    "drum and bass": (168, 178, "x.-.......x-....", "....x..-.-..x..-", "x.x-x.x-x.x-x.x-"),
    "dembow": (88, 110, "x...x...x...x...", "...x..x....x..x.", "?.?.?.?.?.?.?.?."),
    "garage": (128, 138, "x......-..x..-..", "....x.......x...", "..x-.-x?..x-.-x?"),
    "disco": (105, 126, "x...x...x...x...", "....x.......x...", "x?x?x?x?x?x?x?x?"),
    "breaks": (120, 145, "x.?...-...x-.-..", "....x..?.?..x..-", "x.x.x.x.x.x.x.x."),
    "shuffle": (90, 150, "x....-x.-..-", "...x....-x..", "x.xx.xx.xx.x"),
    "swing": (110, 210, "?.--.--.--.-", "..-..-..-..-", "x..x.xx..x.x"),
}
CHANCES = {"x": 1, "?": 0.55, "-": 0.15, ".": 0}
RIFFS = (
    "x.x.x.x.x.x.x.x.",
    "-.x?-.x?-.x?-.x?",
    "x-?x-?x-?-x-?-?-",
    "x..?..?.-.?.-.-.",
    "x???????x???????",
)
PLAYED_PACKS = ("mck-drum-machines", "freepats-synth-bass", "freepats-lately")
LOOPS_A_GENRE, RIFF_COUNT, MACHINES, ROTORS = 30, 90, 240, 80


def _add(track, hit, seconds, gain):
    part = track[int(seconds * RATE) :][: len(hit)]
    part += gain * hit[: len(part)] / np.abs(hit).max()


def _beat(rng, drums, slowest, fastest, *rows):
    bpm, bars = int(rng.integers(slowest, fastest + 1)), int(rng.choice([2, 4, 4, 8]))
    track = np.zeros(round(bars * 240 / bpm * RATE), np.float32)
    steps, looseness = len(rows[0]), rng.choice([0, 0, 0.004, 0.008])
    # Sixteenths may be swung late. Players straighten triplets as the tempo rises.
    swing = rng.choice([0, 0, rng.uniform(0, 0.3)])
    delays = (0, swing) if steps == 16 else (0, 0, -rng.uniform(0, max(bpm - 120, 0) / 400))
    levels = (rng.uniform(0.4, 1), rng.uniform(0.4, 1), rng.uniform(0.1, 0.6))
    for row, choice, level in zip(rows, drums, levels, strict=True):
        hit, luck = choice[rng.integers(len(choice))], rng.random(rng.choice([1, 2, 4]) * steps)
        for step in range(bars * steps):
            chance = CHANCES[row[step % steps]]
            if luck[step % len(luck)] < chance:
                at = (step + delays[step % len(delays)]) / steps * 240 / bpm
                gain = level * rng.uniform(0.5 + 0.3 * chance, 1)
                _add(track, hit, max(at + rng.normal(0, looseness), 0), gain)
    return bpm, track


def _riff(rng, basses):
    """A bass line that mostly stays on one note."""
    bpm, bars = int(rng.integers(90, 151)), int(rng.choice([1, 2, 2, 4]))
    track = np.zeros(round(bars * 240 / bpm * RATE), np.float32)
    row, luck = RIFFS[rng.integers(len(RIFFS))], rng.random(16 * rng.choice([1, 2]))
    steps = [n for n in range(16 * bars) if luck[n % len(luck)] < CHANCES[row[n % 16]]]
    notes, held = basses[rng.integers(len(basses) - 2) :][:3], rng.uniform(0.5, 1)
    for step, end in pairwise([*steps, 16 * bars]):
        note = notes[rng.choice(3, p=(0.8, 0.1, 0.1))][: int((end - step) * held * 15 / bpm * RATE)]
        release = np.minimum(np.arange(len(note))[::-1] / 200, 1)
        _add(track, note * release, step * 15 / bpm, rng.uniform(0.7, 1))
    return bpm, track


def made_up(played):
    """(item, clip) pairs, from (item, clip) pairs of the one-shots of `PLAYED_PACKS`."""
    rng = np.random.default_rng(0)
    hits = [(item.path.lower(), clip.at(RATE)) for item, clip in played if not item.root]
    basses = [clip.at(RATE) for item, clip in played if item.root]
    drums = [[x for path, x in hits if word in path] for word in ("/bd/", "/sd/", "/hats/")]
    loops = [_beat(rng, drums, *genre) for genre in GENRES.values() for _ in range(LOOPS_A_GENRE)]
    loops += [_riff(rng, basses) for _ in range(RIFF_COUNT)]
    for number, (bpm, track) in enumerate(loops):
        yield Item(f"loop {number}", "made up", "made up", tempo=bpm), Clip(track, RATE)
    for number in range(MACHINES):
        seconds = rng.choice([5, 10, rng.uniform(2, 12), rng.uniform(2, 12)])
        track = rng.normal(0, 10 ** rng.uniform(-4, -2), int(seconds * RATE)).astype(np.float32)
        period = rng.choice([0.25, 0.5, 1, *rng.uniform(0.15, 0.9, 3)])
        pair = [hits[i][1][: RATE // 4] for i in rng.integers(len(hits), size=rng.integers(1, 3))]
        for turn, at in enumerate(np.arange(rng.uniform(0, period), seconds, period)):
            _add(track, pair[turn % len(pair)], at, rng.uniform(0.7, 1))
        yield Item(f"machine {number}", "made up", "made up"), Clip(track, RATE)
    for number in range(ROTORS):
        time = np.arange(int(rng.choice([4, 5, rng.uniform(2, 10)]) * RATE)) / RATE
        beating = (1 + np.sin(2 * np.pi * rng.uniform(3, 20) * time)) ** rng.uniform(0.5, 3)
        hiss = np.convolve(rng.normal(size=len(time)), np.ones(rng.integers(1, 30)), "same")
        track = (hiss * (beating + rng.uniform(0, 0.5))).astype(np.float32)
        yield Item(f"rotor {number}", "made up", "made up"), Clip(track, RATE)
