import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from soundbrowser.features.base import ASPECTS, Extractor, FeatureSet
from soundbrowser.models.spaces.metric import ASPECT_DIMENSIONS, DIMENSIONS, LearnedSpace
from soundbrowser.models.spaces.space import UNLABELLED, StandardSpace


def features(*widths, **options):
    """The first part's columns take the aspects in turn."""
    parts = tuple(
        Extractor(
            f"part {p}",
            1,
            tuple(f"{p}.{n}" for n in range(width)),
            np.zeros,
            aspects=() if p else tuple(ASPECTS[n % 4] for n in range(width)),
        )
        for p, width in enumerate(widths)
    )
    return FeatureSet("test", "Test", "", parts, "learned", options)


def rows(values):
    return list(np.asarray(values, np.float32)[:, None])


def random(count, width, seed=0):
    return np.random.default_rng(seed).normal(size=(count, width))


def fitted(values, labels=None, kind=LearnedSpace):
    labels = np.full(len(values), UNLABELLED) if labels is None else np.asarray(labels)
    return kind.fit(features(values.shape[1]), rows(values), labels)


def held_out_accuracy(values, labels, kind=LearnedSpace):
    half = len(values) // 2
    space = fitted(values[:half], labels[:half], kind)
    points = space.transform(rows(values))
    nearest = space.distances(points[half:], points[:half]).argmin(1)
    return np.mean(labels[nearest] == labels[half:])


def test_it_learns_to_ignore_how_classmates_differ():
    labels = np.arange(600) % 10
    values = random(600, 60) + random(600, 8, 1) @ random(8, 60, 2) + random(10, 60, 3)[labels]
    assert held_out_accuracy(values, labels, StandardSpace) < 0.8
    assert held_out_accuracy(values, labels) > 0.95


def test_fewer_sounds_than_features_do_not_collapse_a_class():
    labels = np.arange(30) % 3
    values = random(30, 300) + 0.7 * random(3, 300, 1)[labels]
    distances = pdist(fitted(values, labels).transform(rows(values)))
    same = pdist(labels[:, None]) == 0
    assert distances[same].min() > 0.3 * distances[~same].mean()


@pytest.mark.parametrize(
    "labels",
    [np.zeros(200, int), np.arange(200), np.arange(200) % 5],
    ids=["one class", "classes of one", "meaningless classes"],
)
def test_labels_that_say_nothing_change_next_to_nothing(labels):
    values = random(200, 20) @ random(20, 60, 1)
    with_labels, without = (fitted(values, each).transform(rows(values)) for each in (labels, None))
    np.testing.assert_allclose(pdist(with_labels), pdist(without), atol=0.02)


def test_a_slightly_changed_sound_stays_nearest_to_its_original():
    labels = np.arange(200) % 2
    values = random(200, 50) + 5 * labels[:, None]
    space = fitted(values, labels)
    changed = space.transform(rows(values + 0.3 * random(200, 50, 1)))
    nearest = space.distances(changed, space.transform(rows(values))).argmin(1)
    assert nearest.tolist() == list(range(200))


@pytest.mark.filterwarnings("error")
@given(
    labels=st.lists(st.sampled_from([UNLABELLED, 0, 1, 7]), min_size=1, max_size=12),
    scale=st.sampled_from([0, 1e-12, 1, 1e6]),
)
def test_any_small_library_gives_finite_points(labels, scale):
    values = scale * random(len(labels), 8)
    values[:, 0] = 5
    space, queries = fitted(values, labels), rows(np.r_[values, 1e3 * random(3, 8, 1)])
    for points in (space.transform(queries), space.place(queries).aspects):
        assert points.dtype == np.float32
        assert np.isfinite(points).all()


def test_units_do_not_matter():
    labels, values = np.arange(60) % 3, random(60, 10)
    values[:, 0] += 3 * labels
    rescaled = values * np.geomspace(0.01, 1000, 10) + 7
    a, b = (pdist(fitted(each, labels).transform(rows(each))) for each in (values, rescaled))
    np.testing.assert_allclose(a, b, atol=1e-3)


def test_points_have_unit_length_and_a_bounded_width():
    values = random(300, 400)
    points = fitted(values).transform(rows(values))
    assert points.shape == (300, DIMENSIONS)
    np.testing.assert_allclose(np.linalg.norm(points, axis=1), 1, rtol=1e-5)


@pytest.mark.parametrize("weight", [0.5, 1, 2])
def test_a_part_counts_by_its_weight_whatever_its_width(weight):
    values = random(2000, 100)
    both = features(20, 80, part_weights=(1, weight))
    projection = LearnedSpace.fit(both, rows(values), np.full(2000, UNLABELLED)).state["projection"]
    ratio = np.linalg.norm(projection[20:]) / np.linalg.norm(projection[:20])
    assert ratio == pytest.approx(weight, rel=0.15)


def test_aspects_keep_to_their_own_features_at_a_mean_squared_distance_of_one():
    values = random(50, 160)
    space = fitted(values, np.arange(50) % 2)
    points, slices = space.place(rows(values)).aspects, space.aspect_slices
    assert list(slices) == list(ASPECTS)
    values[:, 1::4] += 1
    moved = space.place(rows(values)).aspects != points
    for aspect, columns in slices.items():
        assert points[:, columns].shape == (50, ASPECT_DIMENSIONS)
        assert pdist(points[:, columns], "sqeuclidean").mean() == pytest.approx(1, rel=1e-4)
        assert moved[:, columns].any() == (aspect == ASPECTS[1])


def test_an_emphasised_feature_leads_its_aspect():
    values = random(100, 40)
    emphasised = features(40, aspect_emphasis={"0.0": 10})
    space = LearnedSpace.fit(emphasised, rows(values), np.full(100, UNLABELLED))
    points, slices = space.place(rows(values)).aspects, space.aspect_slices
    assert np.corrcoef(pdist(points[:, slices[ASPECTS[0]]]), pdist(values[:, :1]))[0, 1] > 0.95


def test_the_state_is_all_that_it_needs():
    values = random(40, 12)
    space = fitted(values, np.arange(40) % 2)
    restored = LearnedSpace(space.features, space.state)
    assert restored.aspect_slices == space.aspect_slices
    np.testing.assert_array_equal(restored.transform(rows(values)), space.transform(rows(values)))
