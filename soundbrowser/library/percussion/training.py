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
from soundbrowser.features.wang.percussion import FRAME_FEATURES
from soundbrowser.features.wang.percussion_frames import RATE, frame_levels
from soundbrowser.library.indexing.walk import Found, walk
from soundbrowser.library.percussion.scenes import Collections, SceneMaker
from soundbrowser.models.percussion.fitting import fit
from soundbrowser.models.percussion.segmenter import SILENCE_DBFS, Segmenter
from soundbrowser.models.percussion.smoothing import PERCUSSION, SILENCE
from soundbrowser.progress import Progress, silent

MOST_SOUNDS = 2000
"""A larger class is sampled."""
_SECONDS_PER_CLASS = 10_000
"""Bounds memory: each sound keeps at most its share of this."""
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
    kind: str = "default",
    seed: int = 0,
    progress: Progress = silent,
) -> Training:
    """The same files and seed give the same model."""
    if both := set(orchestra) & set(percussion):
        raise UserError(f"{min(both)} is in both classes. Choose two that share no sound.")
    notes: list[str] = []
    pitched = read_collections(orchestra, "orchestra", notes, progress)
    struck = read_collections(percussion, "percussion", notes, progress)
    values, percussive = training_frames(pitched, struck, kind, seed=seed, progress=progress)
    segmenter = fit(kind, values, percussive, seed=seed, progress=progress)
    return Training(segmenter, sum(map(len, pitched)), sum(map(len, struck)), notes)


def read_collections(
    paths: Sequence[str], label: str, notes: list[str], progress: Progress = silent
) -> Collections:
    """The audible sounds, at one peak level, grouped by their folders."""
    if len(paths) > MOST_SOUNDS:
        notes.append(f"Used a sample of {MOST_SOUNDS:,} of the {len(paths):,} {label} sounds.")
        paths = [paths[i] for i in np.linspace(0, len(paths) - 1, MOST_SOUNDS).astype(int)]
    longest = int(_SECONDS_PER_CLASS / max(len(paths), 1) * RATE)
    by_folder = defaultdict(list)
    for done, path in enumerate(paths):
        progress(f"Reading {label} sounds", done, len(paths))
        try:
            samples = read_clip(path).at(RATE)
        except UnreadableSound as error:
            notes.append(f"Left out {path}: {error}")
            continue
        peak = np.abs(samples).max()
        audible = np.flatnonzero(np.abs(samples) > 1e-4 * peak)
        if peak == 0 or frame_levels(samples / peak).max() + 20 * np.log10(peak) < SILENCE_DBFS:
            notes.append(f"Left out {path}: it is silent")
            continue
        by_folder[Path(path).parent].append(samples[audible[0] : audible[-1] + 1][:longest] / peak)
    if not by_folder:
        raise UserError(f"There is no readable, audible {label} sound to train on.")
    return list(by_folder.values())


def training_frames(
    orchestra: Collections,
    percussion: Collections,
    kind: str,
    *,
    seed: int,
    progress: Progress = silent,
) -> tuple[Floats, Bools]:
    """(frames, features) values from scenes made of the sounds, and which are percussion."""
    count = sum(len(sounds) for sounds in (*orchestra, *percussion))
    wanted = min(max(_SCENE_SECONDS_PER_SOUND * count, _FEWEST_SCENE_SECONDS), _MOST_SCENE_SECONDS)
    maker = SceneMaker(orchestra, percussion, seed)
    values: list[Floats] = []
    labels, seconds = [], 0.0
    while seconds < wanted:
        progress("Varying the sounds", int(seconds), wanted)
        scene = maker.scene()
        rows = np.flatnonzero(scene.labels != SILENCE)[len(values) % _FRAME_STEP :: _FRAME_STEP]
        values.append(FRAME_FEATURES[kind].compute(scene.samples)[rows])
        labels.append(scene.labels[rows])
        seconds += len(scene.samples) / RATE
    return np.concatenate(values), np.concatenate(labels) == PERCUSSION
