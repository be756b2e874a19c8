import numpy as np
import pytest

from soundbrowser.errors import Cancelled, UserError
from soundbrowser.evaluation.studies import robustness as mp3_test
from soundbrowser.evaluation.studies import separability
from soundbrowser.evaluation.studies.rankings import RANKERS
from soundbrowser.evaluation.studies.robustness import robustness
from soundbrowser.evaluation.studies.robustness_scores import Uniformiser, failure_rates
from soundbrowser.evaluation.studies.separability import feature_tables, pair_map, rank_features
from soundbrowser.features.registry import feature_set
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.store.store import Store
from tests.support.tones_and_noises import write_tones_and_noises

PERC, OBSC = feature_set("perc"), feature_set("obsc")


@pytest.fixture
def library(tmp_path):
    with Store() as opened:
        index(opened, [write_tones_and_noises(tmp_path / "sounds")], jobs=1)
        yield opened


def test_a_constant_feature_is_named_and_ranked_last(library):
    (table,) = feature_tables(library, [PERC])
    for ranker in RANKERS.values():
        ranked = rank_features(table, ranker)
        assert ranked.names[-1] == "Silence ratio"
        assert "Silence ratio" in ranked.notes[-1]


def test_a_sound_that_has_gone_is_left_out_of_every_table(library, tmp_path):
    feature_tables(library, [PERC])
    (tmp_path / "sounds" / "low" / "low_2.wav").unlink()
    first, second = feature_tables(library, [PERC, OBSC])
    assert (first.values.shape, second.values.shape) == ((17, 18), (17, 24))
    assert [s.label for s in first.sounds] == [first.plan.classes[n] for n in first.plan.labels]
    assert "Left out 1" in first.notes[0]


def test_the_librarys_klt_is_applied_before_ranking_and_learnt_from_the_training_rows(library):
    rotated = feature_set("obsc+klt-library")
    plain, table = feature_tables(library, [OBSC, rotated])
    assert table.names == feature_set("obsc+klt-sound").names
    assert not np.allclose(table.values, plain.values, atol=0.1)
    # A rotation keeps the length of the means, and the sum of the variances.
    for measure in (lambda v: np.square(v[:, :12]).sum(1), lambda v: v[:, 12:].sum(1)):
        np.testing.assert_allclose(measure(table.values), measure(plain.values), rtol=1e-4)

    train = np.arange(12)
    before = table.learnt_from(train)[train]
    table.descriptions[12:] *= 3
    np.testing.assert_array_equal(table.learnt_from(train)[train], before)


def test_the_mp3_test_judges_the_rotated_features(library):
    found = robustness(library, [feature_set("obsc+klt-library")])
    assert found.results[0].names == list(feature_set("obsc+klt-sound").names)
    assert found.results[0].mean < found.results[1].mean


def test_the_map_shows_which_pair_a_feature_parts():
    labels = np.repeat([0, 1, 2], [300, 300, 100])
    values = np.random.default_rng(0).normal(size=(700, 3)) * [1, 1, 0]
    values[labels == 2, 1] += 4
    found = pair_map(values, labels)
    assert found.pairs.tolist() == [[0, 1], [0, 2], [1, 2]]
    np.testing.assert_allclose(found.distances, [[0, 0, 0], [0, 2, 0], [0, 2, 0]], atol=0.3)
    assert not found.distances[:, 2].any()
    assert found.best.tolist() == [1, 0]


def test_with_too_many_pairs_the_map_keeps_the_closest(monkeypatch):
    monkeypatch.setattr(separability, "MOST_PAIRS", 1)
    labels = np.repeat([0, 1, 2], 20)
    values = np.random.default_rng(0).normal(size=(60, 2)) + 9 * (labels == 0)[:, None]
    found = pair_map(values, labels)
    assert found.pairs.tolist() == [[1, 2]]
    assert "1 closest of 3" in found.notes[0]


def test_skewed_features_become_about_uniform():
    normal = np.random.default_rng(0).normal(size=(2000, 1))
    values = np.hstack([normal - 50, np.exp(normal), 1e-6 * np.exp(normal / 2)])
    uniform = np.sort(Uniformiser(values)(values), axis=0)
    assert np.abs(uniform - np.linspace(0, 1, 2000)[:, None]).max() < 0.05


def test_a_feature_fails_where_it_moves_by_over_a_tenth_of_its_distribution():
    original = np.random.default_rng(0).normal(size=(2000, 4))
    coded = original + np.array([0, 0.2, 0.5, -1e9])
    # A shift by half a deviation passes a tenth of the sounds for those from −1.43 to 0.93.
    np.testing.assert_allclose(failure_rates(original, coded), [0, 0, 0.75, 0.9], atol=0.03)


def test_a_real_encoder_harms_valleys_more_at_the_lower_rate(library, tmp_path):
    (tmp_path / "sounds" / "low" / "low_2.wav").write_bytes(b"no longer a sound")
    found = robustness(library, [OBSC, PERC, OBSC])
    fine, coarse = found.results[:2]
    assert [(r.features, r.kilobits) for r in found.results] == [
        (name, kilobits) for name in ("obsc", "perc") for kilobits in (192, 64)
    ]
    assert fine.mean < coarse.mean < coarse.max
    assert found.sounds == 17
    assert "Left out 1 that could not be read." in found.notes
    assert "Silence ratio" not in found.results[2].names


def test_the_mp3_test_says_when_it_samples_and_shortens(library, monkeypatch):
    monkeypatch.setattr(mp3_test, "MOST_SOUNDS", 4)
    monkeypatch.setattr(mp3_test, "LONGEST_SECONDS", 0.2)
    found = robustness(library, [OBSC])
    assert found.sounds == 4
    assert "sample of 4 of the 18" in found.notes[0]
    assert "middle" in found.notes[1]


def test_the_mp3_test_can_be_cancelled(library):
    def stop_at_two(stage, done, total):
        if done == 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        robustness(library, [OBSC], progress=stop_at_two)


def test_the_mp3_test_needs_sounds():
    with Store() as empty, pytest.raises(UserError, match="Add sounds"):
        robustness(empty, [OBSC])
