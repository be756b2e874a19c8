"""Bhattacharyya distances, and features ranked by them (Breebaart and McKinney, section 2).

Between two Gaussians, with Σ = (Σa + Σb) / 2 and d = μa − μb,

    B = dᵀ Σ⁻¹ d / 8 + ln(|Σ| / √(|Σa| |Σb|)) / 2

and the Chernoff bound on the error of telling them apart is √(Pa Pb) exp(−B).
`values` is (rows, features), a row being a sound or a frame; `labels` has two classes or more.
"""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.models.classifiers.class_gaussians import ClassGaussians
from soundbrowser.progress import Progress, silent

BORROWED_ROWS = 5.0
"""The weight of the pooled covariance in each class's own; see `ClassGaussians`."""

_MOST_NUMBERS = 20_000_000
"""Bounds the memory of forward selection, which then looks at the closest class pairs only."""


@dataclass(frozen=True)
class PairDistances:
    pairs: Ints
    """(pairs, 2) labels."""
    distances: Floats
    """(pairs, features)."""


@dataclass(frozen=True)
class Selection:
    order: Ints
    """Columns, best first."""
    bounds: Floats
    """The Chernoff bound, summed over class pairs, with each column and those before it."""


def single_feature_distances(values: Floats, labels: Ints) -> PairDistances:
    """The distance between every pair of classes along each feature alone."""
    model = ClassGaussians.fit(values, labels, borrowed=BORROWED_ROWS)
    a, b = np.triu_indices(len(model.classes), 1)
    means, variances = model.means.astype(np.float32), model.variances().astype(np.float32)
    distances = _along_one_axis(
        means[a] - means[b], (variances[a] + variances[b]) / 2, variances[a], variances[b]
    )
    return PairDistances(model.classes[np.stack([a, b], axis=1)], np.maximum(distances, 0))


def forward_selection(
    values: Floats, labels: Ints, count: int | None = None, progress: Progress = silent
) -> Selection:
    """Adds, `count` times, the feature that lowers the Chernoff bound most.

    B is a sum over features of the one-axis distance given the features before, so one step of
    a Cholesky factorisation per class and per pair scores all candidates at once.
    """
    width = values.shape[1]
    count = width if count is None else min(count, width)
    model = ClassGaussians.fit(values, labels, borrowed=BORROWED_ROWS)
    a, b = _closest_pairs(model, max(45, _MOST_NUMBERS // (count * width)))
    variances = model.variances()
    own = _Conditional(variances, count)
    joint = _Conditional((variances[a] + variances[b]) / 2, count)
    differences = model.means[a] - model.means[b]
    log_bounds = np.log(model.priors[a] * model.priors[b]) / 2
    order: list[int] = []
    bounds = []
    for step in range(count):
        progress("Ranking features", step, count)
        gains = _along_one_axis(differences, joint.variances, own.variances[a], own.variances[b])
        candidates = log_bounds[:, None] - gains
        peak = candidates.max(0)
        totals = peak + np.log(np.exp(candidates - peak).sum(0))
        totals[order] = np.inf
        best = int(totals.argmin())
        order.append(best)
        bounds.append(np.exp(totals[best]))
        log_bounds = candidates[:, best]
        column = model.covariances_with(best)
        own.condition_on(best, column)
        slopes = joint.condition_on(best, (column[a] + column[b]) / 2)
        differences = differences - slopes * differences[:, best, None]
    return Selection(np.array(order), np.array(bounds))


def _along_one_axis(difference: Floats, joint: Floats, first: Floats, second: Floats) -> Floats:
    return difference**2 / (8 * joint) + np.log(joint / np.sqrt(first * second)) / 2


def _closest_pairs(model: ClassGaussians, most: int) -> tuple[Ints, Ints]:
    a, b = np.triu_indices(len(model.classes), 1)
    if len(a) <= most:
        return a, b
    means = model.means / np.sqrt(model.pooled.diagonal())
    products = means @ means.T
    closest = np.argsort(products[a, a] + products[b, b] - 2 * products[a, b])[:most]
    return a[closest], b[closest]


class _Conditional:
    """Many Gaussians' variances, given the features chosen so far."""

    def __init__(self, variances: Floats, steps: int) -> None:
        self.variances = variances
        self._factors = np.zeros((len(variances), steps, variances.shape[1]))
        self._steps = 0

    def condition_on(self, feature: int, covariances: Floats) -> Floats:
        """Returns the slope of every feature's regression on what is new in `feature`."""
        known = self._factors[:, : self._steps]
        left = covariances - (known[:, None, :, feature] @ known)[:, 0]
        deviation = np.sqrt(self.variances[:, feature, None])
        factor = left / deviation
        self._factors[:, self._steps] = factor
        self._steps += 1
        self.variances = np.maximum(self.variances - factor**2, 1e-12)
        return factor / deviation
