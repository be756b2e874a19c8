from dataclasses import replace

import numpy as np

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.features.base import Extractor, FeatureSet
from soundbrowser.models.kinds.places import judge_classes
from soundbrowser.models.kinds.teaching import Stated
from soundbrowser.models.spaces.metric import LearnedSpace
from soundbrowser.models.spaces.space import UNLABELLED, unit_rows


def sounds(kinds):
    values = np.random.default_rng(0).normal(size=(len(kinds), 12)).astype(np.float32)
    values[np.arange(len(kinds)), kinds] += 4
    return values


def places(values, labels, kinds=None, *, by_user=False):
    told = [KINDS.index(kind) for kind in kinds] if kinds else [UNLABELLED] * len(labels)
    points = unit_rows(values - values.mean(0))
    return judge_classes(points, labels, np.array(told), np.full(len(labels), by_user)).tolist()


def test_a_folder_of_everything_teaches_the_metric_nothing():
    kinds = np.arange(300) % 5
    labels = np.where(np.arange(300) < 180, kinds, 5)
    unlabelled = np.where(labels == 5, UNLABELLED, labels)
    values = sounds(kinds)
    assert places(values, labels) == places(values, labels, by_user=True) == [5]

    features = FeatureSet("", "", "", (Extractor("", 1, tuple("abcdefghijkl"), None),))
    spaces = [LearnedSpace.fit(features, values[:, None], each) for each in (labels, unlabelled)]
    np.testing.assert_array_equal(*(space.state["projection"] for space in spaces))
    overruled = replace(Stated.nothing(300), places={5: False, 0: True})
    assert LearnedSpace.fit(features, values[:, None], labels, stated=overruled).state[
        "places"
    ] == [0]


def test_the_users_classes_stay_even_if_they_are_broad_dominant_or_alone():
    kinds = np.repeat(np.arange(5), [400, 30, 30, 30, 30])
    for labels in (kinds, np.minimum(kinds, 1), np.zeros_like(kinds)):
        assert places(sounds(kinds), labels, by_user=True) == []


def test_a_kit_is_a_place_however_alike_its_drums_were_recorded():
    kits = np.arange(120) // 40
    values = np.random.default_rng(0).normal(size=(120, 40)) + 3 * np.eye(40)[kits]
    assert places(values, kits) == []
    kinds = ["kick", "snare", "hat", "tom"] * 10 + ["hat", "cymbal"] * 20 + ["kick"] * 40
    assert places(values, kits, kinds) == [0]


def test_a_folder_of_one_kind_is_no_place_however_varied():
    days = np.arange(120) % 3
    values = np.random.default_rng(0).normal(size=(120, 40))
    assert places(values, days) == [0, 1, 2]
    assert places(values, days, ["percussion", "effect", "effect"] * 40) == [1, 2]
