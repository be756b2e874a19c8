"""One suite over every registered method, then what is particular to each."""

import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis
from sklearn.neighbors import KNeighborsClassifier, NearestCentroid

from soundbrowser.errors import UserError
from soundbrowser.features.registry import feature_set
from soundbrowser.models.classifiers.classifier import Queries
from soundbrowser.models.codebook.codebook import CodebookSpace
from soundbrowser.models.methods import METHODS, default_method, method
from soundbrowser.models.ranking.lines import SHORTLIST
from soundbrowser.models.spaces.space import UNLABELLED, StandardSpace
from tests.support.clusters import clusters, plain_features

every_method = pytest.mark.parametrize("name", METHODS)
every_real_method = pytest.mark.parametrize("name", [n for n in METHODS if n != "random"])


def fit(name, descriptions, labels, **settings):
    features = plain_features(descriptions[0].shape[1], **settings)
    space = StandardSpace.fit(features, descriptions, labels)
    return method(name).fit(space, space.transform(descriptions), labels, descriptions)


def predict(classifier, descriptions):
    return classifier.predict(classifier.training.space.transform(descriptions), descriptions)


@every_real_method
@pytest.mark.parametrize("frames", [1, 4])
def test_clear_classes_are_learnt_under_their_own_labels(name, frames):
    descriptions, labels = clusters(frames=frames, apart=12)
    fresh, truth = clusters(frames=frames, apart=12, seed=1)
    classifier = fit(name, descriptions, labels * 3 + 2, per_frame=frames > 1)
    assert (predict(classifier, fresh) == truth * 3 + 2).mean() > 0.95


@every_method
def test_the_same_input_gives_the_same_answer(name):
    fresh = clusters(apart=1, seed=1)[0]
    first, second = (predict(fit(name, *clusters(apart=1)), fresh) for _ in range(2))
    assert first.tolist() == second.tolist()


@every_real_method
def test_an_answer_does_not_depend_on_the_other_queries(name):
    classifier = fit(name, *clusters(apart=1))
    fresh = clusters((4, 4, 4), apart=1, seed=1)[0]
    assert predict(classifier, fresh).tolist() == [predict(classifier, [d])[0] for d in fresh]


@every_method
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [0, 1])
@pytest.mark.parametrize("sizes", [(1, 1), (1, 2, 5), (4,)])
def test_tiny_classes_and_constant_features_give_a_known_class(name, sizes, scale):
    descriptions, labels = clusters(sizes, width=12)
    descriptions = [rows * scale * (np.arange(12) != 5) for rows in descriptions]
    fresh = clusters(width=12, seed=1)[0]
    assert set(predict(fit(name, descriptions, labels), fresh)) <= set(labels)


@every_method
def test_unlabelled_sounds_are_no_class(name):
    descriptions, labels = clusters()
    assert UNLABELLED not in predict(fit(name, descriptions, labels - 1), descriptions)
    nothing = fit(name, descriptions, np.full(len(labels), UNLABELLED))
    assert set(predict(nothing, descriptions)) == {UNLABELLED}


@every_method
def test_a_ranking_holds_every_training_sound_once_and_starts_with_the_answer(name):
    classifier = fit(name, *clusters(apart=1))
    fresh = clusters(apart=1, seed=1)[0]
    training = classifier.training
    answer = classifier.answer(Queries(training, training.space.transform(fresh), fresh))
    assert answer.labels.shape == (60,)
    if answer.order is not None:
        assert (np.sort(answer.order) == np.arange(60)).all()
        assert (training.labels[answer.order[:, 0]] == answer.labels).all()


def test_feature_lines_list_every_sound_once_beyond_their_shortlist():
    classifier = fit("nfl", *clusters((SHORTLIST,) * 3, apart=1))
    training = classifier.training
    fresh = training.space.transform(clusters((2, 2, 2), apart=1, seed=1)[0])
    order = classifier.answer(Queries(training, fresh)).order
    assert (np.sort(order) == np.arange(3 * SHORTLIST)).all()


@pytest.mark.parametrize(
    ("name", "peer", "agreement"),
    [
        ("nn", KNeighborsClassifier(1), 1),
        ("knn", KNeighborsClassifier(5), 1),
        ("nc", NearestCentroid(), 1),
        ("qda", QuadraticDiscriminantAnalysis(), 0.98),
    ],
)
def test_agrees_with_scikit_learn(name, peer, agreement):
    descriptions, labels = clusters((600, 300), apart=1)
    descriptions = [rows * (1 + label) for rows, label in zip(descriptions, labels, strict=True)]
    classifier = fit(name, descriptions, labels)
    points = classifier.training.space.transform([2 * d for d in clusters((99, 99), apart=1)[0]])
    expected = peer.fit(classifier.training.points, labels).predict(points)
    assert (classifier.predict(points) == expected).mean() >= agreement


def test_feature_lines_agree_with_projecting_onto_every_line():
    classifier = fit("nfl", *clusters((6, 7, 8), apart=1))
    points, labels = classifier.training.points, classifier.training.labels
    lines = [(i, j) for i, j in combinations(range(21), 2) if labels[i] == labels[j]]

    def distance(query, i, j):
        along = points[j] - points[i]
        foot = points[i] + along * ((query - points[i]) @ along) / (along @ along)
        return np.linalg.norm(query - foot)

    queries = np.random.default_rng(5).normal(size=(40, 6)).astype(np.float32)
    expected = [labels[min(lines, key=lambda line: distance(q, *line))[0]] for q in queries]
    assert classifier.predict(queries).tolist() == expected


def test_qda_tells_files_apart_by_how_their_frames_scatter():
    def sounds(seed):
        descriptions, labels = clusters((20, 20), apart=0, frames=10, seed=seed)
        scaled = zip(descriptions, labels, strict=True)
        return [(rows - rows.mean(0)) * (1 + 2 * label) for rows, label in scaled], labels

    fresh, truth = sounds(1)
    assert (predict(fit("qda", *sounds(0), per_frame=True), fresh) == truth).all()


def test_qda_on_a_codebook_learns_from_its_histograms():
    features = feature_set("mlvq")
    events, labels = clusters(width=len(features.names), frames=8)
    space = CodebookSpace(features, {"codewords": 6 * np.eye(3, len(features.names), dtype="f4")})
    classifier = method("qda").fit(space, space.transform(events), labels, events)
    assert len(classifier.columns) == len(space.codewords)
    assert (predict(classifier, events) == labels).all()


def test_qda_on_the_best_two_finds_the_two_that_matter():
    assert set(fit("qda2", *clusters((30, 30), width=20, apart=3)).columns) == {0, 1}


def test_an_unknown_name_lists_the_methods():
    with pytest.raises(UserError, match="nfl, nn, knn"):
        method("qda0")


def test_pairs_that_make_no_sense_are_named():
    gaussian, histograms = feature_set("gaussian"), feature_set("mlvq")
    assert [n for n, m in METHODS.items() if not m.objection(gaussian)] == ["nn", "knn", "random"]
    assert [n for n, m in METHODS.items() if m.objection(histograms)] == ["nfl"]
    assert "gaussian with nfl" in method("nfl").objection(gaussian)
    assert default_method(gaussian).name == "nn"
    assert default_method(plain_features()).name == "nfl"


def test_the_registry_imports_nothing_heavy():
    code = "import sys, soundbrowser.models.methods; print({'sklearn', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
