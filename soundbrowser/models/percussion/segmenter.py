"""Marks each stretch of a sound as orchestra, percussion or silence."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from operator import index
from typing import Any, Self

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.features.wang.percussion import DEFAULT_FEATURES, Cepstra, FrameFeatures, stream
from soundbrowser.features.wang.percussion_frames import FRAME_SECONDS
from soundbrowser.models.percussion import smoothing
from soundbrowser.models.percussion.smoothing import LABELS, ORCHESTRA, PERCUSSION, SILENCE, SUREST
from soundbrowser.models.percussion.tree_arrays import Forest, Tree

SILENCE_BELOW_LOUDEST = 60.0
SILENCE_DBFS = -90.0
"""Just above the dither of a 16-bit file."""
LONGEST_GAP_FRAMES = 5
"""Smoothing closes silences up to this long, such as those inside a drum loop."""
_FORMAT = "soundbrowser segmenter"
_CEPSTRA_OF_VERSION_1 = Cepstra(11, 13, 16_000)
"""Others are stored as version 2, which a release that knows only these refuses."""


@dataclass(frozen=True)
class Segment:
    start: float
    end: float
    label: str


@dataclass(frozen=True, eq=False)
class Timeline:
    """One of ORCHESTRA, PERCUSSION and SILENCE per frame, before and after smoothing."""

    raw: Ints
    smoothed: Ints
    seconds: float

    def segments(self, *, smoothed: bool = True) -> list[Segment]:
        """They follow each other without a gap, from 0 to the sound's end."""
        labels = self.smoothed if smoothed else self.raw
        starts, stops = (ends.tolist() for ends in smoothing.runs(labels))
        return [self._segment(labels, *run) for run in zip(starts, stops, strict=True)]

    def segment_at(self, seconds: float, *, smoothed: bool = True) -> Segment:
        labels = self.smoothed if smoothed else self.raw
        starts, stops = smoothing.runs(labels)
        run = max(int(np.searchsorted(starts, seconds / FRAME_SECONDS, "right")) - 1, 0)
        return self._segment(labels, int(starts[run]), int(stops[run]))

    def _segment(self, labels: Ints, first: int, stop: int) -> Segment:
        end = self.seconds if stop == len(labels) else round(stop * FRAME_SECONDS, 6)
        return Segment(round(first * FRAME_SECONDS, 6), end, LABELS[labels[first]])

    @property
    def percussive_share(self) -> float:
        """Percussion's part of the time that is not silent; 0 for silence."""
        heard = int(np.count_nonzero(self.smoothed != SILENCE))
        return int(np.count_nonzero(self.smoothed == PERCUSSION)) / max(heard, 1)


@dataclass(frozen=True, eq=False)
class Segmenter:
    cepstra: Cepstra | None
    """For the paper's kind of model, which also smooths as the paper does; None for the default."""
    trees: tuple[Tree, ...]
    """Their scores add up to the log-odds of percussion."""

    @property
    def features(self) -> FrameFeatures:
        return frame_features(self.cepstra)

    @cached_property
    def forest(self) -> Forest:
        return Forest(self.trees)

    def timeline(self, blocks: Iterable[Floats]) -> Timeline:
        """Of mono blocks at the features' rate. Only two numbers a frame are kept."""
        scores, levels = [], []
        for values, level in stream(blocks, self.features):
            scores.append(self.forest.scores(values))
            levels.append(level)
        if not scores:
            return Timeline(np.array([SILENCE]), np.array([SILENCE]), 0.0)
        return self.decide(np.concatenate(scores), np.concatenate(levels))

    def decide(self, log_odds: Floats, levels: Floats) -> Timeline:
        quiet = levels < max(levels.max() - SILENCE_BELOW_LOUDEST, SILENCE_DBFS)
        pauses = smoothing.without_short_gaps(quiet, LONGEST_GAP_FRAMES)
        if self.cepstra:
            smoothed = smoothing.vote(log_odds > 0, quiet)
        else:
            evidence = np.clip(log_odds, -SUREST, SUREST) * smoothing.prominence(levels)
            smoothed = smoothing.best_path(np.where(quiet, 0, evidence), pauses)
        seconds = len(levels) * FRAME_SECONDS
        return Timeline(_labels(log_odds > 0, quiet), _labels(smoothed, pauses), seconds)

    def to_json(self) -> dict[str, Any]:
        kind = "paper" if self.cepstra else "default"
        stored: dict[str, Any] = {"format": _FORMAT, "kind": kind, "version": 1}
        if self.cepstra and self.cepstra != _CEPSTRA_OF_VERSION_1:
            stored |= {"version": 2, "cepstra": asdict(self.cepstra)}
        return stored | {"trees": [tree.to_json() for tree in self.trees]}

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """Raises ValueError with the reason unless `stored` is a model that can be used."""
        if not is_model_document(stored):
            raise ValueError("it is not an orchestra/percussion model")
        cepstra = _stored_cepstra(stored)
        columns = len(frame_features(cepstra).names)
        try:
            trees = tuple(Tree.from_json(tree, columns) for tree in stored["trees"])
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            raise ValueError("its trees are damaged") from error
        if not trees:
            raise ValueError("it holds no trees")
        return cls(cepstra, trees)


def frame_features(cepstra: Cepstra | None) -> FrameFeatures:
    return cepstra.features if cepstra else DEFAULT_FEATURES


def _stored_cepstra(stored: Mapping[str, Any]) -> Cepstra | None:
    match stored:
        case {"kind": "default", "version": 1}:
            return None
        case {"kind": "paper", "version": 1}:
            return _CEPSTRA_OF_VERSION_1
        case {"kind": "paper", "version": 2}:
            try:
                return Cepstra(
                    *(index(stored["cepstra"][key]) for key in ("first", "last", "rate"))
                )
            except (KeyError, TypeError, UserError) as error:
                raise ValueError("its choice of MFCCs is damaged") from error
    raise ValueError("it was trained by a newer version of Sound Browser")


def is_model_document(stored: Any) -> bool:
    return isinstance(stored, Mapping) and stored.get("format") == _FORMAT


def _labels(percussive: Bools, quiet: Bools) -> Ints:
    return np.where(quiet, SILENCE, np.where(percussive, PERCUSSION, ORCHESTRA)).astype(np.int8)
