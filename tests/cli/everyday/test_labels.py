import os
import subprocess

import pytest

from soundbrowser.library.organising import review
from soundbrowser.library.store.store import Store
from soundbrowser.progress import silent
from tests.support.cli import COMMAND, run
from tests.support.folders import small_folder, sound, write
from tests.support.listed import listed


@pytest.fixture
def folder(tmp_path):
    with Store() as library:
        listed(library, tmp_path / "sounds", "dog/a.wav", "dog/b.wav", "c.wav")
    return tmp_path / "sounds"


def labels(*options):
    return [row["label"] for row in run("labels", "export", "--json", *options).json]


def test_set_takes_relative_paths_and_an_empty_label(folder, monkeypatch):
    monkeypatch.chdir(folder)
    counts = run("labels", "set", "Dog", "c.wav", "dog/a.wav", "./c.wav", "--json").json
    assert counts == {"changed": 1, "unchanged": 1}
    assert run("labels", "set", "", "dog/b.wav").status == 0
    assert labels() == ["dog", "dog", None]


@pytest.mark.parametrize(
    ("name", "cause"), [("typo.wav", "No such file"), ("new.wav", "Index its"), ("dog", "a folder")]
)
def test_one_wrong_file_sets_nothing(folder, name, cause):
    (folder / "new.wav").touch()
    ran = run("labels", "set", "x", folder / "c.wav", folder / name)
    assert (ran.status, ran.err.count("\n")) == (1, 1)
    assert cause in ran.err
    assert labels() == [None, "dog", "dog"]


def test_import_reports_what_it_skips(folder, tmp_path):
    (tmp_path / "l.csv").write_text("path,label\nc.wav,x\ndog/a.wav,dog\ngone.wav,y\n")
    ran = run("labels", "import", tmp_path / "l.csv", "--json")
    assert (ran.json["changed"], ran.json["unchanged"]) == (1, 1)
    assert [(row["line"], row["path"]) for row in ran.json["skipped"]] == [(4, "gone.wav")]
    assert "line 4, “gone.wav”" in ran.err
    assert labels() == ["x", "dog", "dog"]


def test_an_export_through_a_pipe_carries_labels_to_another_library(folder, tmp_path):
    run("labels", "set", "=犬", folder / "c.wav")
    console = {**os.environ, "PYTHONIOENCODING": "ascii"}
    exported = subprocess.run([*COMMAND, "labels", "export"], capture_output=True, env=console)
    (tmp_path / "l.csv").write_bytes(exported.stdout)
    with Store(tmp_path / "other") as other:
        listed(other, tmp_path / "copy", "dog/a.wav", "dog/b.wav", "c.wav")
    (folder / "c.wav").unlink()
    assert run("labels", "import", tmp_path / "l.csv", "--library", other.path).status == 0
    assert labels("--library", other.path) == ["=犬", "dog", "dog"]


def test_labels_alone_is_wrong_usage():
    assert run("labels").status == 2


def test_suggest_names_a_class_and_changes_nothing(tmp_path):
    folder = small_folder(tmp_path / "sounds", each=8)
    new = write(folder / "new.wav", sound("thump", 3, seconds=0.6))
    run("index", folder, "--jobs", 1)
    (suggested,) = run("labels", "suggest", "--json").json
    assert (suggested["path"], suggested["label"]) == (str(new), "thump")
    assert 0.5 < suggested["confidence"] <= 1
    assert labels().count(None) == 1

    with Store() as library:
        review.dismiss(library, review.propose_for_unlabelled(library, silent))
    assert run("labels", "suggest", "--json").json == []
