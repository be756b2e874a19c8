import json

import numpy as np
import pytest
from sklearn.tree import DecisionTreeClassifier

from soundbrowser.models.percussion.fitting import fit
from soundbrowser.models.percussion.segmenter import Segmenter, Timeline


def ring(seed, count=3000):
    values = np.random.default_rng(seed).normal(size=(count, 3)).astype(np.float32)
    return values, np.hypot(values[:, 0], values[:, 1]) > 1.2


@pytest.fixture(scope="module")
def paper():
    return fit("paper", *ring(0))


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
    assert fit("paper", values, coin).trees[0].depth == 15


def test_boosted_trees_learn_a_curved_boundary():
    unseen, truth = ring(1)
    scores = fit("default", *ring(0)).forest.scores(unseen)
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
