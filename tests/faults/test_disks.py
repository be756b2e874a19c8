"""Full disks, refused permissions, and folders and files that change under a scan."""

import os
import resource
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import pytest

from soundbrowser.library.analysing import analysis
from soundbrowser.library.basics.locations import default_library
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.store.safety.backup import backup_path
from soundbrowser.library.store.store import Store
from tests.support.cli import COMMAND, Ran, run, run_process
from tests.support.faults import (
    MARKS,
    ask,
    assert_finishes,
    assert_one_line,
    assert_whole,
    mark,
    marks,
    spoil,
)
from tests.support.folders import sound, write


@pytest.fixture
def fill(sounds, home, tmp_path, monkeypatch):
    """Moves the home to a small disk. `fill(n)` leaves n kB free on it, `fill(None)` plenty."""
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", disk]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("this user may not mount a small disk")

    def leave(kilobytes):
        (disk / "filler").write_bytes(b"")
        if kilobytes is not None:
            (disk / "filler").write_bytes(bytes(shutil.disk_usage(disk).free - 1024 * kilobytes))

    try:
        monkeypatch.setenv("SOUNDBROWSER_HOME", str(shutil.copytree(home, disk / "home")))
        yield leave
    finally:
        subprocess.run(["umount", "--lazy", disk], check=True)


def only_on_request(values):
    return [pytest.param(value, marks=pytest.mark.on_request) for value in values]


@pytest.mark.parametrize("free", [0, 160, *only_on_request([44, *range(8, 600, 24)])])
def test_the_disk_fills_up_during_indexing(sounds, fill, free):
    for number in range(4):
        write(sounds / f"new/{number}.wav", sound("hiss", 10 + number))
    fill(free)
    ran = run("index", "--jobs", 1)
    if ran.err or free < 200:
        assert_one_line(ran.err, "full")
    fill(None)
    assert_whole()
    assert_finishes(sounds, 16)


def test_the_disk_fills_up_at_each_stage_of_labelling_and_searching(sounds, fill):
    expected, outcomes = dict(MARKS), set()
    for free in range(0, 200, 8):
        fill(free)
        ran = run("labels", "set", f"At {free}", sounds / "tone/tone_3.wav")
        searched = run("query", sounds / "tone/tone_3.wav")
        fill(None)
        outcomes.add((ran.status, bool(ran.err)))
        for text in filter(None, [ran.err, searched.err]):
            assert_one_line(text, "full")
        if ran.status == 0:
            expected["tone_3.wav"] = (f"At {free}", 0)
        assert_whole(expected)
        assert marks(backup_path(default_library())) == expected
    assert outcomes == {(1, True), (0, True), (0, False)}  # refused, not backed up, done


def test_a_restore_that_finds_the_disk_full_is_finished_later(sounds, fill):
    spoil(default_library(), 0, b"\xff" * 100)
    for free in range(0, 1000, 40):
        fill(free)
        ran = run("list")
        if "restored" in ran.err:
            break
        assert_one_line(ran.err, "full")
    assert 0 < free < 960
    fill(None)
    assert_whole()
    assert not list(default_library().parent.glob("*.partial*"))


def test_a_limit_on_file_size(sounds):
    """A full disk that any user can stage."""
    write(sounds / "new/new.wav", sound("hiss", 10))
    limit = (40_000, 40_000)
    ran = run_process("index", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit))
    assert ran.status == 1
    assert_one_line(ran.err, "full")
    assert_finishes(sounds, 13)


def run_unprivileged(*arguments):
    """Root would pass over permissions."""
    drop = ["setpriv", "--bounding-set", "-dac_override,-dac_read_search"] * (os.geteuid() == 0)
    if drop and (not shutil.which("setpriv") or subprocess.call([*drop, "true"])):
        pytest.skip("root cannot give up its privileges here")
    command = [*drop, *COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    return Ran(done.returncode, done.stdout, done.stderr)


@contextmanager
def read_only(top):
    modes = {path: path.stat().st_mode for path in [top, *top.rglob("*")]}
    for path, mode in modes.items():
        path.chmod(mode & ~0o222)
    try:
        yield
    finally:
        for path, mode in modes.items():
            path.chmod(mode)


@pytest.mark.parametrize("part", ["file", "home", "home, with a new cache"])
def test_a_read_only_library_is_listed_and_searched(sounds, home, tmp_path, monkeypatch, part):
    tone, library = sounds / "tone/tone_1.wav", default_library()
    expected = run("query", tone, "--json").json
    before = library.read_bytes(), sorted(home.iterdir())
    with read_only(library if part == "file" else home), monkeypatch.context() as patch:
        if part == "home, with a new cache":
            patch.setenv("SOUNDBROWSER_HOME", str(tmp_path / "new"))
        found = run_unprivileged("query", tone, "--json", "--library", library)
        listed = run_unprivileged("list", "--json", "--library", library)
        refused = run_unprivileged("labels", "set", "New", tone, "--library", library)
    assert (found.json, len(listed.json), found.err + listed.err) == (expected, 12, "")
    assert refused.status == 1
    assert_one_line(refused.err, "read-only")
    assert (library.read_bytes(), sorted(home.iterdir())) == before


def test_a_read_only_library_of_format_1_is_searched_and_left_as_it_is(tmp_path):
    copy = Path(shutil.copy(Path(__file__).parents[1] / "fixtures" / "library-1.sqlite", tmp_path))
    copy.chmod(0o444)
    before = copy.read_bytes()
    (loop,) = run_unprivileged("list", "key:8A", "bpm:120", "--json", "--library", copy).json
    assert (loop["label"], loop["sources"]["tempo"]) == ("Kick", "name")
    assert (copy.read_bytes(), list(tmp_path.iterdir())) == (before, [copy])


def test_a_read_only_library_shows_what_its_owner_has_just_written(sounds, home):
    with Store() as library:
        mark(library, sounds / "tone/tone_1.wav", "Fresh")
        with read_only(home):
            assert len(run_unprivileged("list", "Fresh", "--json").json) == 1


@pytest.mark.parametrize("part", ["home", "cache", "new home"])
def test_a_read_only_home(sounds, home, monkeypatch, part):
    with read_only(home / "cache" if part == "cache" else home), monkeypatch.context() as patch:
        if part == "new home":
            patch.setenv("SOUNDBROWSER_HOME", str(home / "new"))
        ran = run_unprivileged("index", sounds)
    assert ran.status == 1
    assert_one_line(ran.err, "read-only", "SOUNDBROWSER_HOME")
    assert_finishes(sounds, 12)


def test_unreadable_folders_and_files_are_named_and_keep_their_marks(sounds):
    locked = [sounds / "hiss", write(sounds / "tone/locked.wav", sound("tone", 9))]
    for path in locked:
        path.chmod(0)
    ran = run_unprivileged("index", "--json")
    for path in locked:
        path.chmod(0o700)
    assert (ran.json["missing"], ran.json["failed"], ran.json["unchanged"]) == (4, 1, 8)
    for line, path in zip(ran.err.splitlines(), locked, strict=True):
        assert_one_line(line, str(path), "Permission denied")
    assert_finishes(sounds, 13)


@pytest.mark.parametrize("stage", ["Listing files", "Analysing"])
def test_a_folder_that_vanishes_mid_scan_is_offline_and_comes_back(sounds, caplog, stage):
    write(sounds / "new/new.wav", sound("hiss", 10))
    away = sounds.with_name("away")

    def unplug(now, done, total):
        if now == stage and sounds.exists():
            sounds.rename(away)

    with Store() as library:
        assert index(library, progress=unplug, jobs=1).failed == 0
    assert len(caplog.messages) <= 1
    assert ask("SELECT count(*) FROM sounds WHERE absence = 1") == [(0,)]  # none taken for deleted
    assert_whole()
    away.rename(sounds)
    assert_finishes(sounds, 13)


def test_a_file_that_is_still_being_written_is_picked_up_when_it_is_done(sounds, sabotage):
    take = write(sounds / "new/take.wav", sound("hiss", 10, seconds=2))
    whole = take.read_bytes()
    take.write_bytes(whole[:20_000])
    # The recorder writes on just as the decoder opens the file.
    grow = f"open({str(take)!r}, 'ab').write(bytes(1000))"
    (sabotage / "sitecustomize.py").write_text(
        f"import sys\nsys.addaudithook(lambda event, arguments: event == 'open' "
        f"and arguments[:2] == ({str(take)!r}, None) and {grow})"
    )
    assert_one_line(run("index").err, "take.wav", "still being written")
    (sabotage / "sitecustomize.py").unlink()
    take.write_bytes(whole)
    assert_finishes(sounds, 13)
    assert [each["frames"] for each in run("list", "take.wav", "--json").json] == [44100]


def test_a_half_written_header_is_not_taken_for_a_bad_file(tmp_path):
    take = tmp_path / "take.wav"
    take.write_bytes(b"RIFF")
    reports = iter([lambda: take.write_bytes(b"RIFF1234")])
    task = analysis.Task(str(take), ("fused",), False, None)
    failure = analysis.analyse_file(task, lambda *_: next(reports, str)())
    assert (failure.reason, failure.lasting) == ("The file is still being written.", False)
