import json

import numpy as np
import pytest
from sklearn.tree import DecisionTreeClassifier

from soundbrowser.features.wang.percussion import Cepstra
from soundbrowser.models.percussion.curves import accuracy_curves
from soundbrowser.models.percussion.fitting import PaperRecipe, fit
from soundbrowser.models.percussion.segmenter import Segmenter, Timeline


def ring(seed, count=3000):
    values = np.random.default_rng(seed).normal(size=(count, 3)).astype(np.float32)
    return values, np.hypot(values[:, 0], values[:, 1]) > 1.2


@pytest.fixture(scope="module")
def paper():
    return fit(PaperRecipe(), *ring(0))


def test_the_paper_tree_decides_as_scikit_learns_does(paper):
    reference = DecisionTreeClassifier(
        criterion="entropy",
        max_depth=15,
        min_samples_leaf=0.001,
        class_weight="balanced",
        random_state=0,
    ).fit(*ring(0))
    unseen, _ = ring(1)
    assert ((paper.forest.scores(unseen) > 0) == reference.predict(unseen)).all()


def test_the_paper_tree_stops_at_fifteen_levels():
    values, _ = ring(0)
    coin = np.random.default_rng(5).random(len(values)) < 0.5
    assert fit(PaperRecipe(), values, coin).trees[0].depth == 15


def test_a_deep_tree_cut_short_decides_as_a_shallow_one(paper):
    unseen, _ = ring(1)
    shallow = fit(PaperRecipe(levels=4), *ring(0))
    assert shallow.trees[0].depth == 4
    cut = paper.trees[0].scores_by_depth(unseen, 4)[-1]
    np.testing.assert_allclose(cut, shallow.forest.scores(unseen), atol=1e-5)


def test_the_curves_find_the_orders_and_the_depth_that_the_classes_need():
    def frames(seed):
        values = np.random.default_rng(seed).normal(size=(1000, 13)).astype(np.float32)
        return values, (values[:, 4] > 0) & (values[:, 5] > 0)

    curves = accuracy_curves([(frames(0), frames(1))])
    assert min(curves.accuracy(orders, 2) for orders in ((4, 6), (5, 7), (1, 6))) > 0.98
    assert curves.accuracy((5, 7), 1) == pytest.approx(5 / 6, abs=0.03)
    for deaf in ((1, 4), (11, 13)):
        assert curves.accuracy(deaf, 30) == pytest.approx(0.5, abs=0.06)


def test_boosted_trees_learn_a_curved_boundary():
    unseen, truth = ring(1)
    scores = fit(None, *ring(0)).forest.scores(unseen)
    assert ((scores > 0) == truth).mean() > 0.96


def test_a_model_survives_json(paper):
    again = Segmenter.from_json(json.loads(json.dumps(paper.to_json())))
    unseen, _ = ring(1)
    np.testing.assert_allclose(again.forest.scores(unseen), paper.forest.scores(unseen), atol=1e-3)


@pytest.mark.parametrize(
    ("key", "value"),
    [("below", 0), ("above", 10**6), ("feature", 3), ("score", float("nan")), ("threshold", "x")],
)
def test_a_damaged_tree_is_refused(paper, key, value):
    stored = paper.to_json()
    stored["trees"][0][key][0] = value
    with pytest.raises(ValueError, match="damaged"):
        Segmenter.from_json(stored)


def test_other_mfccs_are_stored_in_a_version_that_the_first_release_refuses(paper):
    assert (paper.to_json()["version"], "cepstra" in paper.to_json()) == (1, False)
    stored = fit(PaperRecipe(Cepstra(1, 3, 48_000)), *ring(0)).to_json()
    assert stored["version"] == 2
    assert Segmenter.from_json(stored).cepstra == Cepstra(1, 3, 48_000)
    for damage in ({"last": 1}, {"last": 99}, {"first": 1.5}, {"rate": 0}, {"rate": None}):
        with pytest.raises(ValueError, match="damaged"):
            Segmenter.from_json(stored | {"cepstra": stored["cepstra"] | damage})


def test_a_model_of_other_features_is_refused(paper):
    with pytest.raises(ValueError, match="newer version"):
        Segmenter.from_json(paper.to_json() | {"version": 0})


def test_segments_cover_the_sound_and_the_share_ignores_silence():
    labels = np.array([0, 1, 1, 1, 2, 2])
    timeline = Timeline(np.zeros(6, int), labels, 0.17)
    assert [(s.start, s.end, s.label) for s in timeline.segments()] == [
        (0, 0.032, "orchestra"),
        (0.032, 0.128, "percussion"),
        (0.128, 0.17, "silence"),
    ]
    assert len(timeline.segments(smoothed=False)) == 1
    assert timeline.percussive_share == 0.75
