import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.models.ranking.examples import likeness, rough_distances, typical_rows
from soundbrowser.models.spaces.space import StandardSpace

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SPACE = StandardSpace(None, {})


class CityBlocks(StandardSpace):
    euclidean = False

    def distances(self, queries, points):
        return np.abs(queries[:, None] - points).sum(2)


def cloud(kind, count, seed=0):
    points = np.random.default_rng([kind, seed]).normal(size=(count, 16))
    points[:, kind] += 10
    return points.astype(np.float32)


def test_two_examples_give_the_distance_to_their_line():
    found = likeness(np.array([[0.0, 0], [4, 0]]), np.array([[3.0, 2], [-2, 1]]), SPACE)
    assert found.distances == pytest.approx([2, 1])
    assert found.partners.tolist() == [1, 0]
    assert found.mu == pytest.approx([0.25, -0.5])


@pytest.mark.parametrize("copies", [1, 2, 30])
def test_one_example_or_its_copies_give_the_point_distance(copies):
    examples = np.tile([1.0, 1], (copies, 1))
    assert len(typical_rows(examples, SPACE)) == copies
    assert likeness(examples, np.array([[4.0, 5]]), SPACE).distances == pytest.approx([5])


def test_a_space_without_lines_uses_its_own_distance():
    space, points = CityBlocks(None, {}), np.array([[3.0, 2]])
    examples = np.array([[0.0, 0], [4, 0]])
    assert likeness(examples, points, space).distances == pytest.approx([3])
    assert rough_distances(examples, points, None, space) == pytest.approx([3])


def test_strays_are_dropped_even_when_they_resemble_each_other():
    kept = typical_rows(np.vstack([cloud(0, 20), cloud(1, 4), cloud(2, 1)]), SPACE)
    assert kept.max() < 20
    assert len(kept) >= 18


def test_a_stray_that_stays_cannot_vouch_alone():
    stray = cloud(1, 1)
    points = np.vstack([cloud(0, 10, seed=1), stray + 0.01])
    assert likeness(np.vstack([cloud(0, 20), stray]), points, SPACE).distances.argmax() == 10


def test_a_word_may_cover_two_kinds():
    examples = np.vstack([cloud(0, 14), cloud(1, 14)])
    examples = examples[typical_rows(examples, SPACE)]
    points = np.vstack([cloud(kind, 10, seed=1) for kind in range(5)])
    exact = likeness(examples, points, SPACE).distances
    rough = rough_distances(examples, points, (points**2).sum(1), SPACE)
    assert set(np.argsort(exact)[:20]) == set(np.argsort(rough)[:20]) == set(range(20))


@given(st.integers(1, 64), st.integers(0, 1000))
def test_the_order_and_placing_of_examples_do_not_matter(count, seed):
    examples, points = cloud(0, count, seed), cloud(0, 5, seed + 1)
    found = likeness(examples, points, SPACE).distances
    assert likeness(examples[::-1] + 3, points + 3, SPACE).distances == pytest.approx(found, 1e-4)
    assert (found <= SPACE.distances(points, examples).max(1) + 1e-6).all()
