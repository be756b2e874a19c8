import numpy as np
import pytest

from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.models.spaces.metric import LearnedSpace
from soundbrowser.models.spaces.part_weights import earned_weights
from soundbrowser.models.spaces.space import UNLABELLED

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

LABELS = np.repeat(np.arange(4), 30)


def part(separation, seed=0):
    values = np.random.default_rng(seed).normal(size=(len(LABELS), 8))
    values[np.arange(len(LABELS)), LABELS] += separation
    return ((values - values.mean(0)) / values.std(0)).astype(np.float32)


def second_weight(first, second, labels=LABELS):
    weights = earned_weights(np.hstack([first, second]), labels, [8, 8], [1.0, 0.5])
    assert weights[0] == 1
    return weights[1]


def test_the_part_that_finds_classmates_gains_weight_within_bounds():
    good, poor = part(4), part(1, seed=1)
    assert second_weight(poor, good) == pytest.approx(1)
    assert second_weight(good, poor) == pytest.approx(0.5 / 3)
    assert second_weight(good, good) == pytest.approx(0.5)


@pytest.mark.parametrize("count", [0, 1, 5, 20])
def test_labels_that_say_nothing_leave_the_weights_alone(count):
    labels = np.where(np.arange(len(LABELS)) < count, 0, UNLABELLED)
    assert second_weight(part(1), part(4), labels) == pytest.approx(0.5)


def test_a_constant_part_is_safe():
    assert second_weight(part(4), np.zeros((len(LABELS), 8), np.float32)) < 0.5


def test_the_learned_space_uses_the_earned_weights():
    parts = tuple(Extractor(key, 1, tuple(key + str(n) for n in range(8)), None) for key in "ab")
    features = FeatureSet("joined", "", "", parts, options={"part_weights": (1.0, 0.5)})

    def share_of_second(first, second):
        space = LearnedSpace.fit(features, np.hstack([first, second])[:, None], LABELS)
        projection = space.state["projection"]
        return np.linalg.norm(projection[8:]) / np.linalg.norm(projection[:8])

    assert share_of_second(part(1), part(4, seed=1)) > 0.9
    assert share_of_second(part(4, seed=1), part(1)) < 0.4
