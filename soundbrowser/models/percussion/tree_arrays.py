"""Decision trees as plain arrays: stored as JSON and walked with numpy alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from soundbrowser.arrays import Floats, Ints

LEAF = -1
_DEEPEST = 64


@dataclass(frozen=True, eq=False)
class Tree:
    """Node 0 is the root. A value at or below a node's threshold goes to its `below` child."""

    feature: Ints
    """The column that each node tests, or `LEAF`."""
    threshold: Floats
    below: Ints
    above: Ints
    score: Floats
    """What a frame that ends in this node adds to its log-odds."""
    share: Floats
    """The share of the training frames that reached each node."""

    def to_json(self) -> dict[str, list[float]]:
        return {
            "feature": self.feature.tolist(),
            "threshold": [float(f"{value:.6g}") for value in self.threshold],
            "below": self.below.tolist(),
            "above": self.above.tolist(),
            "score": [round(float(value), 4) for value in self.score],
            "share": [float(f"{value:.3g}") for value in self.share],
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], columns: int) -> Self:
        """Raises ValueError, TypeError or KeyError unless `stored` is a tree over `columns`."""
        feature, below, above = (
            np.array(stored[k], np.intp) for k in ("feature", "below", "above")
        )
        threshold, score, share = (
            np.array(stored[k], np.float32) for k in ("threshold", "score", "share")
        )
        nodes = np.arange(len(feature))
        if not len(nodes) or any(
            a.shape != nodes.shape for a in (feature, below, above, threshold, score, share)
        ):
            raise ValueError("its arrays differ in length")
        tests = feature != LEAF
        children = np.concatenate([below[tests], above[tests]])
        if (
            not np.array_equal(np.sort(children), nodes[1:])
            or (np.minimum(below, above) <= nodes)[tests].any()
            or ((feature < LEAF) | (feature >= columns)).any()
            or not np.isfinite([threshold, score, share]).all()
        ):
            raise ValueError("its nodes do not form a tree")
        tree = cls(feature, threshold, below, above, score, share)
        if tree.depth > _DEEPEST:
            raise ValueError("a tree is too deep")
        return tree

    @cached_property
    def depth(self) -> int:
        """The most tests between the root and a leaf."""
        level, depth = np.zeros(1, np.intp), 0
        while len(level := level[self.feature[level] != LEAF]):
            level, depth = np.concatenate([self.below[level], self.above[level]]), depth + 1
        return depth

    def scores_by_depth(self, values: Floats, deepest: int) -> Floats:
        """(deepest, rows): each row's score if the tree ended after 1, 2, … levels."""
        rows, nodes, scores = np.arange(len(values)), np.zeros(len(values), np.intp), []
        for _ in range(deepest):
            is_above = values[rows, self.feature[nodes]] > self.threshold[nodes]
            children = np.where(is_above, self.above[nodes], self.below[nodes])
            nodes = np.where(self.feature[nodes] == LEAF, nodes, children)
            scores.append(self.score[nodes])
        return np.array(scores)


class Forest:
    """Trees whose scores add up. All of them are walked at once, one level at a time."""

    def __init__(self, trees: Sequence[Tree]) -> None:
        self.trees = tuple(trees)
        self._roots = np.cumsum([0] + [len(tree.feature) for tree in trees[:-1]])
        self._feature = np.maximum(np.concatenate([tree.feature for tree in trees]), 0)
        self._threshold = np.concatenate([tree.threshold for tree in trees]).astype(np.float32)
        self._score = np.concatenate([tree.score for tree in trees]).astype(np.float32)
        self._depth = max(tree.depth for tree in trees)
        children = []
        for root, tree in zip(self._roots, trees, strict=True):
            # A leaf is its own child, so that short branches wait for the long ones.
            itself = np.arange(len(tree.feature))[:, None]
            pairs = np.column_stack([tree.below, tree.above])
            children.append(root + np.where(tree.feature[:, None] == LEAF, itself, pairs))
        self._children = np.concatenate(children).ravel()

    def scores(self, values: Floats) -> Floats:
        """The summed score of each row of (rows, columns) values."""
        flat = np.ascontiguousarray(values, np.float32).ravel()
        rows = np.arange(len(values))[:, None] * values.shape[1]
        nodes = np.broadcast_to(self._roots, (len(values), len(self._roots)))
        for _ in range(self._depth):
            above = flat.take(rows + self._feature.take(nodes)) > self._threshold.take(nodes)
            nodes = self._children.take(2 * nodes + above)
        return self._score.take(nodes).sum(1)
