"""Prints the figures of the pages on `fused`, suggestions and duplicates.

python -m tests.benchmarks.fused [accuracy|copies|suggestions|suspects|duplicates|speed]...
"""

import re
import sys
import time
import tracemalloc
from dataclasses import dataclass
from functools import cache

import numpy as np

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.encode import mp3_round_trip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.features.fused import FUSED
from soundbrowser.features.registry import feature_set
from soundbrowser.models.duplicates.groups import candidate_pairs, group_copies, signatures
from soundbrowser.models.duplicates.same_sound import Waveform, is_same_sound
from soundbrowser.models.ranking.lines import rank_shortlist
from soundbrowser.models.space_types import space_type
from soundbrowser.models.spaces.metric import LearnedSpace
from soundbrowser.models.spaces.space import UNLABELLED
from soundbrowser.models.suggesting.class_scores import FoldScorers, class_folds
from soundbrowser.models.suggesting.suggest import (
    LEAST_CONFIDENCE,
    LEAST_SUSPICION,
    Calibration,
    Suggester,
)
from soundbrowser.progress import silent
from tests.conftest import SHARED_DATA

FEATURES = feature_set("fused")
GROUPS = {"esc10": r"\d", "instruments": "[a-z]+"}
DRUM_FOLDERS = {"bd", "drum", "elec", "perc", "sn", "tabla"}
CODINGS = ((16_000, 64), (22_050, 64), (32_000, 96), (48_000, 64), (48_000, 128))


@dataclass(frozen=True)
class Collection:
    paths: list
    rows: np.ndarray
    labels: np.ndarray
    folds: np.ndarray


@cache
def collection(name, features="fused"):
    paths = sorted((SHARED_DATA / name).glob("*/*.*"))
    rows = np.array([feature_set(features).parts[0](read_clip(str(path))) for path in paths])
    labels = np.unique([path.parent.name for path in paths], return_inverse=True)[1]
    if name not in GROUPS:
        return Collection(paths, rows, labels, np.arange(len(paths)) % 5)
    groups = [re.match(GROUPS[name], path.name)[0] for path in paths]
    return Collection(paths, rows, labels, np.unique(groups, return_inverse=True)[1])


def best_match(space, query, points, labels):
    distances = space.distances(query[None], points)[0]
    return rank_shortlist(query, points, labels, distances, short=space.short_lines).rows[0]


def nfl_accuracy(sounds, features=FEATURES, *, learn=True):
    right = 0
    for fold in np.unique(sounds.folds):
        train = sounds.folds != fold
        labels = sounds.labels[train]
        taught = labels if learn else np.full(len(labels), UNLABELLED)
        space = space_type(features).fit(features, sounds.rows[train], taught)
        points = space.transform(sounds.rows)
        found = [best_match(space, query, points[train], labels) for query in points[~train]]
        right += np.sum(labels[found] == sounds.labels[~train])
    return right / len(sounds.labels)


def accuracy():
    for name in ("esc10", "instruments", "sonic-pi"):
        learned, plain = (nfl_accuracy(collection(name), learn=learn) for learn in (True, False))
        print(f"{name}: {learned:.1%}; with a metric that saw no labels {plain:.1%}")
    ceps, features = collection("instruments", "ceps40"), feature_set("ceps40")
    level = [name.startswith("Cepstrum 38,") for name in features.names]
    levelled = Collection(ceps.paths, ceps.rows * np.logical_not(level), ceps.labels, ceps.folds)
    print(
        f"instruments, ceps40: {nfl_accuracy(ceps, features):.1%}; "
        f"without c38 {nfl_accuracy(levelled, features):.1%}"
    )


def altered(path, rate, kilobits):
    """12 dB quieter, 0.3 s later, resampled, rounded to 16 bits and coded as MP3."""
    clip = read_clip(str(path))
    delayed = Clip(np.pad(clip.samples, (round(0.3 * clip.rate), 0)) * 10 ** (-12 / 20), clip.rate)
    return mp3_round_trip(Clip(np.rint(delayed.at(rate) * 32768) / 32768, rate), kilobits)


def drum_rows():
    paths = collection("sonic-pi").paths
    return [row for row, path in enumerate(paths) if path.parent.name in DRUM_FOLDERS]


def copies_found(rate, kilobits):
    """The share of altered drum hits that find their original first: with labels, and without."""
    sounds, rows = collection("sonic-pi"), drum_rows()
    queries = [FUSED(altered(sounds.paths[row], rate, kilobits)) for row in rows]
    shares = []
    for labels in (sounds.labels, np.full(len(sounds.labels), UNLABELLED)):
        space = LearnedSpace.fit(FEATURES, sounds.rows, labels)
        points = space.transform(sounds.rows)
        found = [best_match(space, query, points, labels) for query in space.transform(queries)]
        shares.append(np.mean(np.equal(found, rows)))
    return shares


def copies():
    for rate, kilobits in CODINGS:
        labelled, unlabelled = copies_found(rate, kilobits)
        print(f"{rate} Hz, {kilobits}k, {len(drum_rows())} hits: {labelled:.1%}, {unlabelled:.1%}")


def suggested(sounds, known, strangers=()):
    """Per unlabelled sound: its confidence, whether its suggestion is right, whether it can be."""
    rows = np.concatenate([sounds.rows, *strangers])
    added = np.full(len(rows) - len(known), UNLABELLED)
    truth = np.r_[sounds.labels, added]
    labels = np.r_[np.where(known, sounds.labels, UNLABELLED), added]
    guesses = Suggester(FEATURES, rows, labels, truth.max() + 1).guess(rows[labels == UNLABELLED])
    truth = truth[labels == UNLABELLED]
    return guesses.confidences(), guesses.labels == truth, np.isin(truth, sounds.labels[known])


def print_suggestions(title, runs):
    confidence, right, member = map(np.concatenate, zip(*runs, strict=True))
    offered = confidence >= LEAST_CONFIDENCE
    cells = [title, f"{offered[member].mean():.0%}"]
    cells.append("" if member.all() else f"{offered[~member].mean():.0%}")
    for low, high in ((LEAST_CONFIDENCE, 0.6), (0.6, 0.9), (0.9, 1)):
        some = (confidence >= low) & (confidence < high)
        cells.append(f"{confidence[some].mean():.2f} → {right[some].mean():.0%} of {some.sum()}")
    print("| " + " | ".join(cells) + " |")


def suggestions():
    for name in ("esc10", "instruments", "sonic-pi"):
        sounds = collection(name)
        print_suggestions(name, [suggested(sounds, sounds.folds != k) for k in set(sounds.folds)])
    esc, notes, pack = map(collection, ("esc10", "instruments", "sonic-pi"))
    place = np.arange(len(esc.labels)) % 40
    cases = {
        "two labels a class": lambda k: (place % 20 == 4 * k,),
        "with instruments": lambda k: (esc.folds != k, [notes.rows]),
        "with sonic-pi": lambda k: (esc.folds != k, [pack.rows]),
        "with ten of them": lambda k: (esc.folds != k, [notes.rows[k::61], pack.rows[k::33]]),
        "half the classes": lambda k: ((esc.folds != k) & ((esc.labels + 2 * k) % 10 < 5),),
    }
    for title, case in cases.items():
        print_suggestions(f"esc10, {title}", [suggested(esc, *case(k)) for k in range(5)])


def suspects():
    chance = np.random.default_rng(0)
    for name in ("esc10", "instruments", "sonic-pi"):
        sounds, listed, wrong = collection(name), [], []
        classes, count = sounds.labels.max() + 1, len(sounds.labels)
        for share in (0, *[0.05] * 5):
            slips = chance.integers(1, classes, count) * (chance.random(count) < share)
            labels = (sounds.labels + slips) % classes
            folds = class_folds(labels, in_runs=False)
            scorers = FoldScorers(FEATURES, sounds.rows, labels, folds, classes, silent)
            scores = scorers.scores(sounds.rows, folds)
            listed.append(
                Calibration.fit(scorers.held_out).doubt(scores, labels)[1] >= LEAST_SUSPICION
            )
            wrong.append(slips > 0)
        caught = np.sum(np.array(listed) & wrong)
        print(
            f"{name}: {listed[0].sum()} listed as it is; of {np.sum(wrong)} changed labels "
            f"{caught / np.sum(wrong):.0%} listed, "
            f"which are {caught / np.sum(listed[1:]):.0%} of the list"
        )


def duplicates():
    every = [collection(name) for name in ("sonic-pi", "esc10", "instruments")]
    paths = [path for sounds in every for path in sounds.paths]
    rows = np.concatenate([sounds.rows for sounds in every])
    originals = np.arange(0, len(paths), 3)
    for rate, kilobits in CODINGS:
        clips = [altered(paths[row], rate, kilobits) for row in originals]

        def are_copies(*pair, clips=clips):
            both = (
                read_clip(str(paths[n])) if n < len(paths) else clips[n - len(paths)] for n in pair
            )
            return is_same_sound(*map(Waveform, both), lossy=True)

        leaders = group_copies(
            signatures([*rows, *map(FUSED, clips)]),
            lambda lists: [pair for pairs in lists for pair in pairs if are_copies(*pair)],
        )
        found = np.mean(leaders[len(paths) :] == leaders[originals])
        merged = [
            f"{paths[row].name} = {paths[leader].name}"
            for row, leader in enumerate(leaders[: len(paths)])
            if leader != row
        ]
        print(f"{rate} Hz, {kilobits}k: {found:.1%} of {len(clips)} copies; also joined: {merged}")


def cpu_seconds(job):
    started = time.process_time()
    job()
    return time.process_time() - started


def speed():
    esc = collection("esc10")
    paths = [str(path) for path in esc.paths[::4]]
    decoding = min(cpu_seconds(lambda: list(map(read_clip, paths))) for _ in range(3))
    clips = [read_clip(path) for path in paths]
    describing = min(
        cpu_seconds(lambda: [FUSED(Clip(c.samples, c.rate)) for c in clips]) for _ in range(5)
    )
    print(f"a clip: decoding {decoding * 10:.1f} ms, describing {describing * 10:.1f} ms")
    long = Clip(np.concatenate([clip.samples for clip in clips[:24]]), clips[0].rate)
    tracemalloc.start()
    FUSED(long)
    print(f"{long.seconds:.0f} s: {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
    tracemalloc.stop()
    # Blends of real descriptions stand in for a large library.
    chance = np.random.default_rng(0)
    labels = chance.integers(500, size=100_000)
    others = chance.integers(400, size=(2, len(labels)))
    rows = 0.5 * esc.rows[labels % 400] + 0.3 * esc.rows[others[0]] + 0.2 * esc.rows[others[1]]
    print(f"fit on 100,000: {cpu_seconds(lambda: LearnedSpace.fit(FEATURES, rows, labels)):.1f} s")
    print(f"pairs of 100,000: {cpu_seconds(lambda: candidate_pairs(signatures(rows))):.1f} s")
    examples = np.where(np.arange(15_000) < 10_000, labels[:15_000], UNLABELLED)
    seconds = cpu_seconds(lambda: Suggester(FEATURES, rows[:15_000], examples, 500).guess(rows))
    print(f"suggestions for 100,000: {seconds:.1f} s")


if __name__ == "__main__":
    parts = {f.__name__: f for f in (accuracy, copies, suggestions, suspects, duplicates, speed)}
    for part in sys.argv[1:] or parts:
        print(f"\n## {part}\n", flush=True)
        parts[part]()
