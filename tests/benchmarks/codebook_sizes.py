"""Nearest-neighbour accuracy and energy explained, against the codebook's size.

    python -m tests.benchmarks.codebook_sizes FOLDER [--groups REGEX] [--sizes 64 256] [--seeds 3]

Classes are subfolders. One group is left out at a time (without --groups, every third file),
and each codebook is built from the other groups' sounds alone.
"""

import argparse
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.features.registry import feature_set
from soundbrowser.features.seyerlehner.cent_bands import RATE
from soundbrowser.models.codebook import codebook
from soundbrowser.models.codebook.decomposition import decompose
from soundbrowser.models.space_types import space_type


def held_out(features, descriptions, labels, groups):
    """The accuracy, and the space that each sound was tested in."""
    right, spaces = 0, {}
    for group in np.unique(groups):
        train = groups != group
        training = [descriptions[row] for row in np.flatnonzero(train)]
        space = spaces[group] = space_type(features).fit(features, training, labels[train])
        points = space.transform(descriptions)
        nearest = space.distances(points[~train], points[train]).argmin(1)
        right += np.sum(labels[train][nearest] == labels[~train])
    return right / len(labels), [spaces[group] for group in groups]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--groups")
    parser.add_argument("--sizes", type=int, nargs="+", default=[16, 64, 256, 1024])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--by-class", action="store_true", help="energy explained in each class")
    given = parser.parse_args()
    paths = sorted(path for path in given.folder.glob("*/*") if is_sound_name(path.name))
    classes, step = np.array([path.parent.name for path in paths]), 1 if given.by_class else 5
    labels = np.unique(classes, return_inverse=True)[1]
    groups = np.arange(len(paths)) % 3
    if given.groups:
        groups = np.array([re.search(given.groups, path.name)[1] for path in paths])
    mlvq, gaussian = feature_set("mlvq"), feature_set("gaussian")
    events, gaussians, clips = [], [], []
    for path in paths:
        clip = read_clip(str(path))
        events.append(mlvq.parts[0](clip))
        gaussians.append(gaussian.parts[0](clip))
        clips.append(Clip(clip.at(RATE), RATE))
    print(f"gaussian: {held_out(gaussian, gaussians, labels, groups)[0]:.1%}")
    for size in given.sizes:
        features = replace(mlvq, options={**mlvq.options, "size": size})
        accuracies = []
        for seed in range(given.seeds):
            codebook.SEED = seed
            accuracy, spaces = held_out(features, events, labels, groups)
            accuracies.append(accuracy)
        pairs = list(zip(clips, spaces, strict=True))[::step]
        shares = np.array([decompose(clip, each.codewords).explained for clip, each in pairs])
        print(
            f"size {size} ({len(spaces[0].codewords)} filled): mean {np.mean(accuracies):.1%};",
            "by seed",
            *(f"{accuracy:.1%}" for accuracy in accuracies),
            f"; median explained {np.median(shares):.0%}",
            flush=True,
        )
        for name in np.unique(classes) if given.by_class else ():
            print(f"    {name}: {np.median(shares[classes[::step] == name]):.0%}")


if __name__ == "__main__":
    main()
