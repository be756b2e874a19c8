"""The window under faults. `open_window` checks that no thread, process or logged error is left."""

import os
import random
import shutil
import signal

import psutil
import pytest

from soundbrowser.gui.tools import safekeeping
from soundbrowser.library.analysing.pictures import thumbnails
from soundbrowser.library.basics.locations import default_library
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.organising.labels import set_class, sounds_at
from soundbrowser.library.store.safety.backup import backup_path
from tests.gui.conftest import open_window, prepared  # noqa: F401
from tests.support.cli import COMMAND, run, run_process
from tests.support.faults import (
    KILL,
    MARKS,
    PATIENCE,
    ask,
    assert_all_end,
    assert_whole,
    deletes_open_files,
    enlarge,
    heed_ctrl_c,
    marks,
    needs_signals,
    spoil,
    spoil_table,
    start,
    wait_for,
)
from tests.support.folders import sound, write
from tests.support.organising import answer
from tests.support.window import PATIENCE_MS, click_sound, press, settle

# ruff: noqa: F811


@pytest.fixture
def until(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)


def label(window, path, name):
    """The list gets an entry once the window has confirmed it."""
    done = []
    window.session.catalogue.edit(
        lambda library: set_class(library, sounds_at(library, [str(path)]), name), done.append
    )
    return done


def class_names(window):
    return {each.name for each in window.session.catalogue.summary.classes}


def hanging(sabotage):
    return [psutil.Process(int(file.name[8:])) for file in sabotage.glob("hanging-*")]


def test_two_windows_and_the_command_line_share_one_library(sounds, open_window, qtbot, until):
    windows = [open_window(wait=False), open_window(wait=False)]
    write(sounds / "new/new.wav", sound("hiss", 9))
    command = start([*COMMAND, "index", "--jobs", 1])
    for number, window in enumerate(windows, 1):
        label(window, sounds / f"tone/tone_{number}.wav", f"Window {number}")
    assert not run_process("labels", "set", "Command", sounds / "tone/tone_3.wav").err
    assert command.communicate()[1] == ""
    for window in windows:
        wanted = {"Window 1", "Window 2", "Command", "new"}
        until(lambda window=window, wanted=wanted: wanted <= class_names(window))
        settle(qtbot, window)
        assert len(window.session.index_loader.index.ids) == 13
        assert "failure" not in window.banners.shown
    names = ["Window 1", "Window 2", "Command"]
    expected = MARKS | {f"tone_{n}.wav": (name, 0) for n, name in enumerate(names, 1)}
    until(lambda: marks(backup_path(default_library())) == expected)  # with both still open
    for window in windows:
        window.close()
    assert_whole(expected)


def empty(path):
    assert os.spawnlp(os.P_WAIT, "truncate", "truncate", "-s0", str(path)) == 0


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda: spoil(default_library(), 0, b"\xff" * 100), id="header"),
        pytest.param(lambda: spoil_table("sounds"), id="middle", marks=pytest.mark.on_request),
        pytest.param(lambda: empty(default_library()), id="zero", marks=pytest.mark.on_request),
    ],
)
def test_a_library_damaged_under_the_window_is_restored(sounds, open_window, qtbot, until, damage):
    window = open_window()
    first = label(window, sounds / "tone/tone_1.wav", "Before")
    until(lambda: first and marks(backup_path(default_library())) != MARKS)
    settle(qtbot, window)
    run_process("list")
    damage()
    during = label(window, sounds / "tone/tone_2.wav", "During")
    window.session.indexing.rescan()
    until(lambda: "restored" in window.banners.shown)
    after = label(window, sounds / "tone/tone_3.wav", "After")
    until(lambda: after and "After" in class_names(window))
    settle(qtbot, window)
    assert "failure" not in window.banners.shown
    window.close()
    expected = MARKS | {"tone_1.wav": ("Before", 0), "tone_3.wav": ("After", 0)}
    assert_whole(expected | ({"tone_2.wav": ("During", 0)} if during else {}))


@pytest.mark.parametrize(
    "table", ["renamed_folders", pytest.param("sounds", marks=pytest.mark.on_request)]
)
def test_the_window_restores_a_large_library(sounds, open_window, qtbot, until, monkeypatch, table):
    monkeypatch.setattr(safekeeping, "_PAUSE_SECONDS", 0)
    enlarge()
    spoil_table(table)
    window = open_window(wait=False)
    until(lambda: "restored" in window.banners.shown)
    settle(qtbot, window)
    assert len(window.session.catalogue.ids) == 12
    assert "failure" not in window.banners.shown
    window.close()
    assert_whole()


@pytest.mark.on_request
def test_damage_under_the_sound_that_the_window_reopens_on(sounds, open_window):
    window = open_window()
    click_sound(window, "tone_1.wav")
    window.close()
    enlarge()
    spoil_table("sounds")
    process = start(COMMAND)
    wait_for(lambda: ask("SELECT * FROM settings WHERE key = 'restored'"))
    process.terminate()
    assert "Traceback" not in process.communicate(timeout=PATIENCE)[1]
    assert_whole()


@deletes_open_files
def test_the_cache_folder_is_deleted_while_the_window_is_open(
    sounds, home, open_window, qtbot, until
):
    window = open_window()
    session = window.session
    click_sound(window, "tone_1.wav")
    until(lambda: session.query_runner.result)
    shutil.rmtree(home / "cache")
    click_sound(window, "hiss_2.wav")
    listed = get_sounds(session.library, session.catalogue.ids)
    until(lambda: len(thumbnails(session.library, listed)) == 12)
    until(lambda: list(home.glob("cache/libraries/*/fused.index.npz")))
    settle(qtbot, window)
    assert session.query_runner.result.label == "hiss"
    assert len(session.index_loader.index.ids) == 12
    assert "failure" not in window.banners.shown


def test_a_damaged_settings_file_is_passed_over(sounds, home, open_window, qtbot):
    window = open_window()
    click_sound(window, "tone_1.wav")
    window.close()
    whole, chance = (home / "window.ini").read_bytes(), random.Random(0)
    for spoiled in (
        chance.randbytes(3000),
        bytes(byte ^ 2 if chance.random() < 0.01 else byte for byte in whole),
        whole.replace(b"null", b"[[]]"),
    ):
        (home / "window.ini").write_bytes(spoiled)
        window = open_window(wait=False)
        window.session.indexing.job.cancel()
        settle(qtbot, window)
        assert len(window.session.catalogue.ids) == 12
        window.close()


def trigger(name):
    return lambda window: window.session.actions[name].trigger()


def compare(window):
    window.show_view("compare")
    window.session.actions["compare.run"].trigger()


JOBS = {
    "indexing": lambda window: window.session.indexing.rescan(),
    "search": lambda window: window.session.index_loader.use("sbsc"),
    "map": lambda window: window.show_view("map"),
    "compare": compare,
    "features": lambda window: window.show_view("features"),
    "codebook": lambda window: window.show_view("codebook"),
    "duplicates": trigger("duplicates"),
    "suggestions": trigger("suggestions"),
    "percussion": lambda window: window.session.catalogue.narrow(least_percussive=0.5),
}


@pytest.mark.parametrize(
    "names",
    [
        # Indexing comes last, because the others would wait for it.
        pytest.param(["map", "duplicates", "indexing"], id="several"),
        *(pytest.param([name], id=name, marks=pytest.mark.on_request) for name in JOBS),
    ],
)
def test_closing_in_the_middle_of_jobs(sounds, sabotage, open_window, until, names):
    assert run("labels", "set", "", sounds / "tone/tone_3.wav").status == 0  # one to suggest for
    window = open_window()
    (sabotage / "stall").touch()
    for count, name in enumerate(names, 1):
        JOBS[name](window)
        until(lambda count=count: len(list(sabotage.glob("hanging-*"))) >= count)
    assert window.session.background.running_jobs
    stuck = hanging(sabotage)
    window.close()  # they would hang for far longer than a test may take
    assert_all_end(stuck)
    assert_whole()


@needs_signals
@pytest.mark.parametrize(
    "stop",
    [
        pytest.param(KILL, id="kill"),
        pytest.param(signal.SIGINT, id="ctrl-c", marks=pytest.mark.on_request),
        pytest.param(signal.SIGTERM, id="terminate", marks=pytest.mark.on_request),
    ],
)
def test_no_job_or_worker_outlives_the_window(sounds, sabotage, open_window, stop):
    stuck = write(sounds / "new/hangs.wav", sound("hiss", 9))
    process = start(COMMAND, start_new_session=True, preexec_fn=heed_ctrl_c)
    (worker,) = wait_for(lambda: hanging(sabotage))
    assert worker.parent().ppid() == process.pid
    family = process.children(recursive=True)
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    _, err = process.communicate(timeout=PATIENCE)
    assert_all_end(family)
    assert "Traceback" not in err
    assert process.returncode == (-stop if stop == KILL else 0)
    stuck.unlink()
    assert_whole()


def test_a_thousand_presses_of_play_and_stop_and_a_click_on_a_deadly_file(
    sounds, sabotage, open_window, qtbot, until
):
    write(sounds / "new/crashes.wav", sound("hiss", 9))
    window = open_window()
    session, told = window.session, []
    session.notified.connect(told.append)
    click_sound(window, "crashes.wav")
    assert session.shown is None
    assert "crashed" in told[-1]

    click_sound(window, "tone_1.wav")
    settle(qtbot, window)
    me, chance, starts = psutil.Process(), random.Random(0), 0
    handles = getattr(me, "num_fds", int)  # Windows counts its locks among them
    before = handles(), me.num_threads()
    for _ in range(1000):
        press(window, chance.choice(["Space", "Space", "Esc"]))
        starts += session.playback.playing
    press(window, "Esc")
    assert starts > 100
    assert not session.playback.playing
    assert session.playback.player.problem is None
    until(lambda: handles() <= before[0] + 4 and me.num_threads() <= before[1] + 4)


def test_a_deadly_file_from_outside_the_library_is_refused_and_the_next_one_is_searched(
    sounds, sabotage, open_window, qtbot, tmp_path
):
    window = open_window()
    session, told = window.session, []
    session.notified.connect(told.append)
    press(window, "Ctrl+Shift+O")
    answer(qtbot, window, write(tmp_path / "crashes.wav", sound("hiss", 9)))
    assert (session.shown, session.playback.path, session.query_runner.query) == (None, None, None)
    assert "crashed" in told[-1]

    press(window, "Ctrl+Shift+O")
    answer(qtbot, window, write(tmp_path / "harmless.wav", sound("thump", 9)))
    assert session.query_runner.result.matches[0].sound.name.startswith("thump")


def test_damage_deep_in_a_file_ends_a_worker_and_not_the_window(
    sounds, sabotage, open_window, qtbot, until, tmp_path
):
    window = open_window()
    session = window.session
    press(window, "Ctrl+Shift+O")
    answer(qtbot, window, write(tmp_path / "crashes-later.wav", sound("hiss", 9, seconds=30)))
    until(lambda: "crashed" in (session.playback.player.problem or ""))
    assert session.query_runner.result is None
    assert window.view("browse").detail.timeline.whole is None

    click_sound(window, "tone_1.wav")
    settle(qtbot, window)
    assert session.query_runner.result.matches[0].sound.name.startswith("tone")


def test_edits_last_after_something_in_the_window_has_opened_the_librarys_files(
    sounds, open_window, qtbot, until
):
    window = open_window()
    label(window, sounds / "tone/tone_2.wav", "Before")
    settle(qtbot, window)
    for file in default_library().parent.glob("library.sqlite*"):
        file.read_bytes()  # as a file dialog does, which costs the process its locks on them
    assert not run_process("labels", "set", "Command", sounds / "tone/tone_1.wav").err
    done = label(window, sounds / "tone/tone_2.wav", "Window")
    until(lambda: done or "failure" in window.banners.shown)
    assert {"Command", "Window"} <= {each["label"] for each in run_process("list", "--json").json}
    settle(qtbot, window)
    window.close()
    assert_whole(MARKS | {"tone_1.wav": ("Command", 0), "tone_2.wav": ("Window", 0)})
