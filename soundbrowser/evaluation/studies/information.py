"""What single features tell about the class, once they are cut into intervals.

Values are (sounds, features), labels are class numbers from 0, and entropies are in bits.
"""

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.maths.grouping import places_in_class
from soundbrowser.progress import Progress, silent


def _n_log_n(counts: Floats) -> Floats:
    return counts * np.log2(np.maximum(counts, 1))


def _entropy(counts: Floats) -> Floats:
    """Along the last axis."""
    total = counts.sum(-1)
    return (_n_log_n(total) - _n_log_n(counts).sum(-1)) / total


def _running_entropy(occurrences: Ints) -> Floats:
    """n × the class entropy of the first n items, for every n."""
    gained = np.cumsum(_n_log_n(occurrences) - _n_log_n(occurrences - 1))
    return _n_log_n(np.arange(1, len(occurrences) + 1)) - gained


def _best_cut(values: Floats, labels: Ints) -> int | None:
    """Where to split sorted values, if the gain pays for describing the split (Fayyad, Irani)."""
    count = len(values)
    if values[0] == values[-1]:
        return None
    # For each item, how many of its class come up to it, and how many from it on.
    places, sizes = places_in_class(labels)
    upto, onward = places + 1, sizes - places
    left, right = _running_entropy(upto), _running_entropy(onward[::-1])[::-1]
    cut = int(np.where(values[1:] > values[:-1], left[:-1] + right[1:], np.inf).argmin()) + 1
    entropies = np.array([left[-1] / count, left[cut - 1] / cut, right[cut] / (count - cut)])
    classes = np.array([(upto == 1).sum(), (upto[:cut] == 1).sum(), (onward[cut:] == 1).sum()])
    # log2(3ᵏ − 2), in a form that does not overflow with hundreds of classes.
    code = classes[0] * np.log2(3) + np.log2(1 - 2 * 3.0 ** -classes[0])
    cost = np.log2(count - 1) + code - (classes * entropies) @ [1, -1, -1]
    gain = left[-1] - left[cut - 1] - right[cut]
    return cut if gain > max(cost, 1e-9) else None


def discretise(values: Floats, labels: Ints, progress: Progress = silent) -> Ints:
    """Each value's interval, numbered from 0. A feature that tells nothing has one interval."""
    intervals = np.empty(values.shape, np.int32)
    for column, feature in enumerate(values.T):
        progress("Ranking features", column, values.shape[1])
        order = np.argsort(feature, kind="stable")
        ordered, classes = feature[order], labels[order]
        starts = np.zeros(len(order), int)
        spans = [(0, len(order))]
        while spans:
            start, end = spans.pop()
            if cut := _best_cut(ordered[start:end], classes[start:end]):
                starts[start + cut] = 1
                spans += [(start, start + cut), (start + cut, end)]
        intervals[order, column] = starts.cumsum()
    return intervals


def contingency(intervals: Ints, other: Ints) -> Ints:
    """(features, intervals, values of `other`) counts."""
    shape = intervals.shape[1], int(intervals.max()) + 1, int(other.max()) + 1
    cells = (np.arange(shape[0]) * shape[1] + intervals) * shape[2] + other[:, None]
    return np.bincount(cells.ravel(), minlength=np.prod(shape)).reshape(shape)


def information_gain(tables: Ints) -> Floats:
    """H(feature) + H(class) − H(feature, class)."""
    joint = _entropy(tables.reshape(len(tables), -1))
    return (_entropy(tables.sum(2)) + _entropy(tables.sum(1)) - joint).round(12).clip(0)


def gain_ratio(tables: Ints) -> Floats:
    """The information gain over H(feature)."""
    return information_gain(tables) / np.maximum(_entropy(tables.sum(2)), 1e-12)


def symmetric_uncertainty(tables: Ints) -> Floats:
    """Twice the information gain over H(feature) + H(class): a correlation from 0 to 1."""
    total = _entropy(tables.sum(2)) + _entropy(tables.sum(1))
    return 2 * information_gain(tables) / np.maximum(total, 1e-12)


def chi_square(tables: Ints) -> Floats:
    """Σ (observed − expected)² / expected."""
    expected = tables.sum(2, keepdims=True) * tables.sum(1, keepdims=True) / tables[0].sum()
    return ((tables - expected) ** 2 / np.maximum(expected, 1e-12)).sum((1, 2))
