import json

import numpy as np
import pytest
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from soundbrowser.errors import Cancelled, UserError
from soundbrowser.evaluation.comparing import fold_runs
from soundbrowser.evaluation.comparing.fold_runs import run_folds
from soundbrowser.evaluation.comparing.plan import make_plan
from soundbrowser.evaluation.comparing.protocols import PROTOCOLS, Protocol
from soundbrowser.features.registry import feature_set
from soundbrowser.models.methods import METHODS
from soundbrowser.models.spaces.space import StandardSpace
from tests.support.clusters import clusters, plain_features

ALL = list(METHODS.values())


def plan_for(labels, protocol=None):
    """The plan keeps the sounds in the order given."""
    paths = [f"/sounds/{n:04}-{n // 2}.wav" for n in range(len(labels))]
    return make_plan(paths, [f"c{label}" for label in labels], paths, protocol or Protocol())


@pytest.mark.parametrize("name", PROTOCOLS)
def test_predictions_equal_a_scikit_learn_pipeline_on_the_same_folds(name):
    descriptions, labels = clusters(apart=1.5)
    plan = plan_for(labels, Protocol(name))
    (result,) = run_folds(plan, plain_features(), descriptions, [METHODS["nn"]])
    values = np.concatenate(descriptions)
    peer = make_pipeline(StandardScaler(), KNeighborsClassifier(1))
    expected = [
        peer.fit(values[f.train], labels[f.train]).predict(values[f.test]) for f in plan.folds
    ]
    assert result.predictions.predicted.tolist() == np.concatenate(expected).tolist()
    assert result.retrieval.knn_accuracy(1) == pytest.approx(result.predictions.accuracy)
    assert json.loads(json.dumps(result.as_json(), allow_nan=False))["classes"] == plan.classes


@pytest.mark.parametrize("space", ["standard", "fused", "fused in blocks"])
def test_shuffled_labels_score_at_chance_with_every_method(space, monkeypatch):
    # More features than sounds: a fit that saw the test sounds' labels would score near 100%.
    features = plain_features(200) if space == "standard" else feature_set("fused")
    descriptions, labels = clusters((40,) * 4, width=len(features.names))
    monkeypatch.setattr(fold_runs, "EXACT_LOO_REFITS", 0)
    protocol = Protocol("loo" if "blocks" in space else "kfold")
    plan = plan_for(np.random.default_rng(0).permutation(labels), protocol)
    for result in run_folds(plan, features, descriptions, ALL):
        assert result.predictions.accuracy == pytest.approx(0.25, abs=0.12), result.method


@pytest.mark.parametrize("blocks", [False, True])
@pytest.mark.parametrize("name", PROTOCOLS)
def test_the_space_is_fitted_once_a_fold_and_never_on_its_test_sounds(name, blocks, monkeypatch):
    descriptions, labels = clusters((10, 10))
    for number, rows in enumerate(descriptions):
        rows[0, -1] = number
    fits, queried = [], []

    class Watched(StandardSpace):
        @classmethod
        def fit(cls, features, descriptions, labels, progress):
            fits.append({int(rows[0, -1]) for rows in descriptions})
            return cls(features, {"mean": 0, "scale": 1})

        def distances(self, queries, points):
            queried.append(set(queries[:, -1].astype(int)) & fits[-1])
            return super().distances(queries, points)

    monkeypatch.setattr(fold_runs, "space_type", lambda features: Watched)
    if blocks:
        monkeypatch.setattr(fold_runs, "EXACT_LOO_VALUES", 0)
    plan = plan_for(labels, Protocol(name))
    run_folds(plan, plain_features(), descriptions, [METHODS["nn"], METHODS["nc"]])
    assert len(fits) == (fold_runs.BLOCKS if blocks and name == "loo" else len(plan.tests))
    assert queried
    assert not any(queried)


def test_costly_leave_one_out_says_so_and_hides_a_sounds_own_group(monkeypatch):
    monkeypatch.setattr(fold_runs, "EXACT_LOO_REFITS", 0)
    descriptions, labels = clusters((30, 30), apart=0)
    twins = [descriptions[n // 2 * 2] * (1 + n % 2 / 100) for n in range(60)]

    def run(groups):
        return run_folds(
            plan_for(labels, Protocol("loo", groups=groups)), plain_features(), twins, ALL[:3]
        )

    assert run(None)[1].predictions.accuracy == 1
    for result in run(r"-(\d+)"):
        assert result.predictions.accuracy < 0.75
        assert sorted(result.predictions.sounds) == list(range(60))
        assert "too costly to refit 30 times" in result.notes[0]


def test_unreadable_sounds_are_left_out_with_a_note():
    descriptions, labels = clusters()
    descriptions[3] = descriptions[50] = None
    for result in run_folds(plan_for(labels), plain_features(), descriptions, ALL):
        assert result.predictions.confusion.sum(1).tolist() == [19, 20, 19]
        assert "could not be read (2)" in result.notes[0]
    with pytest.raises(UserError, match="Too few"):
        run_folds(plan_for(labels), plain_features(), [None] * 60, ALL)


def test_progress_runs_to_its_total_and_can_cancel():
    descriptions, labels = clusters()
    arguments = (plan_for(labels), plain_features(), descriptions, ALL[:2])
    calls = []
    run_folds(*arguments, lambda *call: calls.append(call))
    assert calls[-1] == ("Testing plain", 120, 120)

    def cancel(stage, done, total):
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_folds(*arguments, cancel)
