"""The MP3 test: how far coding a sound moves its features (Akkermans, section 4.2)."""

import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.encode import mp3_round_trip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UserError
from soundbrowser.evaluation.studies.columns import column_names, fit_columns
from soundbrowser.evaluation.studies.robustness_scores import failure_rates
from soundbrowser.evaluation.studies.separability import constant_notes
from soundbrowser.features.base import FeatureSet
from soundbrowser.library.analysing.analyser import install_models
from soundbrowser.library.contents.filters import EVERYTHING, SoundFilter, select_ids
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.encoder.pretrained import load_weights
from soundbrowser.library.store.store import Store
from soundbrowser.models.spaces.space import varying
from soundbrowser.progress import Progress, silent

KILOBITS = (192, 64)
MOST_SOUNDS = 400
FEW_SOUNDS = 20
LONGEST_SECONDS = 30.0
"""The length of the paper's excerpts."""


@dataclass(frozen=True)
class Failures:
    features: str
    kilobits: int
    names: list[str]
    """The features that vary."""
    rates: Floats
    """For each of them, the share of sounds in which it moved too far."""

    @property
    def mean(self) -> float:
        return float(self.rates.mean())

    @property
    def max(self) -> float:
        return float(self.rates.max())

    @property
    def worst(self) -> str:
        return self.names[self.rates.argmax()] if self.max else ""


@dataclass(frozen=True)
class Robustness:
    sounds: int
    results: list[Failures]
    notes: list[str]

    def as_json(self) -> dict[str, Any]:
        results = [
            {"features": r.features, "bitrate": r.kilobits, "mean": r.mean, "max": r.max}
            for r in self.results
        ]
        return {"results": results, "notes": self.notes}


def robustness(
    library: Store,
    sets: Sequence[FeatureSet],
    chosen: SoundFilter = EVERYTHING,
    progress: Progress = silent,
) -> Robustness:
    """Codes the sounds in memory at each of `KILOBITS`. They need no classes."""
    if not sets:
        raise UserError("Choose at least one feature set.")
    sets = list({features.name: features for features in sets}.values())
    sounds, notes = _sample(library, chosen)
    install_models(sets, progress)
    measured = list(_measure_all(sounds, sets, progress))
    rows = [found for found in measured if found is not None]
    classes = [
        s.label or "" for s, found in zip(sounds, measured, strict=True) if found is not None
    ]
    if lost := len(sounds) - len(rows):
        notes.append(f"Left out {lost:,} that could not be read.")
    if len(rows) < 2:
        raise UserError(
            "The MP3 test judges a change by how much the sounds differ, so it needs at least "
            f"two that can be read, not {len(rows)}. Add sounds."
        )
    if len(rows) < FEW_SOUNDS:
        notes.append(f"With only {len(rows)} sounds, these rates are rough.")
    results, labels = [], np.unique(classes, return_inverse=True)[1]
    for features in sets:
        versions = np.stack([row[features.name] for row in rows], axis=1)
        original, *coded = map(fit_columns(features, versions[0], labels), versions)
        notes += constant_notes(column_names(features), original, f"so left out of {features.name}")
        if len(kept := varying(original)):
            names = np.take(column_names(features), kept).tolist()
            results += [
                Failures(
                    features.name, rate, names, failure_rates(original[:, kept], values[:, kept])
                )
                for rate, values in zip(KILOBITS, coded, strict=True)
            ]
    if not results:
        raise UserError("Every sound has the same features. Add sounds that differ.")
    return Robustness(len(rows), results, notes)


def _sample(library: Store, chosen: SoundFilter) -> tuple[list[Sound], list[str]]:
    ids, notes = select_ids(library, chosen, order="name", searchable=True), []
    if len(ids) > MOST_SOUNDS:
        notes.append(f"Used a sample of {MOST_SOUNDS} of the {len(ids):,} sounds.")
        ids = np.random.default_rng(0).choice(ids, MOST_SOUNDS, replace=False)
    sounds = get_sounds(library, ids)
    if long := sum((sound.seconds or 0) > LONGEST_SECONDS for sound in sounds):
        notes.append(f"Used the middle {LONGEST_SECONDS:.0f} s of the {long} that last longer.")
    return sounds, notes


def _measure_all(
    sounds: Sequence[Sound], sets: Sequence[FeatureSet], progress: Progress
) -> Iterator[dict[str, Floats] | None]:
    from threadpoolctl import threadpool_limits

    weights = {name: load_weights(name) for features in sets for name in features.pretrained}
    # Threads will do: the encoder and numpy work outside the interpreter's lock.
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 8))
    with threadpool_limits(1):
        try:
            progress("Coding as MP3", 0, len(sounds))
            for done, found in enumerate(pool.map(partial(_measure, sets, weights), sounds), 1):
                progress("Coding as MP3", done, len(sounds))
                yield found
        finally:
            pool.shutdown(cancel_futures=True)


def _measure(
    sets: Sequence[FeatureSet], weights: Mapping[str, Mapping[str, Floats]], sound: Sound
) -> dict[str, Floats] | None:
    """By feature set, a row for the original and one for each coding; None if it is unreadable."""
    start = ((sound.seconds or 0) - LONGEST_SECONDS) / 2
    try:
        region = (start, start + LONGEST_SECONDS) if start > 0 else (None, None)
        original = read_clip(sound.path, *region)
        versions = [original, *(mp3_round_trip(original, kilobits) for kilobits in KILOBITS)]
    except UserError:
        return None

    def row(features: FeatureSet, clip: Clip) -> Floats:
        parts = (part(clip, weights.get(part.pretrained or "")) for part in features.parts)
        return np.concatenate([values.mean(0) for values in parts])

    return {found.name: np.array([row(found, clip) for clip in versions]) for found in sets}
