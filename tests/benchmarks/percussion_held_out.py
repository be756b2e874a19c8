"""Accuracy of the orchestra/percussion models on collections that they were not trained on.

    python -m tests.benchmarks.percussion_held_out CORPUS

CORPUS comes from percussion_corpus.py. For each fold, both models are trained on the other
folds' collections. The fold's own sounds are joined as they are, in random order, at levels up
to 12 dB apart, once dry and once in a hall with noise. Every frame within 50 dB of its sound's
loudest is scored, and one that is marked as silence counts as wrong.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve

from soundbrowser.features.wang.percussion_frames import FRAME_SECONDS, HOP, RATE
from soundbrowser.library.percussion.scenes import join
from soundbrowser.library.percussion.training import read_collections, sounds_in, training_frames
from soundbrowser.models.percussion.fitting import fit
from soundbrowser.models.percussion.smoothing import LABELS, SILENCE

# Collections that share samples or an author stay in one fold.
FOLDS = {
    "A": ("fluid", "musescore", "forzeestereo", "circafrique_v4"),
    "B": ("tim", "millo_drums_v_1", "millo_multilayered2", "millo_multilayered3", "bja_pacific",
          "electricempirekit", "hardelectro1", "varibreaks"),
    "C": ("wesnoth", "sonic_pi", "audiophob", "rumpf_kit_z01_h2"),
    "D": ("lmms", "gimme_a_hand_1_0", "the_black_pearl_1_0", "colomboacousticdrumkit"),
}  # fmt: skip
SOUNDS_PER_RECORDING = 8


def read_corpus(corpus):
    """{(class, collection): sounds}"""
    return {
        (label, folder.name): read_collections(sounds_in(folder), name, [])[0]
        for label, name in enumerate(LABELS[:2])
        for folder in sorted((corpus / name).iterdir())
    }


def in_hall(samples, rng):
    """1.8 s of reverberation as strong as the direct sound, and hiss 50 dB under the peak."""
    room = rng.standard_normal(int(1.8 * RATE)) * np.geomspace(1, 1e-3, int(1.8 * RATE))
    room /= np.linalg.norm(room)
    room[0] = 1
    wet = fftconvolve(samples, room)[: len(samples) + RATE // 2]
    wet /= np.abs(wet).max()
    return wet + 10 ** (-50 / 20) * rng.standard_normal(len(wet)), wet


def recordings(collections, hall):
    """(scene, the collection that each frame comes from)"""
    rng = np.random.default_rng(0)
    sounds = [(key, sound) for key, sounds in collections.items() for sound in sounds]
    order = rng.permutation(len(sounds))
    for group in np.array_split(order, len(order) // SOUNDS_PER_RECORDING):
        passages, origins = [], []
        for (label, name), sound in (sounds[i] for i in group):
            heard, clean = in_hall(sound, rng) if hall else (sound, sound)
            gain = 10 ** (rng.uniform(-15, -3) / 20)
            passages.append((heard * gain, clean * gain, label))
            origins.append(name)
        scene = join(passages)
        ends = np.cumsum([len(samples) for samples, _, _ in passages])
        centres = np.minimum(np.arange(len(scene.labels)) * HOP + HOP // 2, ends[-1] - 1)
        yield scene, np.array(origins)[np.searchsorted(ends, centres, "right")]


def switches(labels):
    return np.count_nonzero(np.diff(labels[labels != SILENCE]))


def report(title, results):
    """`results` holds (truth, origins, timeline) for each recording."""
    truth, origins = (np.concatenate([result[i] for result in results]) for i in (0, 1))
    minutes = len(truth) * FRAME_SECONDS / 60
    true_rate = sum(switches(result[0]) for result in results) / minutes
    for stage in ("raw", "smoothed"):
        marked = [getattr(result[2], stage) for result in results]
        right = np.concatenate(marked) == truth
        recalls = [right[truth == label].mean() for label in (0, 1)]
        print(
            f"{title:24} {stage:9} balanced {np.mean(recalls):.1%}  orchestra {recalls[0]:.1%}  "
            f"percussion {recalls[1]:.1%}  switches a minute "
            f"{sum(map(switches, marked)) / minutes:.0f} (true {true_rate:.0f})"
        )
    for label in (0, 1):
        own = truth == label
        scores = [f"{n} {right[own & (origins == n)].mean():.0%}" for n in np.unique(origins[own])]
        print(f"    {LABELS[label]}: {', '.join(scores)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path)
    corpus = read_corpus(parser.parse_args().corpus)
    pooled = defaultdict(list)
    for fold, names in FOLDS.items():
        held_out = {key: sounds for key, sounds in corpus.items() if key[1] in names}
        classes = [
            [sounds for key, sounds in corpus.items() if key[0] == label and key not in held_out]
            for label in (0, 1)
        ]
        for kind in ("paper", "default"):
            segmenter = fit(kind, *training_frames(*classes, kind, seed=0))
            for room in ("dry", "hall"):
                results = [
                    (scene.labels, origins, segmenter.timeline([scene.samples]))
                    for scene, origins in recordings(held_out, room == "hall")
                ]
                report(f"{kind}, {room}, fold {fold}", results)
                pooled[f"{kind}, {room}, all"] += results
    for title, results in pooled.items():
        report(title, results)


if __name__ == "__main__":
    main()
