import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn import metrics

from soundbrowser.evaluation.comparing.hubness import LIST_LENGTH, Hubness
from soundbrowser.evaluation.comparing.retrieval import Retrieval
from soundbrowser.evaluation.comparing.scores import Predictions, difference, mcnemar


def predictions(truth, predicted, sounds=None, folds=None):
    count = len(truth)
    sounds = range(count) if sounds is None else sounds
    return Predictions(*map(np.array, (sounds, truth, predicted, folds or [0] * count)), 4)


@given(st.integers(0, 1000))
def test_scores_agree_with_scikit_learn(seed):
    truth, predicted = np.random.default_rng(seed).choice(4, (2, 200), p=[0.5, 0.2, 0.2, 0.1])
    found = predictions(truth, predicted)
    assert (found.confusion == metrics.confusion_matrix(truth, predicted)).all()
    assert found.accuracy == pytest.approx(metrics.accuracy_score(truth, predicted))
    assert found.balanced_accuracy == pytest.approx(
        metrics.balanced_accuracy_score(truth, predicted)
    )
    assert found.precision == pytest.approx(metrics.precision_score(truth, predicted, average=None))
    assert found.recall == pytest.approx(metrics.recall_score(truth, predicted, average=None))


def test_spread_is_over_folds_of_several_sounds():
    truth, predicted = [0, 0, 1, 1], [0, 0, 1, 0]
    assert predictions(truth, predicted, folds=[0, 0, 1, 1]).spread == pytest.approx(0.125**0.5)
    assert predictions(truth, predicted, folds=[0, 1, 2, 3]).spread is None
    assert predictions(truth, predicted).spread is None


@given(st.integers(0, 2000), st.integers(1, 2000))
def test_mcnemar_is_the_exact_binomial_test(first, second):
    assert mcnemar(first, second) == pytest.approx(stats.binomtest(first, first + second).pvalue)


def test_repeats_of_a_sound_are_no_extra_evidence():
    sounds, truth = [0, 1, 2, 3] * 5, [0, 0, 1, 1] * 5
    found = difference(
        predictions(truth, [0, 0, 1, 2] * 5, sounds), predictions(truth, [0, 1, 0, 3] * 5, sounds)
    )
    assert found.sounds.tolist() == [1, 2, 3]
    assert (found.only_first_right, found.only_second_right, found.p_value) == (2, 0, 0.5)


def test_retrieval_scores_of_two_lists_worked_by_hand():
    retrieval = Retrieval(3)
    lists = np.array([[1, 1, 0, 0, 0, 0], [1, 1, 0, 0, 0, 0], [0, 1, 1, 0, 0, 1]], dtype=bool)
    retrieval.add(np.array([0, 0, 1]), lists)
    third = np.array([0, 1 / 2, 5 / 6, 5 / 6, 5 / 6, 1, 1]) / (1 + 1 / 2 + 1 / 3)
    perfect = np.array([2 / 3, 1, 1, 1, 1, 1, 1])
    assert retrieval.weighted_score[:7] == pytest.approx((2 * perfect + third) / 3)
    assert retrieval.r_precision == pytest.approx((1 + 1 + 2 / 3) / 3)
    assert retrieval.knn_accuracy(1) == pytest.approx(2 / 3)
    assert retrieval.balanced_knn_accuracy(1) == pytest.approx(1 / 2)
    assert retrieval.knn_accuracy(5) == pytest.approx(2 / 5)


@pytest.mark.parametrize("length", [LIST_LENGTH, 37])
def test_a_sound_near_everything_is_the_worst_hub(length):
    points = np.random.default_rng(0).normal(size=(100, 50))
    points[42] = 0
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    matches = np.argsort(distances, axis=1)[:, 1:]
    hubness = Hubness(100, length)
    for row in matches:
        hubness.add(row[None], np.zeros((1, 99), dtype=bool))
    counts = np.bincount(matches[:, :length].ravel(), minlength=100)
    assert hubness.occurrences == pytest.approx(counts)
    assert hubness.skewness == pytest.approx(stats.skew(counts))
    assert hubness.worst(1).tolist() == [42]
    assert (hubness.occurrences[42], hubness.misplaced[42]) == pytest.approx((99, 1))
    assert hubness.histogram()[0].sum() == 100
