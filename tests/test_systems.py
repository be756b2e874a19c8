"""What differs on Windows and macOS. Most of it runs anywhere; `make test-windows` runs all."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from soundbrowser import paths
from soundbrowser.cli import main
from soundbrowser.gui.kit import wording
from soundbrowser.library.processes.children import Child
from soundbrowser.library.store.store import Store
from tests.support.cli import COMMAND, run, run_process
from tests.support.faults import wait_for
from tests.support.folders import sound, write
from tests.support.listed import labels, listed

NAMES = ["Kick [1].flac", "Kick 1.flac", "Ca$$h %OS%.flac", "雷 Гром.flac"]


@pytest.fixture
def folder(tmp_path):
    with Store() as library:
        listed(library, tmp_path / "Kit [A]", *NAMES)
    return tmp_path / "Kit [A]"


def labelled(folder):
    with Store() as library:
        return {name: label for name, label in labels(library, folder).items() if label}


def test_arguments_arrive_as_they_were_typed(folder):
    assert not run_process("labels", "set", "Ca$$h *", NAMES[0], NAMES[2], cwd=folder).status
    assert labelled(folder) == {NAMES[0]: "Ca$$h *", NAMES[2]: "Ca$$h *"}


def test_on_windows_stars_and_question_marks_match_files(folder, monkeypatch):
    monkeypatch.setattr(main, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.chdir(folder)
    assert not run("labels", "set", "Kick*", "Kick [?].*", "Ca*").status
    assert labelled(folder) == {NAMES[0]: "Kick*", NAMES[2]: "Kick*"}
    assert "It matches 2 files" in run("labels", "import", "Kick*").err


def test_names_survive_a_pipe(folder):
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONIOENCODING"}
    piped = subprocess.run([*COMMAND, "list"], capture_output=True, check=True, env=plain)
    assert NAMES[3].encode() in piped.stdout


@pytest.mark.parametrize(
    ("path", "given"),
    [
        (r"C:\Kit\a.wav", r"C:\Kit\a.wav"),
        (r"C:\Kit\..\a.wav", r"C:\Kit\..\a.wav"),
        (r"C:\Kit Vol.\a.wav", r"\\?\C:\Kit Vol.\a.wav"),
        (f"C:/Kit/../{'x' * 250}.wav", rf"\\?\C:\{'x' * 250}.wav"),
        (rf"\\nas\sounds\{'🥁' * 125}", rf"\\?\UNC\nas\sounds\{'🥁' * 125}"),
        (r"\\?\C:\Kit \a.wav", r"\\?\C:\Kit \a.wav"),
    ],
    ids=["short", "dots", "trailing dot", "long", "share", "prefixed"],
)
def test_windows_gets_a_prefix_where_it_needs_one(monkeypatch, path, given):
    monkeypatch.setattr(paths, "sys", SimpleNamespace(platform="win32"))
    assert paths.system_path(path) == given


def test_a_sound_past_260_characters_is_indexed_and_found(tmp_path):
    deep = tmp_path.joinpath("pack", *["A Long Folder Name " * 3 + "x"] * 5, "tone.wav")
    write(Path(paths.system_path(deep)), sound("tone"))
    write(tmp_path / "pack/near.wav", sound("tone", 1))
    assert run("index", tmp_path / "pack", "--jobs", 1, "--json").json["added"] == 2
    assert run("query", tmp_path / "pack/near.wav", "--json").json["matches"][0]["path"] == str(
        deep
    )
    assert len(run("query", deep, "--json").json["matches"]) == 1


def test_workers_give_way_to_the_window():
    messages = []
    child = Child(messages.append)
    try:
        wait_for(lambda: messages)
        priority = psutil.Process(child._process.pid).nice()
    finally:
        child.close()
    if sys.platform == "win32":
        assert priority == psutil.BELOW_NORMAL_PRIORITY_CLASS
    else:
        assert priority >= min(psutil.Process().nice() + 5, 19)


def test_hints_name_a_macs_own_keys(monkeypatch):
    hint = "Ctrl-click, Ctrl+A or Alt+drag; Alto"
    monkeypatch.setattr(wording, "sys", SimpleNamespace(platform="win32"))
    assert wording.native_keys(hint) == hint
    monkeypatch.setattr(wording, "sys", SimpleNamespace(platform="darwin"))
    assert wording.native_keys(hint) == "⌘-click, ⌘A or ⌥drag; Alto"
