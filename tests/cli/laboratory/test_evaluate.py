import shutil

import numpy as np
import pytest

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.library.contents.filters import EVERYTHING, select_ids
from soundbrowser.library.contents.kinds import record_heard_kinds
from soundbrowser.library.store.store import Store
from tests.support.cli import run
from tests.support.folders import kept_by_pack, small_folder


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """One for all of these tests, so that each sound is analysed once."""
    monkeypatch.setenv("SOUNDBROWSER_HOME", str(tmp_path_factory.getbasetemp() / "evaluate"))


@pytest.fixture
def folder(tmp_path):
    return small_folder(tmp_path / "sounds")


def test_every_pair_gets_a_row_and_senseless_ones_are_named(folder):
    ran = run("evaluate", folder, "--features", "perc,gaussian", "--method", "nfl,nn", "--json")
    results = ran.json["results"]
    assert [(r["features"], r["method"]) for r in results] == [
        ("perc", "nfl"),
        ("perc", "nn"),
        ("gaussian", "nn"),
    ]
    for result in results:
        assert result["classes"] == ["hiss", "thump", "tone"]
        assert np.sum(result["confusion"], axis=1).tolist() == [4, 4, 4]
        assert result["accuracy"] == np.trace(result["confusion"]) / 12 > 0.9
    assert [(s["features"], s["method"]) for s in ran.json["skipped"]] == [("gaussian", "nfl")]
    assert "gaussian with nfl makes no sense" in ran.err
    assert run("list", "--json").json == []


def test_kinds_are_scored_as_stated_and_never_as_heard(tmp_path):
    path = tmp_path / "library"
    run("index", kept_by_pack(tmp_path / "packs"), "--library", path)
    with Store(path) as library:
        ids = select_ids(library, EVERYTHING)
        record_heard_kinds(library, ids, np.full(len(ids), KINDS.index("tom")))
    options = "--features", "perc", "--classes", "kind", "--library", path, "--json"
    ran = run("evaluate", *options)
    (result,) = ran.json["results"]
    assert (result["classes"], result["confusion"]) == (["hat", "kick"], [[6, 0], [0, 6]])
    assert "3 sounds with no stated kind" in ran.err
    assert "holds out whole packs" in ran.err
    assert "3 sounds with no stated kind" in run("rank-features", *options).err


def test_groups_that_match_no_name_are_taken_from_the_folders(tmp_path, folder):
    options = "--features", "perc", "--classes", "kind", "--groups", "^([^/]+)/"
    ran = run("evaluate", kept_by_pack(tmp_path / "packs"), *options)
    assert "12 sounds in 2 kinds, 3 folds, one per group" in ran.out
    assert "whole packs" not in ran.err
    refused = run("evaluate", folder / "tone", *options)
    assert (refused.status, "No sound has a stated kind" in refused.err) == (1, True)


def test_hubs_are_counted_in_lists_of_the_chosen_length(folder):
    def ran(length):
        options = "--features", "perc", "--method", "nn", "--protocol", "loo", "--json"
        return run("evaluate", folder, *options, "--occurrences", length)

    assert ran(1).json["results"][0]["hubness"] != 0
    everything = ran(100)
    assert everything.json["results"][0]["hubness"] == 0
    assert "no hub stands out" in everything.err
    assert (ran(0).status, "1 to 1,000" in ran(0).err) == (1, True)


def test_the_library_is_evaluated_and_the_table_says_what_was_left_out(folder):
    (folder / "lone").mkdir()
    shutil.move(folder / "tone" / "tone_0.wav", folder / "lone")
    shutil.move(folder / "tone" / "tone_1.wav", folder)
    (folder / "hiss" / "broken.wav").write_bytes(b"RIFF")
    library = ["--library", folder.parent / "library"]
    run("index", folder, *library)
    ran = run("evaluate", "--protocol", "loo", *library)
    assert ran.status == 0
    assert "10 sounds in 3 classes, leave one sound out" in ran.out
    assert ran.out.splitlines()[3].split()[:2] == ["fused", "nfl"]
    for note in ("1 sound with no class", "cannot be tested: lone", "unanalysed files (1)"):
        assert note in ran.err


def test_with_no_method_named_each_set_gets_one_that_suits_it(folder):
    results = run("evaluate", folder, "--features", "perc", "--features", "mlvq", "--json").json[
        "results"
    ]
    assert [result["method"] for result in results] == ["nfl", "nn"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--features", "best"], "no feature set 'best'"),
        (["--method", "best"], "no method 'best'"),
        (["--protocol", "best"], "no protocol 'best'"),
        (["--folds", "1"], "at least 2 folds"),
        (["--groups", "("], "not a regular expression"),
        (["--features", "perc", "--groups", "^kit"], "matches no file name"),
        (["--features", "gaussian", "--method", "nfl"], "makes no sense"),
    ],
)
def test_a_mistake_is_one_line(folder, arguments, cause):
    ran = run("evaluate", folder, *arguments)
    assert (ran.status, ran.out, len(ran.err.splitlines())) == (1, "", 1)
    assert cause in ran.err


def test_a_folder_without_classes_says_how_to_give_it_some(folder):
    ran = run("evaluate", folder / "tone", "--features", "perc")
    assert ran.status == 1
    assert "one subfolder per class" in ran.err
