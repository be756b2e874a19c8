"""The paper's model's accuracy against its MFCCs and its tree's depth (Wang, figures 5 and 6)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Bools, Floats
from soundbrowser.features.wang.percussion import Cepstra
from soundbrowser.models.percussion.fitting import MOST_LEVELS, PaperRecipe, fit
from soundbrowser.progress import Progress, silent

HIGHEST_ORDER = 13
FROM_THE_FIRST = tuple((1, last) for last in range(1, HIGHEST_ORDER + 1))
"""The first and last order of each choice in figure 5."""
THREES = tuple((last - 2, last) for last in range(3, HIGHEST_ORDER + 1))
"""Those of figure 6."""
ORDERS = tuple(dict.fromkeys(THREES + FROM_THE_FIRST))

_MOST_FRAMES = 30_000
"""A tree has at most a thousand leaves, so more frames would only cost time."""

Frames = tuple[Floats, Bools]
"""(frames, HIGHEST_ORDER) MFCCs from the first on, and which frames are percussion."""


@dataclass(frozen=True)
class Curves:
    by_orders: dict[tuple[int, int], Floats]
    """The balanced accuracy of single frames, unsmoothed, at each depth from 1 on."""

    def accuracy(self, orders: tuple[int, int], levels: int) -> float:
        return float(self.by_orders[orders][levels - 1])


def accuracy_curves(splits: Sequence[tuple[Frames, Frames]], progress: Progress = silent) -> Curves:
    """Each split is (training, test); the test frames of all are pooled.

    A tree is grown level by level, so the deepest holds every shallower one.
    """
    truth = np.concatenate([percussive for _, (_, percussive) in splits])
    curves = {}
    for done, (first, last) in enumerate(ORDERS):
        progress("Trying the MFCC orders", done, len(ORDERS))
        recipe, columns = PaperRecipe(Cepstra(first, last), MOST_LEVELS), slice(first - 1, last)
        answers = []
        for (values, percussive), (tested, _) in splits:
            rows = np.random.default_rng(0).permutation(len(values))[:_MOST_FRAMES]
            (tree,) = fit(recipe, values[rows, columns], percussive[rows]).trees
            answers.append(tree.scores_by_depth(tested[:, columns], MOST_LEVELS) > 0)
        right = np.hstack(answers) == truth
        curves[first, last] = (right[:, truth].mean(1) + right[:, ~truth].mean(1)) / 2
    return Curves(curves)
