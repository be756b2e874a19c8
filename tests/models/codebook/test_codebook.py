from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import Cancelled
from soundbrowser.features.registry import feature_set
from soundbrowser.features.seyerlehner.cent_bands import BANDS, FLOOR_DB
from soundbrowser.models.codebook.codebook import CodebookSpace, nearest_codewords
from soundbrowser.models.maths.clustering import k_means, seeds

MLVQ = feature_set("mlvq")


def spectra(count, seed):
    """Levels that wander smoothly over the bands, as real ones do."""
    steps = np.random.default_rng(seed).normal(0, 1.5, (count, BANDS))
    return np.clip(steps.cumsum(1) - 30, FLOOR_DB, 0).round().astype(np.float32)


def fit(descriptions, progress=lambda *_: None, **options):
    features = replace(MLVQ, options={**MLVQ.options, **options})
    return CodebookSpace.fit(features, descriptions, np.zeros(len(descriptions)), progress)


def test_k_means_is_as_tight_as_scikit_learns():
    from sklearn.cluster import KMeans

    vectors = spectra(1500, 0)
    centres = k_means(vectors, 24, np.random.default_rng(0))
    inertia = cdist(vectors, centres, "sqeuclidean").min(1).sum()
    assert inertia < 1.03 * KMeans(24, random_state=0).fit(vectors).inertia_


def test_seeds_are_drawn_by_squared_distance():
    vectors = np.array([[0.0], [1.0], [3.0]])
    random = np.random.default_rng(0)
    pairs = np.array([seeds(vectors, 2, random)[:, 0] for _ in range(3000)])
    assert np.mean(pairs[pairs[:, 0] == 0, 1] == 3) == pytest.approx(9 / 10, abs=0.03)


@given(st.integers(1, 700), st.integers(1, 300), st.integers(0, 99))
def test_assignment_agrees_with_a_full_city_block_search(count, size, seed):
    vectors, codewords = spectra(count, seed), spectra(size, seed + 100)
    expected = cdist(vectors, codewords, "cityblock").argmin(1)
    assert np.array_equal(nearest_codewords(vectors, codewords), expected)


def test_distance_is_histogram_intersection_whatever_the_number_of_events():
    sounds = [spectra(count, count) for count in (1, 3, 20, 50, 80)]
    space = fit(sounds, size=8)
    points = space.transform(sounds)
    distances = space.distances(points, points)
    assert points.shape == (5, 8)
    assert np.allclose(points.sum(1), 1)
    assert np.allclose(distances, cdist(points, points, "cityblock") / 2, atol=1e-6)
    assert np.allclose(distances, 1 - np.minimum(points[:, None], points).sum(2), atol=1e-6)
    assert not distances.diagonal().any()


def test_a_build_is_repeatable():
    sounds = [spectra(30, seed) for seed in range(10)]
    assert np.array_equal(fit(sounds, size=16).codewords, fit(sounds, size=16).codewords)


def test_sizes_come_from_the_options():
    sounds = [spectra(30, seed) for seed in range(4)]
    assert len(fit(sounds, size=5).codewords) == 5
    assert len(fit(sounds, centres=3).codewords) == 3
    assert len(fit(sounds, events=4).codewords) == 4


def test_fewer_different_events_than_codewords_give_a_smaller_codebook():
    three = spectra(3, 0)
    sounds = [np.tile(three, (9, 1)), three[:1], np.full((1, BANDS), FLOOR_DB, np.float32)] * 9
    space = fit(sounds)
    assert len(space.codewords) == 4
    assert space.distances(*[space.transform(sounds)] * 2)[0, :3] == pytest.approx([0, 2 / 3, 1])


@pytest.mark.parametrize("stage", ["Clustering each sound's events", "Building the codebook"])
def test_either_level_can_be_cancelled(stage):
    def progress(now, done, total):
        assert done < total
        if now == stage and done >= 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        fit([spectra(30, seed) for seed in range(10)], progress)


@pytest.mark.on_request
def test_nearest_neighbour_reaches_55_percent_on_the_official_folds_of_esc10(shared_data):
    paths = sorted((shared_data / "esc10").glob("*/*.ogg"))
    labels = np.array([path.parent.name for path in paths])
    folds = np.array([path.name[0] for path in paths])
    sounds = [MLVQ.parts[0](read_clip(str(path))) for path in paths]
    right = 0
    for fold in "12345":
        train = folds != fold
        space = fit([sounds[row] for row in np.flatnonzero(train)])
        points = space.transform(sounds)
        nearest = space.distances(points[~train], points[train]).argmin(1)
        right += np.sum(labels[train][nearest] == labels[~train])
    assert right / len(paths) >= 0.55
