from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from soundbrowser.models.classifiers import selection
from soundbrowser.models.classifiers.class_gaussians import ClassGaussians
from soundbrowser.models.classifiers.selection import forward_selection, single_feature_distances
from soundbrowser.models.maths.grouping import sample_by_class


def bhattacharyya(mean_a, cov_a, mean_b, cov_b):
    """The distance between two multivariate Gaussians."""
    average, difference = (cov_a + cov_b) / 2, mean_a - mean_b
    log_average, log_a, log_b = (np.linalg.slogdet(c)[1] for c in (average, cov_a, cov_b))
    separation = difference @ np.linalg.solve(average, difference)
    return float(separation / 8 + (log_average - (log_a + log_b) / 2) / 2)


def correlated_classes(seed, sizes=(30, 4, 12), width=6):
    random = np.random.default_rng(seed)
    values = [
        random.normal(size=(size, width)) @ random.normal(size=(width, width))
        + random.normal(size=width)
        for size in sizes
    ]
    return np.concatenate(values), np.repeat(np.arange(len(sizes)) * 2, sizes)


def test_distance_is_minus_the_log_of_the_overlap_integral():
    a, b = stats.norm(0, 1), stats.norm(2, 3)
    overlap = integrate.quad(lambda x: np.sqrt(a.pdf(x) * b.pdf(x)), -30, 30)[0]
    found = bhattacharyya(np.array([0.0]), np.array([[1.0]]), np.array([2.0]), np.array([[9.0]]))
    assert found == pytest.approx(-np.log(overlap))


def test_single_features_see_a_shift_a_change_of_spread_and_nothing():
    values = np.random.default_rng(0).normal(size=(40_000, 4))
    labels = np.repeat([3, 7], 20_000)
    values[labels == 7] = values[labels == 7] * [1, 3, 1, 1] + [2, 0, 0, 0]
    values[:, 3] = 5
    found = single_feature_distances(values, labels)
    assert found.pairs.tolist() == [[3, 7]]
    assert found.distances[0] == pytest.approx([0.5, np.log(5 / 3) / 2, 0, 0], abs=0.015)


@given(st.integers(0, 1000))
def test_forward_selection_equals_the_search_by_the_plain_formula(seed):
    values, labels = correlated_classes(seed)
    model = ClassGaussians.fit(values, labels, borrowed=selection.BORROWED_ROWS)

    def bound(columns):
        parts = [
            (model.means[c, columns], model.covariance(c)[np.ix_(columns, columns)])
            for c in range(3)
        ]
        return sum(
            np.sqrt(model.priors[a] * model.priors[b])
            * np.exp(-bhattacharyya(*parts[a], *parts[b]))
            for a, b in combinations(range(3), 2)
        )

    order = []
    while len(order) < 6:
        order.append(min(set(range(6)) - set(order), key=lambda c: bound([*order, c])))
    found = forward_selection(values, labels)
    assert found.order.tolist() == order
    assert found.bounds == pytest.approx([bound(order[: n + 1]) for n in range(6)])


def test_a_repeated_feature_is_passed_over_for_a_weaker_new_one():
    labels = np.repeat([0, 1], 500)
    values = np.random.default_rng(1).normal(size=(1000, 2)) + np.outer(labels, [3, 1.5])
    values = np.column_stack([np.ones(1000), values[:, 0], values[:, 0], values[:, 1]])
    assert forward_selection(values, labels, 2).order.tolist() == [1, 3]


def test_classes_of_one_and_more_features_than_sounds_stay_finite():
    values, labels = correlated_classes(2, sizes=(1, 1, 2), width=20)
    found = forward_selection(values, labels)
    assert sorted(found.order) == list(range(20))
    assert np.isfinite(found.bounds).all()
    assert np.isfinite(single_feature_distances(values, labels).distances).all()


def test_with_too_many_pairs_the_closest_decide(monkeypatch):
    monkeypatch.setattr(selection, "_MOST_NUMBERS", 1)
    labels = np.repeat(np.arange(30), 10)
    values = np.random.default_rng(3).normal(size=(300, 5))
    values[:, 4] += 3 * labels
    assert forward_selection(values, labels, 1).order.tolist() == [4]


def test_a_sample_keeps_small_classes_and_the_proportions_of_large_ones():
    labels = np.repeat([0, 1, 2], [3000, 1000, 3])
    rows = sample_by_class(labels, 402)
    assert len(set(rows)) == 402
    assert np.bincount(labels[rows]) == pytest.approx([300, 100, 2], abs=1)
