"""Tries the paper's model with every choice of MFCCs and depth, on sounds that it did not learn."""

from collections.abc import Sequence

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.errors import UserError
from soundbrowser.features.wang.percussion import Cepstra, FrameFeatures
from soundbrowser.features.wang.percussion_frames import hop_at
from soundbrowser.library.percussion.scenes import Collections, join
from soundbrowser.library.percussion.training import read_classes, training_frames
from soundbrowser.models.percussion.curves import HIGHEST_ORDER, Curves, Frames, accuracy_curves
from soundbrowser.models.percussion.smoothing import LABELS, PERCUSSION, SILENCE
from soundbrowser.progress import Progress, silent

_SCENE_SECONDS = 3000
"""About as many frames as the curves' trees learn from."""

Classes = Sequence[Collections]
"""Orchestra, then percussion."""


def try_on_files(
    orchestra: Sequence[str], percussion: Sequence[str], rate: int, progress: Progress = silent
) -> Curves:
    """Each half of the sounds is tested on what the other half teaches."""
    classes = read_classes(orchestra, percussion, rate, [], progress)
    first, second = zip(*map(halves, classes, LABELS), strict=True)
    return try_splits([(first, second), (second, first)], rate, progress)


def halves(collections: Collections, label: str) -> tuple[Collections, Collections]:
    """Folders stay whole. A lone one is cut in the middle, which keeps most takes together."""
    if len(collections) == 1:
        (sounds,) = collections
        if len(sounds) < 2:
            raise UserError(f"The curves need two {label} sounds: one to learn, one to test.")
        return [sounds[: len(sounds) // 2]], [sounds[len(sounds) // 2 :]]
    sides: tuple[list[Sequence[Floats]], list[Sequence[Floats]]] = [], []
    for sounds in sorted(collections, key=len, reverse=True):
        min(sides, key=lambda side: sum(map(len, side))).append(sounds)
    return sides


def try_splits(
    splits: Sequence[tuple[Classes, Classes]], rate: int, progress: Progress = silent
) -> Curves:
    """Learns from scenes of each split's first sounds, and tests its second as they are."""
    features = Cepstra(1, HIGHEST_ORDER, rate).features
    frames = []
    for (orchestra, percussion), tested in splits:
        learnt = training_frames(
            orchestra, percussion, features, seed=0, most_seconds=_SCENE_SECONDS, progress=progress
        )
        frames.append((learnt, _audible_frames(tested, features)))
    return accuracy_curves(frames, progress)


def _audible_frames(classes: Classes, features: FrameFeatures) -> Frames:
    values, labels = [], []
    for label, collections in enumerate(classes):
        for sound in (sound for sounds in collections for sound in sounds):
            marked = join([(sound, sound, label)], hop_at(features.rate)).labels
            values.append(features.compute(sound)[marked != SILENCE])
            labels.append(marked[marked != SILENCE])
    return np.concatenate(values), np.concatenate(labels) == PERCUSSION
