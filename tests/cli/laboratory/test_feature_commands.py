import pytest

from soundbrowser.features.registry import feature_set
from tests.support.cli import run
from tests.support.tones_and_noises import write_tones_and_noises


def test_rank_features_lists_every_feature_best_first(tmp_path):
    folder = write_tones_and_noises(tmp_path, classes=("high", "low"))
    ranking = run("rank-features", folder, "--features", "perc", "--json").json["ranking"]
    assert sorted(entry["name"] for entry in ranking) == sorted(feature_set("perc").names)
    scores = [entry["score"] for entry in ranking]
    assert scores == sorted(scores, reverse=True)
    assert {"Pitch, mean (Hz)", "Brightness, mean (Hz)"} <= {entry["name"] for entry in ranking[:6]}

    table = run("rank-features", folder, "--features", "perc", "--by", "infogain")
    header, first, *_ = table.out.splitlines()
    assert "information gain (bits)" in header
    assert first.endswith("1.0000")
    assert "Silence ratio" in table.err


def test_one_class_cannot_be_ranked_and_can_be_coded(tmp_path):
    folder = write_tones_and_noises(tmp_path, classes=("low",), count=4)
    refused = run("rank-features", folder, "--features", "perc")
    assert (refused.status, refused.out) == (1, "")
    assert "two classes" in refused.err

    results = run("robustness", folder / "low", "--features", "mfcc,sbsc", "--json").json["results"]
    assert [(r["features"], r["bitrate"]) for r in results] == [
        (name, rate) for name in ("mfcc", "sbsc") for rate in (192, 64)
    ]
    assert all(0 <= r["mean"] <= r["max"] <= 1 for r in results)
    assert "kbit/s" in run("robustness", folder, "--features", "mfcc").out


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["rank-features", "--features", "nope"], 1, "no feature set"),
        (["rank-features", "--features", "perc", "--by", "nope"], 1, "no ranking"),
        (["rank-features", "--features", "perc"], 1, "no sounds"),
        (["rank-features"], 2, "--features"),
        (["robustness", "--features", "perc,nope"], 1, "no feature set"),
        (["robustness", "--features", "perc"], 1, "Add sounds"),
        (["robustness", "--features", ","], 2, "at least one"),
    ],
)
def test_a_mistake_is_named(arguments, status, cause):
    ran = run(*arguments)
    assert ran.status == status
    assert cause in ran.err
