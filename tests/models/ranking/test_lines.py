from dataclasses import astuple
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.models.ranking.lines import (
    NO_PARTNER,
    SHORT_GAIN,
    SHORT_REACH,
    SHORTLIST,
    UNLABELLED_PARTNERS,
    rank_by_lines,
    rank_shortlist,
)
from soundbrowser.models.spaces.space import UNLABELLED


def projected(query, first, second):
    """Li's definition, literally."""
    mu = (query - first) @ (second - first) / ((second - first) @ (second - first))
    return np.linalg.norm(query - (first + mu * (second - first))), mu


def brute_force(query, points, labels):
    best = np.linalg.norm(points - query, axis=1)
    for i, j in combinations(range(len(points)), 2):
        if labels[i] == labels[j]:
            best[[i, j]] = np.minimum(best[[i, j]], projected(query, points[i], points[j])[0])
    return best


@given(st.integers(0, 10_000), st.integers(1, 30), st.integers(2, 12), st.integers(1, 6))
def test_it_agrees_with_brute_force_projection(seed, count, dimensions, classes):
    chance = np.random.default_rng(seed)
    points, query = chance.normal(size=(count, dimensions)), chance.normal(size=dimensions)
    labels = chance.integers(classes, size=count)
    ranking = rank_by_lines(query, points, labels)

    assert sorted(ranking.rows) == list(range(count))
    assert np.all(np.diff(ranking.distances) >= 0)
    np.testing.assert_allclose(
        ranking.distances, brute_force(query, points, labels)[ranking.rows], atol=1e-6
    )
    for row, partner, mu in zip(ranking.rows, ranking.partners, ranking.mu, strict=True):
        if partner != NO_PARTNER:
            assert labels[partner] == labels[row]
            assert mu == pytest.approx(projected(query, points[row], points[partner])[1])


def test_the_nearer_end_of_the_best_line_comes_first():
    points = np.array([[4.0, 0], [0, 0], [1, 2.1]])
    ranking = rank_by_lines(np.array([1.0, 1]), points, np.array([0, 0, 1]))
    assert ranking.rows.tolist() == [1, 0, 2]
    np.testing.assert_allclose(ranking.distances, [1, 1, 1.1])
    np.testing.assert_allclose(ranking.mu[:2], [0.25, 0.75])


def test_identical_prototypes_and_lone_sounds_fall_back_to_points():
    points = np.array([[3.0, 4], [3, 4], [0, 1]], np.float32)
    ranking = rank_by_lines(np.zeros(2), points, np.array([0, 0, 1]))
    np.testing.assert_allclose(ranking.distances, [1, 5, 5])
    assert (ranking.partners == NO_PARTNER).all()


def test_a_copy_of_the_query_is_first_and_leaves_its_class_where_it_was():
    points = np.random.default_rng(0).normal(size=(20, 8))
    ranking = rank_by_lines(points[7], points, np.arange(20) % 2)
    assert (ranking.rows[0], ranking.distances[0]) == (7, 0)
    assert ranking.distances[1] > 0.5


def test_float32_points_far_from_the_origin_lose_nothing_to_cancellation():
    chance = np.random.default_rng(0)
    points = (1000 + chance.normal(size=(12, 6)) / 100).astype(np.float32)
    query = (1000 + chance.normal(size=6) / 100).astype(np.float32)
    labels = np.zeros(12, int)
    ranking = rank_by_lines(query, points, labels)
    exact = brute_force(query.astype(float), points.astype(float), labels)
    np.testing.assert_allclose(ranking.distances, exact[ranking.rows], rtol=1e-6)


def test_unlabelled_sounds_have_lines_to_near_unlabelled_neighbours():
    chance = np.random.default_rng(1)
    points, query = chance.normal(size=(80, 10)), chance.normal(size=10)
    labels = np.where(np.arange(80) < 40, UNLABELLED, np.arange(80) % 4)
    ranking = rank_by_lines(query, points, labels)
    apart = np.linalg.norm(points[:40, None] - points[:40], axis=2)
    places = apart.argsort(1).argsort(1)
    for row, partner, distance in zip(
        ranking.rows, ranking.partners, ranking.distances, strict=True
    ):
        if row < 40:
            assert 0 <= partner < 40
            assert min(places[row, partner], places[partner, row]) <= UNLABELLED_PARTNERS
            assert distance == pytest.approx(projected(query, points[row], points[partner])[0])
    assert 3 <= (ranking.rows[:20] < 40).sum() <= 17


def test_a_shortlist_leaves_out_infinite_distances_and_keeps_the_row_numbers():
    chance = np.random.default_rng(2)
    points, query, labels = chance.normal(size=(30, 5)), chance.normal(size=5), np.arange(30) % 3
    distances = np.linalg.norm(points - query, axis=1)
    distances[:10] = np.inf
    ranking = rank_shortlist(query, points, labels, distances)
    direct = rank_by_lines(query, points[10:], labels[10:])
    assert ranking.rows.tolist() == (direct.rows + 10).tolist()
    assert ranking.partners.tolist() == (direct.partners + 10).tolist()


def test_a_far_sound_in_line_with_a_near_one_is_not_lost_to_the_shortlist():
    chance = np.random.default_rng(3)
    points = 3 * chance.normal(size=(2 * SHORTLIST, 20))
    labels = np.arange(len(points)) % 7
    points[0], points[7] = np.eye(20)[0], -40 * np.eye(20)[0]
    ranking = rank_shortlist(np.zeros(20), points, labels, np.linalg.norm(points, axis=1))
    assert ranking.rows[:2].tolist() == [0, 7]
    assert ranking.distances[0] < 1e-6


@given(st.integers(0, 10_000), st.integers(1, 20), st.integers(2, 30))
def test_short_lines_agree_with_walking_along_each(seed, count, dimensions):
    chance = np.random.default_rng(seed)
    points, query = chance.normal(size=(count, dimensions)), chance.normal(size=dimensions)
    labels, steps = chance.integers(3, size=count), np.linspace(0, SHORT_REACH, 2001)[:, None, None]
    ranking = rank_by_lines(query, points, labels, short=True)
    for row, distance, partner, mu in zip(*astuple(ranking), strict=True):
        own, classmates = points[row], points[labels == labels[row]]
        walked = np.linalg.norm(own + steps * (classmates - own) - query, axis=2).min()
        assert distance == pytest.approx(
            max(walked, SHORT_GAIN * np.linalg.norm(own - query)), abs=1e-3
        )
        assert distance == pytest.approx(np.linalg.norm(own + mu * (points[partner] - own) - query))


def test_on_a_short_line_the_far_end_does_not_ride_along():
    points, labels = np.array([[1, 0.1], [9, 0.1], [0, 2]]), np.array([0, 0, 1])
    assert rank_by_lines(np.zeros(2), points, labels).rows.tolist() == [0, 1, 2]
    assert rank_by_lines(np.zeros(2), points, labels, short=True).rows.tolist() == [0, 2, 1]
