"""Made-up drum loops and machines for fitting the tempo's weights. None is ever scored.

The real loops come from few genres, and few field recordings tick. The patterns are model-written.
"""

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
    "swing": (110, 210, "?.--.--.--.-", "..-..-..-..-", "x..x.xx..x.x"),
}
CHANCES = {"x": 1, "?": 0.55, "-": 0.15, ".": 0}
LOOPS_A_GENRE, MACHINES, ROTORS = 10, 240, 80


def _add(track, hit, seconds, gain):
    part = track[int(seconds * RATE) :][: len(hit)]
    part += gain * hit[: len(part)] / np.abs(hit).max()


def made_up(hits):
    """(item, clip) pairs, from (item, clip) pairs of real one-shots."""
    rng = np.random.default_rng(0)
    hits = [(item.path.lower(), clip.at(RATE)) for item, clip in hits]
    drums = [[x for path, x in hits if word in path] for word in ("/bd/", "/sd/", "/hats/")]
    for genre, (slowest, fastest, *rows) in GENRES.items():
        for number in range(LOOPS_A_GENRE):
            bpm, bars = int(rng.integers(slowest, fastest + 1)), int(rng.choice([2, 4, 4, 8]))
            track = np.zeros(round(bars * 240 / bpm * RATE), np.float32)
            for row, choice, level in zip(
                rows, drums, (1, 0.8, rng.uniform(0.1, 0.5)), strict=True
            ):
                hit, luck = choice[rng.integers(len(choice))], rng.random(2 * len(row))
                for step in range(bars * len(row)):
                    chance = CHANCES[row[step % len(row)]]
                    if luck[step % len(luck)] < chance:
                        gain = level * rng.uniform(0.5 + 0.3 * chance, 1)
                        _add(track, hit, step / len(row) * 240 / bpm, gain)
            yield Item(f"{genre} {number}", "made up", "made up", tempo=bpm), Clip(track, RATE)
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
