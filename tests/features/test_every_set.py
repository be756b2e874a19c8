"""What every feature set in the registry must do, with its space."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from soundbrowser.audio.reading.decode import LOUDEST_SAMPLE
from soundbrowser.errors import UserError
from soundbrowser.features.base import ASPECTS
from soundbrowser.features.registry import feature_set, listed_names
from soundbrowser.models.space_types import space_type
from soundbrowser.models.spaces.space import UNLABELLED
from tests.support.signals import clip, modulated, noise, sine

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

UNLISTED = ["ceps1", "percceps120", "sbsc+klt-sound", "obsc-8k+delta+klt-library"]
ODD_SOUNDS = {
    "silence": (np.zeros(30000), 44100),
    "one sample": ([0.5], 96000),
    "click": (np.r_[1.0, np.zeros(511)], 44100),
    "offset": (np.ones(30000), 44100),
    "very quiet": (noise(seconds=0.3, deviation=1e-30), 44100),
    "very loud": (LOUDEST_SAMPLE * np.sign(noise(seconds=0.3)), 44100),
    "loudest square": (LOUDEST_SAMPLE * np.sign(sine(100)), 44100),
    "Nyquist": (np.tile([1.0, -1.0], 4000), 8000),
    "low rate": (noise(rate=1000), 1000),
    "late blip": (np.r_[np.zeros(70000), sine(900, seconds=0.01)], 44100),
}
LABELS = np.array([0, 0, 0, 1, 1, 1])


@pytest.fixture(params=listed_names() + UNLISTED)
def features(request):
    found = feature_set(request.param)
    if found.pretrained:
        pytest.skip("needs a pretrained model")
    return found


def describe(features, samples, rate=44100):
    sound = clip(samples, rate)
    return np.hstack([part(sound) for part in features.parts])


@cache
def collection(name):
    """Three tones and three noises."""
    tones = [sine(hertz, seconds=0.8) + noise(seconds=0.8) / 50 for hertz in (400, 420, 440)]
    noises = [modulated(noise(seconds=0.8, seed=seed), 7) for seed in (1, 2, 3)]
    return [describe(feature_set(name), samples) for samples in tones + noises]


def fitted(features, descriptions, labels):
    return space_type(features).fit(features, descriptions, np.asarray(labels))


def test_it_introduces_itself(features):
    assert features.title
    assert features.summary.endswith(".")
    assert len(set(features.names)) == len(features.names)
    for part in features.parts:
        assert len(part.aspects) in (0, len(part.names))
        assert set(part.aspects) <= set(ASPECTS)


def test_descriptions_are_single_precision_rows_of_the_named_values(features):
    for description in collection(features.name):
        assert description.dtype == np.float32
        assert description.shape[1] == len(features.names)
        assert len(description) == 1 or not features.windowed


def test_the_same_sound_gives_the_same_values_and_is_left_untouched(features):
    for rate in (8000, 22050, 44100):
        samples = noise(seconds=0.3, rate=rate).astype(np.float32)
        samples.flags.writeable = False
        first, second = (describe(features, samples, rate) for _ in range(2))
        np.testing.assert_array_equal(first, second)


def test_odd_sounds_get_finite_values_points_and_distances(features):
    space = fitted(features, collection(features.name), LABELS)
    points = space.transform(collection(features.name))
    for what, (samples, rate) in ODD_SOUNDS.items():
        description = describe(features, samples, rate)
        assert len(description) >= 1, what
        assert np.isfinite(description).all(), what
        assert np.isfinite(space.distances(space.transform([description]), points)).all(), what


@pytest.mark.parametrize("name", [name for name in listed_names() if "+" not in name])
@settings(max_examples=6)
@given(st.integers(1, 9000), st.sampled_from([8000, 22050, 48000, 192000]), st.integers(-9, 3))
def test_any_length_rate_and_level_gives_finite_values(name, length, rate, exponent):
    if feature_set(name).pretrained:
        return
    samples = np.random.default_rng(length).normal(0, 10.0**exponent, length)
    assert np.isfinite(describe(feature_set(name), samples, rate)).all()


@pytest.mark.parametrize("labels", [LABELS, [UNLABELLED] * 6], ids=["labelled", "unlabelled"])
def test_tones_and_noises_lie_nearer_their_own_kind(features, labels):
    space = fitted(features, collection(features.name), labels)
    points = space.transform(collection(features.name))
    assert points.dtype == np.float32
    distances = space.distances(points, points)
    assert distances.diagonal().max() < 1e-3 * distances.max()
    to_others = distances[:3, 3:].mean()
    assert distances[:3, :3].sum() / 6 < 0.98 * to_others
    assert distances[3:, 3:].sum() / 6 < 0.98 * to_others


def test_a_space_is_restored_from_its_arrays(features):
    descriptions = collection(features.name)
    space = fitted(features, descriptions, LABELS)
    arrays = {key: np.array(value) for key, value in space.state.items()}
    assert all(array.dtype != object for array in arrays.values())
    restored = type(space)(features, arrays)
    np.testing.assert_array_equal(restored.transform(descriptions), space.transform(descriptions))


def test_a_point_does_not_depend_on_the_sounds_beside_it(features):
    descriptions = collection(features.name)
    space = fitted(features, descriptions, LABELS)
    alone, together = space.transform(descriptions[:1]), space.transform(descriptions)
    np.testing.assert_allclose(alone[0], together[0], rtol=1e-3, atol=1e-4)


@pytest.mark.parametrize("labels", [[UNLABELLED], [0], [0, 0, 1, 1]], ids=str)
def test_a_space_fits_one_sound_or_copies_of_it(features, labels):
    descriptions = collection(features.name)
    space = fitted(features, descriptions[:1] * len(labels), labels)
    points = space.transform(descriptions)
    assert np.isfinite(space.distances(points, points)).all()


def test_an_unknown_name_lists_the_choices():
    with pytest.raises(UserError, match="percceps8"):
        feature_set("ceps0")
