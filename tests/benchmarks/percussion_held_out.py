"""Accuracy of the orchestra/percussion models on collections that they were not trained on.

    python -m tests.benchmarks.percussion_held_out CORPUS [--rate HZ] [--model M] [--curves]

CORPUS comes from percussion_corpus.py. For each fold, both models are trained on the other
folds' collections. The fold's own sounds are joined as they are, in random order, at levels up
to 12 dB apart, once dry and once in a hall with noise. Every frame within 50 dB of its sound's
loudest is scored, and one that is marked as silence counts as wrong.

--curves prints the accuracy of the paper's model against its MFCCs and depth instead.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve

from soundbrowser.features.wang.percussion import Cepstra
from soundbrowser.features.wang.percussion_frames import FRAME_SECONDS, RATE, hop_at
from soundbrowser.library.percussion.scenes import join
from soundbrowser.library.percussion.training import read_collections, sounds_in, training_frames
from soundbrowser.library.percussion.trials import try_splits
from soundbrowser.models.percussion.fitting import PaperRecipe, fit
from soundbrowser.models.percussion.segmenter import frame_features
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


def read_corpus(corpus, rate):
    """{(class, collection): sounds}"""
    return {
        (label, folder.name): read_collections(sounds_in(folder), name, rate, [])[0]
        for label, name in enumerate(LABELS[:2])
        for folder in sorted((corpus / name).iterdir())
    }


def in_hall(samples, rate, rng):
    """1.8 s of reverberation as strong as the direct sound, and hiss 50 dB under the peak."""
    room = rng.standard_normal(int(1.8 * rate)) * np.geomspace(1, 1e-3, int(1.8 * rate))
    room /= np.linalg.norm(room)
    room[0] = 1
    wet = fftconvolve(samples, room)[: len(samples) + rate // 2]
    wet /= np.abs(wet).max()
    return wet + 10 ** (-50 / 20) * rng.standard_normal(len(wet)), wet


def recordings(collections, rate, hall):
    """(scene, the collection that each frame comes from)"""
    rng, hop = np.random.default_rng(0), hop_at(rate)
    sounds = [(key, sound) for key, sounds in collections.items() for sound in sounds]
    order = rng.permutation(len(sounds))
    for group in np.array_split(order, len(order) // SOUNDS_PER_RECORDING):
        passages, origins = [], []
        for (label, name), sound in (sounds[i] for i in group):
            heard, clean = in_hall(sound, rate, rng) if hall else (sound, sound)
            gain = 10 ** (rng.uniform(-15, -3) / 20)
            passages.append((heard * gain, clean * gain, label))
            origins.append(name)
        scene = join(passages, hop)
        ends = np.cumsum([len(samples) for samples, _, _ in passages])
        centres = np.minimum(np.arange(len(scene.labels)) * hop + hop // 2, ends[-1] - 1)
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


def classes_of(corpus, names, *, inside):
    return [
        [each for (c, name), each in corpus.items() if c == label and (name in names) == inside]
        for label in (0, 1)
    ]


def print_curves(corpus, rate):
    splits = [
        [classes_of(corpus, names, inside=inside) for inside in (False, True)]
        for names in FOLDS.values()
    ]
    depths = (1, 2, 3, 5, 8, 10, 15, 20, 30)
    print("orders", *(f"{depth:5}" for depth in depths))
    for (first, last), curve in try_splits(splits, rate).by_orders.items():
        print(f"{first:3}-{last:2}", *(f"{100 * curve[depth - 1]:5.1f}" for depth in depths))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--rate", type=int, default=RATE, help="only paper has another")
    parser.add_argument("--model", choices=("paper", "default"))
    parser.add_argument("--curves", action="store_true")
    given = parser.parse_args()
    corpus = read_corpus(given.corpus, given.rate)
    if given.curves:
        print_curves(corpus, given.rate)
        return
    recipes = {"paper": PaperRecipe(Cepstra(rate=given.rate))}
    if given.rate == RATE:
        recipes["default"] = None
    pooled = defaultdict(list)
    for fold, names in FOLDS.items():
        held_out = {key: sounds for key, sounds in corpus.items() if key[1] in names}
        classes = classes_of(corpus, names, inside=False)
        for kind in [given.model] if given.model else recipes:
            recipe = recipes[kind]
            features = frame_features(recipe and recipe.cepstra)
            segmenter = fit(recipe, *training_frames(*classes, features, seed=0))
            for room in ("dry", "hall"):
                results = [
                    (scene.labels, origins, segmenter.timeline([scene.samples]))
                    for scene, origins in recordings(held_out, given.rate, room == "hall")
                ]
                report(f"{kind}, {room}, fold {fold}", results)
                pooled[f"{kind}, {room}, all"] += results
    for title, results in pooled.items():
        report(title, results)


if __name__ == "__main__":
    main()
