"""Trains an orchestra/percussion model from sound files of the two classes."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Bools, Floats
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UnreadableSound, UserError
from soundbrowser.features.wang.percussion import FrameFeatures
from soundbrowser.features.wang.percussion_frames import RATE, frame_levels, hop_at
from soundbrowser.library.indexing.walk import Found, walk
from soundbrowser.library.percussion.scenes import Collections, SceneMaker
from soundbrowser.models.percussion.fitting import PaperRecipe, fit
from soundbrowser.models.percussion.segmenter import SILENCE_DBFS, Segmenter, frame_features
from soundbrowser.models.percussion.smoothing import PERCUSSION, SILENCE
from soundbrowser.progress import Progress, silent

MOST_SOUNDS = 2000
"""A larger class is sampled. At a higher rate than `RATE` fewer fit in the same memory."""
_SECONDS_PER_CLASS = 10_000
"""Bounds memory: each sound keeps at most its share of this, at `RATE`."""
_SCENE_SECONDS_PER_SOUND, _FEWEST_SCENE_SECONDS, _MOST_SCENE_SECONDS = 8, 300, 20_000
_FRAME_STEP = 3
"""Neighbouring frames are nearly alike, so only every third is learnt from."""


@dataclass
class Training:
    segmenter: Segmenter
    orchestra: int
    percussion: int
    """How many sounds of each class were used."""
    notes: list[str] = field(default_factory=list)
    """What was left out, and why."""


def sounds_in(folder: Path) -> list[str]:
    if not folder.is_dir():
        raise UserError(f"There is no folder {folder}.")
    found = (entry for entry in walk(folder) if isinstance(entry, Found))
    return sorted(str(folder.absolute() / os.fsdecode(entry.relative)) for entry in found)


def train(
    orchestra: Sequence[str],
    percussion: Sequence[str],
    *,
    recipe: PaperRecipe | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> Training:
    """The same files and seed give the same model."""
    notes: list[str] = []
    features = frame_features(recipe.cepstra if recipe else None)
    pitched, struck = read_classes(orchestra, percussion, features.rate, notes, progress)
    values, percussive = training_frames(pitched, struck, features, seed=seed, progress=progress)
    segmenter = fit(recipe, values, percussive, seed=seed, progress=progress)
    return Training(segmenter, sum(map(len, pitched)), sum(map(len, struck)), notes)


def read_classes(
    orchestra: Sequence[str],
    percussion: Sequence[str],
    rate: int,
    notes: list[str],
    progress: Progress,
) -> tuple[Collections, Collections]:
    if both := set(orchestra) & set(percussion):
        raise UserError(f"{min(both)} is in both classes. Choose two that share no sound.")
    return (
        read_collections(orchestra, "orchestra", rate, notes, progress),
        read_collections(percussion, "percussion", rate, notes, progress),
    )


def read_collections(
    paths: Sequence[str], label: str, rate: int, notes: list[str], progress: Progress = silent
) -> Collections:
    """The audible sounds, at one peak level, grouped by their folders."""
    if len(paths) > (most := MOST_SOUNDS * RATE // rate):
        notes.append(f"Used a sample of {most:,} of the {len(paths):,} {label} sounds.")
        paths = [paths[i] for i in np.linspace(0, len(paths) - 1, most).astype(int)]
    longest = int(_SECONDS_PER_CLASS / max(len(paths), 1) * RATE)
    by_folder, hop = defaultdict(list), hop_at(rate)
    for done, path in enumerate(paths):
        progress(f"Reading {label} sounds", done, len(paths))
        try:
            samples = read_clip(path).at(rate)
        except UnreadableSound as error:
            notes.append(f"Left out {path}: {error}")
            continue
        peak = np.abs(samples).max()
        audible = np.flatnonzero(np.abs(samples) > 1e-4 * peak)
        if (
            peak == 0
            or frame_levels(samples / peak, hop).max() + 20 * np.log10(peak) < SILENCE_DBFS
        ):
            notes.append(f"Left out {path}: it is silent")
            continue
        by_folder[Path(path).parent].append(samples[audible[0] : audible[-1] + 1][:longest] / peak)
    if not by_folder:
        raise UserError(f"There is no readable, audible {label} sound to train on.")
    return list(by_folder.values())


def training_frames(
    orchestra: Collections,
    percussion: Collections,
    features: FrameFeatures,
    *,
    seed: int,
    most_seconds: int = _MOST_SCENE_SECONDS,
    progress: Progress = silent,
) -> tuple[Floats, Bools]:
    """(frames, features) values from scenes made of the sounds, and which are percussion."""
    count = sum(len(sounds) for sounds in (*orchestra, *percussion))
    wanted = min(max(_SCENE_SECONDS_PER_SOUND * count, _FEWEST_SCENE_SECONDS), most_seconds)
    maker = SceneMaker(orchestra, percussion, features.rate, seed)
    values: list[Floats] = []
    labels, seconds = [], 0.0
    while seconds < wanted:
        progress("Varying the sounds", int(seconds), wanted)
        scene = maker.scene()
        rows = np.flatnonzero(scene.labels != SILENCE)[len(values) % _FRAME_STEP :: _FRAME_STEP]
        values.append(features.compute(scene.samples)[rows])
        labels.append(scene.labels[rows])
        seconds += len(scene.samples) / features.rate
    return np.concatenate(values), np.concatenate(labels) == PERCUSSION
