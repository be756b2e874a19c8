import numpy as np
import pytest

from soundbrowser.models.suggesting.class_scores import FOLDS, FoldScorers, HeldOut, class_folds
from soundbrowser.models.suggesting.suggest import Calibration, belonging
from soundbrowser.progress import silent
from tests.support.clusters import clusters, plain_features


@pytest.mark.parametrize("sharpness", [4, 10, 30])
def test_calibration_recovers_the_true_sharpness(sharpness):
    chance = np.random.default_rng(0)
    scores = chance.uniform(0.3, 0.8, (3000, 5))
    labels = (sharpness * scores + chance.gumbel(size=scores.shape)).argmax(1)
    calibration = Calibration.fit(HeldOut(scores, labels))
    assert calibration.sharpness == pytest.approx(sharpness, rel=0.25)
    guesses = calibration.guess(scores)
    assert guesses.probabilities.mean() == pytest.approx(
        np.mean(guesses.labels == labels), abs=0.03
    )


def test_meaningless_labels_are_at_chance_out_of_fold_and_give_no_confidence():
    descriptions, labels = clusters(sizes=(50,) * 4, width=100, apart=0)
    folds = class_folds(labels, in_runs=True)
    held_out = FoldScorers(plain_features(100), descriptions, labels, folds, 4, silent).held_out
    guesses = Calibration.fit(held_out).guess(held_out.scores)
    assert np.mean(guesses.labels == labels) < 0.35
    assert guesses.probabilities.mean() < 0.35


@pytest.mark.parametrize("in_runs", [True, False])
def test_folds_split_every_class(in_runs):
    labels = np.repeat([0, 1, 2], [10, 2, 3])
    folds = class_folds(labels, in_runs=in_runs)
    assert [len(set(folds[labels == label])) for label in range(3)] == [FOLDS, 2, 3]
    assert (folds[0] == folds[1]) == in_runs


def test_strangers_lower_the_chance_of_belonging_only_where_they_are():
    members = np.linspace(0, 1, 500)
    assert belonging(members)[30:].min() > 0.95
    mixed = belonging(np.r_[members, np.linspace(0, 0.1, 450)])
    assert mixed[35] < 0.2
    assert mixed[250:500].min() > 0.95
