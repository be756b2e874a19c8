import numpy as np

from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.models.spaces.metric import LearnedSpace
from soundbrowser.models.spaces.mixed_classes import without_mixed_classes
from soundbrowser.models.spaces.space import UNLABELLED


def sounds(kinds):
    values = np.random.default_rng(0).normal(size=(len(kinds), 12)).astype(np.float32)
    values[np.arange(len(kinds)), kinds] += 4
    return values


def test_a_folder_of_everything_teaches_the_metric_nothing():
    kinds = np.arange(300) % 5
    labels = np.where(np.arange(300) < 180, kinds, 5)
    unlabelled = np.where(labels == 5, UNLABELLED, labels)
    values = sounds(kinds)
    assert without_mixed_classes(values, labels).tolist() == unlabelled.tolist()

    features = FeatureSet("", "", "", (Extractor("", 1, tuple("abcdefghijkl"), None),))
    spaces = [LearnedSpace.fit(features, values[:, None], each) for each in (labels, unlabelled)]
    np.testing.assert_array_equal(*(space.state["projection"] for space in spaces))


def test_real_classes_stay_even_if_they_are_broad_dominant_or_alone():
    kinds = np.repeat(np.arange(5), [400, 30, 30, 30, 30])
    for labels in (kinds, np.minimum(kinds, 1), np.zeros_like(kinds)):
        assert without_mixed_classes(sounds(kinds), labels).tolist() == labels.tolist()
