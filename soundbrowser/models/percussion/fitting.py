"""Grows the trees of a segmenter with scikit-learn, and copies them into plain arrays."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from soundbrowser.arrays import Bools, Floats
from soundbrowser.errors import UserError
from soundbrowser.features.wang.percussion import Cepstra
from soundbrowser.models.percussion.segmenter import Segmenter
from soundbrowser.models.percussion.tree_arrays import LEAF, Tree
from soundbrowser.progress import Progress, silent

PAPER_LEVELS, MOST_LEVELS = 15, 30
BOOSTED_TREES, BOOSTED_LEVELS = 150, 5
_LEARNING_RATE = 0.12
_ROWS_PER_TREE = 12_000
_STAGE = "Growing trees"


@dataclass(frozen=True)
class PaperRecipe:
    """What Wang et al. varied in their model. Where a recipe is None, it means the default's."""

    cepstra: Cepstra = field(default_factory=Cepstra)
    levels: int = PAPER_LEVELS

    def __post_init__(self) -> None:
        if not 1 <= self.levels <= MOST_LEVELS:
            raise UserError(f"The tree's depth must be 1 to {MOST_LEVELS}, not {self.levels}.")


def fit(
    recipe: PaperRecipe | None,
    values: Floats,
    percussive: Bools,
    *,
    seed: int = 0,
    progress: Progress = silent,
) -> Segmenter:
    """From (frames, features) values of both classes, which are given equal weight."""
    weights = 0.5 / np.where(percussive, percussive.mean(), 1 - percussive.mean())
    if recipe:
        progress(_STAGE, 0, 1)
        tree = information_gain_tree(values, percussive, weights, levels=recipe.levels, seed=seed)
        return Segmenter(recipe.cepstra, (tree,))
    return Segmenter(None, boosted_trees(values, percussive, weights, seed=seed, progress=progress))


def information_gain_tree(
    values: Floats, percussive: Bools, weights: Floats, *, levels: int, seed: int
) -> Tree:
    """ID3 on continuous values: each node takes the threshold that removes the most entropy."""
    from sklearn.tree import DecisionTreeClassifier

    grown = DecisionTreeClassifier(
        criterion="entropy", max_depth=levels, min_samples_leaf=0.001, random_state=seed
    ).fit(values, percussive, sample_weight=weights)
    share = np.clip(grown.tree_.value[:, 0, 1], 0.001, 0.999)
    return _copied(grown.tree_, np.log(share / (1 - share)))


def boosted_trees(
    values: Floats, percussive: Bools, weights: Floats, *, seed: int, progress: Progress = silent
) -> tuple[Tree, ...]:
    """Newton boosting of the logistic loss: each tree corrects the sum of those before it.

    The loop is here because scikit-learn's fast booster keeps its trees private, and its public
    one predicts every frame slowly after each tree. Each tree sees a sample, drawn by the loss's
    curvature, and a random fifth of the features at each node.
    """
    from sklearn.tree import DecisionTreeRegressor

    rng = np.random.default_rng(seed)
    values = np.ascontiguousarray(values, np.float32)
    log_odds = np.zeros(len(values))
    trees = []
    for number in range(BOOSTED_TREES):
        progress(_STAGE, number, BOOSTED_TREES)
        chance = 1 / (1 + np.exp(-log_odds))
        # The floor keeps a few mislabelled frames from taking over.
        curvature = np.maximum(chance * (1 - chance), 0.01)
        step = np.clip((percussive - chance) / curvature, -4, 4)
        mass = curvature * weights
        rows = rng.choice(len(values), min(_ROWS_PER_TREE, len(values)), p=mass / mass.sum())
        grown = DecisionTreeRegressor(
            max_depth=BOOSTED_LEVELS,
            min_samples_leaf=0.004,
            max_features=0.2,
            random_state=int(rng.integers(2**31)),
        ).fit(values[rows], step[rows])
        score = _LEARNING_RATE * grown.tree_.value[:, 0, 0]
        log_odds += score[grown.apply(values, check_input=False)]
        trees.append(_copied(grown.tree_, score))
    return tuple(trees)


def _copied(grown: Any, score: Floats) -> Tree:
    leaf = grown.children_left < 0
    return Tree(
        np.where(leaf, LEAF, grown.feature),
        np.where(leaf, 0, grown.threshold),
        grown.children_left.copy(),
        grown.children_right.copy(),
        score,
        grown.n_node_samples / grown.n_node_samples[0],
    )
