"""Li's weighting of perceptual and cepstral features."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.base import FeatureSet
from soundbrowser.models.spaces.space import StandardSpace, mean_rows, spread
from soundbrowser.progress import Progress, silent


class LiSpace(StandardSpace):
    """PercCeps = Perc/s₁ ⊕ Ceps/s₂, where each s is its block's total standard deviation.

    The first `options["perceptual"]` features are standardised, so s₁ is their number. Cepstral
    features keep their own scales; alone, they are only centred, which changes no distance.
    """

    @classmethod
    def fit(
        cls,
        features: FeatureSet,
        descriptions: Sequence[Floats],
        labels: Ints,
        progress: Progress = silent,
    ) -> Self:
        values = mean_rows(descriptions)
        count = features.options["perceptual"]
        scale = np.ones(values.shape[1])
        if count:
            scale[:count] = spread(values[:, :count]) * count
            total = values[:, count:].std(0, dtype=np.float64).sum()
            scale[count:] = total if total > 1e-6 else 1.0
        return cls(features, {"mean": values.mean(0, dtype=np.float64), "scale": scale})
