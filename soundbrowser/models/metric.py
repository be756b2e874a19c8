"""The learned metric: standardise, then discount the ways in which classmates differ."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import ASPECTS, FeatureSet
from soundbrowser.models.space import UNLABELLED, Space, mean_rows, spread
from soundbrowser.progress import Progress, silent

DIMENSIONS = 192
ASPECT_DIMENSIONS = 24


class LearnedSpace(Space):
    supervised = True
    fit_limit = 50_000

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        values = mean_rows(descriptions)
        sizes = [len(part.names) for part in features.parts]
        weights = np.array(features.options.get("part_weights", [1.0] * len(sizes)))
        space = cls(features, {"mean": values.mean(0), "scale": spread(values).astype("f4")})
        standard = space._standard(descriptions)
        gain = np.repeat(weights * np.sqrt(sizes[0] / np.array(sizes)), sizes).astype("f4")
        scaled = standard * gain
        within = np.zeros((len(gain), len(gain)))
        for label in np.unique(labels[labels != UNLABELLED]):
            members = scaled[labels == label]
            members = members - members.mean(0)
            within += members.T @ members
        power, axes = np.linalg.eigh(within)
        whiten = axes / np.sqrt(power / (power.mean() + 1e-12) + 0.5)
        axes = np.linalg.eigh(whiten.T @ (scaled.T @ scaled) @ whiten)[1][:, ::-1]
        space.state["projection"] = (gain[:, None] * whiten @ axes[:, :DIMENSIONS]).astype("f4")
        tags = np.array([a for p in features.parts for a in p.aspects or [""] * len(p.names)])
        blocks = []
        for aspect in ASPECTS:
            own = standard[:, tags == aspect].astype(np.float64)
            power, axes = np.linalg.eigh(own.T @ own / len(own))
            block = np.zeros((len(tags), min(ASPECT_DIMENSIONS, len(power))), np.float32)
            total = 2 * power[-ASPECT_DIMENSIONS:].sum()
            block[tags == aspect] = axes[:, -ASPECT_DIMENSIONS:] / np.sqrt(total or 1)
            blocks.append(block)
        space.state["aspect_projection"] = np.hstack(blocks)
        space.state["aspect_sizes"] = np.array([block.shape[1] for block in blocks])
        return space

    def _standard(self, descriptions: Sequence[Floats]) -> Floats:
        return np.clip((mean_rows(descriptions) - self.state["mean"]) / self.state["scale"], -4, 4)

    def transform(self, descriptions: Sequence[Floats]) -> Floats:
        points = self._standard(descriptions) @ self.state["projection"]
        return (points / (np.linalg.norm(points, axis=1, keepdims=True) + 1e-12)).astype("f4")

    @property
    def aspect_slices(self) -> dict[str, slice]:
        ends = np.cumsum(self.state["aspect_sizes"]).astype(int).tolist()
        return {a: slice(i, j) for a, i, j in zip(ASPECTS, [0, *ends], ends, strict=False)}

    def aspect_points(self, descriptions: Sequence[Floats]) -> tuple[Floats, dict[str, slice]]:
        return self._standard(descriptions) @ self.state["aspect_projection"], self.aspect_slices
