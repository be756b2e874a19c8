import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import mutual_info_score, normalized_mutual_info_score

from soundbrowser.errors import UserError
from soundbrowser.evaluation.comparing.plan import make_plan
from soundbrowser.evaluation.comparing.protocols import Protocol
from soundbrowser.evaluation.studies import information
from soundbrowser.evaluation.studies.overlap import anova, overlap
from soundbrowser.evaluation.studies.rankings import MOST_STEPS, RANKERS, ranker
from soundbrowser.evaluation.studies.rankings_curve import accuracy_curve
from soundbrowser.models.methods import METHODS
from soundbrowser.models.spaces.space import varying

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

LABELS = np.repeat(np.arange(3), 40)


def features(separations, seed=0):
    """Columns whose class means lie the given number of deviations apart."""
    values = np.random.default_rng(seed).normal(size=(len(LABELS), len(separations)))
    return (values + np.outer(LABELS, separations)).astype(np.float32)


def plan_for(labels):
    paths = [f"{row:04}.wav" for row in range(len(labels))]
    return make_plan(paths, [str(label) for label in labels], paths, Protocol())


@pytest.mark.parametrize("name", RANKERS)
def test_every_ranker_finds_the_telling_features_in_any_units(name):
    values = features([0, 2, 0, 5, 0]) * [1e4, 1, 1, 1e-3, 0]
    ranking = RANKERS[name].rank(values, LABELS)
    assert ranking.order[:2].tolist() == [3, 1]
    assert sorted(ranking.order) == list(range(5))
    assert ranking.places[3] == 1
    assert np.isfinite(ranking.scores).all()


@pytest.mark.parametrize("name", RANKERS)
@pytest.mark.parametrize("labels", [[0, 0, 0, 0], [4, 7, 7, 7], [0, 1, 2, 3]], ids=str)
def test_tiny_training_sets_still_give_a_ranking(name, labels):
    ranking = RANKERS[name].rank(features([0, 0, 0])[:4], np.array(labels))
    assert sorted(ranking.order) == [0, 1, 2]
    assert np.isfinite(ranking.scores).all()


@pytest.mark.parametrize("name", ["cfs", "chernoff"])
def test_stepwise_rankers_pass_over_a_copy_and_list_every_feature(name):
    values = features([2, 2] + [0] * MOST_STEPS)
    ranking = RANKERS[name].rank(np.column_stack([values, values[:, :2]]), LABELS)
    assert sorted(ranking.order[:2] % (MOST_STEPS + 2)) == [0, 1]
    assert len(set(ranking.order)) == len(ranking.scores) == MOST_STEPS + 4


def test_intervals_part_the_classes_and_leave_noise_whole():
    intervals = information.discretise(features([20, 0]), LABELS)
    assert intervals[:, 0].tolist() == LABELS.tolist()
    assert not intervals[:, 1].any()


def test_equal_values_are_never_cut_apart():
    values = np.minimum(LABELS, 1)[:, None].astype(float)
    assert information.discretise(values, LABELS).tolist() == values.tolist()


@given(st.integers(0, 1000))
def test_table_measures_match_scipy_and_sklearn(seed):
    intervals = np.random.default_rng(seed).integers(0, 3, len(LABELS)) + (LABELS == 1)
    tables = information.contingency(intervals[:, None], LABELS)
    gain = mutual_info_score(intervals, LABELS) / np.log(2)
    entropy = scipy.stats.entropy(np.bincount(intervals), base=2)
    assert information.information_gain(tables)[0] == pytest.approx(gain)
    assert information.gain_ratio(tables)[0] == pytest.approx(gain / entropy)
    assert information.symmetric_uncertainty(tables)[0] == pytest.approx(
        normalized_mutual_info_score(intervals, LABELS)
    )
    assert information.chi_square(tables)[0] == pytest.approx(
        scipy.stats.chi2_contingency(tables[0]).statistic
    )


def test_names_are_forgiving_and_an_unknown_one_lists_the_choices():
    assert ranker("Gain_Ratio") is ranker("gainratio") is RANKERS["gain-ratio"]
    with pytest.raises(UserError, match="bhattacharyya"):
        ranker("best")


def test_constant_columns_are_found():
    assert varying(np.array([[1, 5, 0, 0], [3, 5, 0, 1e-9]], np.float32)).tolist() == [0, 3]


def test_one_telling_feature_is_enough_for_the_curve():
    values = features([0, 0, 8, 0, 0])
    curve = accuracy_curve(lambda _: values, plan_for(LABELS), RANKERS["infogain"], METHODS["qda"])
    assert curve.counts.tolist() == [1, 2, 3, 4, 5]
    assert curve.accuracy[0] > 0.98


def test_the_curve_of_pure_noise_stays_at_chance():
    # Ranked on all the sounds, the best few of this many would score over 80%.
    labels = np.repeat([0, 1], 30)
    values = np.random.default_rng(0).normal(size=(60, 1000))
    curve = accuracy_curve(
        lambda _: values, plan_for(labels), RANKERS["bhattacharyya"], METHODS["nc"]
    )
    assert curve.accuracy.mean() < 0.62


def test_a_better_set_takes_the_top_quarter():
    found = overlap(features([0] * 8), features([1.5] * 8, seed=1), LABELS)
    for ranking in found.rankings:
        assert (ranking.top_share, ranking.bottom_share, ranking.leader) == (0, 1, 1)
    assert found.subset[0] == 0 < found.subset[1]


@pytest.mark.parametrize("separation", [0, 2])
def test_a_set_overlaps_its_own_copy_even_where_all_features_tie(separation):
    values = features([separation] * 8)
    for ranking in overlap(values, values, LABELS).rankings:
        assert (ranking.top_share, ranking.bottom_share, ranking.leader) == (0.5, 0.5, None)


def test_anova_matches_scipy():
    a, b = features([0])[:10, 0].astype(float), features([0])[10:35, 0].astype(float) + 0.7
    assert anova(a, b) == pytest.approx(tuple(scipy.stats.f_oneway(a, b)))
