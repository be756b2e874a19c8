import os
import subprocess
import sys

import numpy as np
import pytest

import soundbrowser
from tests.support.cli import run, run_process
from tests.support.folders import small_folder, sound, write

NO_DISPLAY = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Wine is no Linux desktop")


@pytest.fixture
def folder(tmp_path):
    return small_folder(tmp_path / "sounds", each=3)


def test_index_list_and_query(folder, monkeypatch):
    (folder / "bad.wav").write_text("no sound")
    monkeypatch.chdir(folder.parent)
    indexed = run("index", "sounds", "--jobs", 1, "--json")
    assert indexed.json == {
        "added": 9,
        "updated": 0,
        "moved": 0,
        "missing": 0,
        "unchanged": 0,
        "failed": 1,
    }
    assert "bad.wav" in indexed.err

    (bad,) = run("list", "BAD", "--json").json
    assert (bad["status"], bad["path"]) == ("failed", str(folder / "bad.wav"))
    assert bad["reason"] in run("list").out
    first = run("list", "tone", "--json").json[0]
    assert (
        first.items()
        >= {"label": "tone", "rate": 22050, "channels": 1, "frames": 11025, "status": "ok"}.items()
    )

    by_line = run("query", "sounds/tone/tone_1.wav", "--top", 2, "--json").json
    assert by_line["label"] == "tone"
    one = by_line["matches"][0]
    assert set(one) >= {"partner", "mu"}
    by_li = run("query", "sounds/tone/tone_1.wav", "--top", 2, "--features", "ceps8", "--json").json
    near, other = by_li["matches"]
    assert (near["partner"], other["partner"]) == (other["path"], near["path"])
    assert near["mu"] + other["mu"] == pytest.approx(1)
    by_point = run("query", "sounds/tone/tone_1.wav", "--method", "nn", "--json").json
    assert set(by_point["matches"][0]) == {"path", "label", "distance", "kind"}
    assert by_point["matches"][0]["distance"] >= one["distance"]
    assert "Class: tone" in run("query", "sounds/tone/tone_1.wav").out


def test_the_library_option_works_before_and_after_the_command(folder, tmp_path):
    other = tmp_path / "other.sqlite"
    run("--library", other, "index", folder)
    assert len(run("list", "--library", other, "--json").json) == 9
    assert run("list", "--json").json == []


@pytest.mark.parametrize(
    ("name", "width"), [("perc", 18), ("ceps40", 80), ("percceps8", 34), ("afte", 62)]
)
def test_features_need_no_library(tmp_path, home, name, width):
    file = write(tmp_path / "tone.wav", sound("tone", seconds=2))
    printed = run("features", file, "--features", name, "--json").json
    assert np.shape(printed["values"])[1] == len(printed["names"]) == width
    assert printed["names"][0] in run("features", file, "--features", name).out
    assert list(home.iterdir()) == []


def test_mistakes_get_one_line_and_the_right_status(folder):
    tone = folder / "tone/tone_0.wav"
    (folder / "notes.txt").write_text("These are notes, and no library.\n" * 40)
    empty = run("query", tone)
    assert (empty.status, "no analysed sounds" in empty.err) == (1, True)
    run("index", folder)
    for status, cause, *arguments in [
        (1, "No such folder", "index", folder / "typo"),
        (1, "not a folder", "index", tone),
        (1, "typo.wav", "query", folder / "typo.wav"),
        (1, "notes.txt", "query", folder / "notes.txt"),
        (1, "no feature set", "query", tone, "--features", "nope"),
        (1, "no method", "query", tone, "--method", "nope"),
        (1, "makes no sense", "query", tone, "--features", "gaussian", "--method", "nfl"),
        (1, "tone_0.wav", "query", tone, "--start", 5, "--end", 6),
        (1, "not a Sound Browser library", "list", "--library", folder / "notes.txt"),
        (1, "No such folder", folder / "typo"),
        (2, "FILE or --words", "query"),
        (2, "See `soundbrowser index --help`", "index", ""),
        (2, "--library", "list", "--library", ""),
        (2, "--top", "query", tone, "--top", 0),
        (2, "neither a command nor a folder", "qeury"),
    ]:
        ran = run(*arguments)
        assert (ran.status, ran.out, ran.err.count("\n")) == (status, "", 1), arguments
        assert cause in ran.err, arguments


def test_commands_import_no_qt(folder):
    script = (
        "import sys; from soundbrowser.cli.main import run\n"
        "for line in (['--help'], ['index', sys.argv[1]], ['list'], ['query', sys.argv[2]]):\n"
        "    assert run(line) == 0\n"
        "assert not {'PySide6', 'pyqtgraph', 'sklearn', 'sounddevice'} & set(sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, folder, folder / "tone/tone_0.wav"],
        capture_output=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr


def test_a_console_that_is_not_utf8_gets_every_name(tmp_path):
    write(tmp_path / "kit" / "太鼓 🥁.wav", sound("thump"))
    run("index", tmp_path / "kit")
    console = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    assert "?? ?.wav" in run_process("list", env=console).out
    assert run_process("list", "--json", env=console).json[0]["path"].endswith("太鼓 🥁.wav")


def test_version_and_shell_completion():
    assert soundbrowser.__version__ in run("--version").out
    asked = {
        "_SOUNDBROWSER_COMPLETE": "bash_complete",
        "COMP_WORDS": "soundbrowser qu",
        "COMP_CWORD": "1",
    }
    assert run_process(env={**os.environ, **asked}).out.strip() == "plain,query"


@linux_only
def test_with_no_display_a_folder_gives_a_query(folder, monkeypatch):
    for name in NO_DISPLAY:
        monkeypatch.delenv(name, raising=False)
    ran = run(folder)
    assert ran.status == 0
    assert "no display" in ran.out
    assert "Class: hiss" in ran.out


@linux_only
def test_missing_qt_libraries_give_the_line_that_installs_them(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr("soundbrowser.cli.everyday.window.has_display", lambda: True)
    monkeypatch.setattr("soundbrowser.cli.display._loads", lambda name: "icccm" not in name)
    ran = run()
    assert ran.status == 1
    assert ran.err.endswith("sudo apt-get install libxcb-icccm4\n")


@linux_only
def test_the_desktop_entry_starts_this_installation(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert run("desktop-entry").status == 0
    assert (
        f'Exec="{sys.executable}"' in (tmp_path / "applications/soundbrowser.desktop").read_text()
    )
    assert (tmp_path / "icons/hicolor/scalable/apps/soundbrowser.svg").exists()


def test_paths_are_taken_as_people_type_them(folder, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.chdir(folder)
    write(tmp_path / "outside.wav", sound("tone", 5))
    write(folder / "~take.wav", sound("tone", 6))
    assert run("index", "~/sounds", "--json").json["added"] == 10
    for file in ("~/outside.wav", "~take.wav"):
        assert run("query", file, "--json").json["label"] == "tone"
        assert run("segment", file).status == 0
    assert run("labels", "set", "Take", "~take.wav", "--json").json["changed"] == 1


def test_a_mistyped_library_is_pointed_out(folder, tmp_path):
    ran = run("list", "--library", tmp_path / "typo.sqlite", "--json")
    assert (ran.json, "no library at" in ran.err) == ([], True)
    assert run("index", folder, "--library", tmp_path / "new.sqlite").err == ""


@linux_only
def test_an_ascii_locale_garbles_no_class_and_no_csv(tmp_path):
    file = write(tmp_path / "kit/Flûte/é.wav", sound("tone"))
    plain = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    run_process("index", tmp_path / "kit", env=plain)
    assert run_process("labels", "export", env=plain).out.splitlines()[1] == f"{file},Flûte"
