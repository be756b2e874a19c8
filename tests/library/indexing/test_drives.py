"""Drives are folders here, plugged in by renaming, and each holds its number in a file."""

import ctypes
import os
import queue
import shutil
import struct
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from soundbrowser.library.basics import volumes
from soundbrowser.library.contents import folders
from soundbrowser.library.contents.folders import all_folders
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.indexing import drives, indexer, watching
from soundbrowser.library.indexing.indexer import IndexReport, index
from soundbrowser.library.indexing.watching import Pace, Watcher
from soundbrowser.library.organising.labels import set_class
from soundbrowser.library.organising.problems import missing_sounds
from soundbrowser.library.window_tasks import rescan_folders
from soundbrowser.progress import silent
from tests.support.listed import put


@pytest.fixture(autouse=True)
def stand_ins(tmp_path, monkeypatch):
    def mounts():
        points = [Path(tmp_path.anchor), *(each.parent for each in tmp_path.glob("[EF]/.number"))]
        return list(map(volumes.Mount, points))

    def number(mount):
        return (mount.point / ".number").read_text() if mount.point.name else "system"

    for module in (volumes, drives, watching):
        monkeypatch.setattr(module, "mounts", mounts)
    for module in (drives, folders):
        monkeypatch.setattr(module, "volume_id", number)
    monkeypatch.setattr(indexer, "analyse", lambda *given, **options: None)
    monkeypatch.chdir(tmp_path)


def make_drive(point, number, *names):
    put(Path(point, "Samples"), *names)
    Path(point, ".number").write_text(number)


def move(source, target):
    Path(source).rename(target)


def rescan(library, *paths):
    return rescan_folders(library, [str(Path(path).absolute()) for path in paths], silent)


def places(library):
    return [folder.path.parts[-2] for folder in all_folders(library)]


@pytest.fixture(params=["numbered", "format 1"])
def mine(library, request):
    make_drive("E", "mine", "a.wav", "kit/b.wav", "kit/c.wav")
    index(library, ["E/Samples"])
    set_class(library, [find_sound(library, "E/Samples/a.wav").id], "Mine")
    if request.param == "format 1":
        with library.database.writing() as connection:
            connection.execute("UPDATE folders SET volume = NULL, on_volume = NULL")
    return library


def is_whole(library, point):
    missing = missing_sounds(library)
    return find_sound(library, f"{point}/Samples/a.wav").label == "Mine" and not missing.removed


@pytest.mark.parametrize(
    "scan",
    [index, lambda library: index(library, ["F/Samples"]), lambda it: rescan(it, "E/Samples")],
    ids=["all", "by its new path", "by its old path"],
)
def test_a_drive_is_found_under_another_letter(mine, scan):
    move("E", "F")
    assert scan(mine).missing == 0
    assert (places(mine), is_whole(mine, "F")) == (["F"], True)


def test_another_drive_in_its_place_deletes_nothing_and_is_not_indexed(mine):
    move("E", "drawer")
    make_drive("E", "other", "x.wav", "y.wav", "z.wav", "a.wav")
    for _ in range(2):
        assert rescan(mine, "E/Samples") == IndexReport(missing=3)
    assert len(missing_sounds(mine).offline) == 3
    assert "Another drive is in its place" in all_folders(mine)[0].problem
    move("drawer", "F")
    assert index(mine).missing == 0
    assert (is_whole(mine, "F"), all_folders(mine)[0].problem) == (True, None)


def test_two_drives_can_take_turns_at_one_letter_and_swap_letters(mine):
    move("E", "drawer")
    make_drive("E", "other", "x.wav", "y.wav", "z.wav", "a.wav")
    assert index(mine, ["E/Samples"]) == IndexReport(added=4, missing=3)
    assert find_sound(mine, "E/Samples/a.wav").label is None
    move("E", "box")
    move("drawer", "E")
    assert (index(mine).missing, is_whole(mine, "E")) == (4, True)
    move("box", "F")
    assert index(mine).missing == 0
    for source, target in (("E", "hand"), ("F", "E"), ("hand", "F")):
        move(source, target)
    assert (index(mine).missing, is_whole(mine, "F"), places(mine)) == (0, True, ["E", "F"])


def test_an_empty_mount_point_is_not_taken_for_the_drive(mine):
    move("E", "drawer")
    Path("E/Samples").mkdir(parents=True)
    assert index(mine, ["E/Samples"]) == IndexReport(missing=3)
    move("drawer", "F")
    assert (index(mine).missing, places(mine)) == (0, ["F"])


def test_a_rearranged_folder_is_still_its_own(mine):
    move("E/Samples", "E/All")
    Path("E/Samples").mkdir()
    move("E/All", "E/Samples/All")
    assert rescan(mine) == IndexReport(moved=3)


def test_a_backup_is_not_followed_but_a_clone_in_its_place_is_taken(mine):
    index(mine)
    shutil.copytree("E", "F")
    Path("F/.number").write_text("backup")
    move("E", "drawer")
    assert (index(mine).missing, places(mine)) == (3, ["E"])
    move("F", "E")
    assert (rescan(mine).missing, is_whole(mine, "E")) == (0, True)


def test_a_card_with_the_same_names_and_sizes_is_another_card(mine):
    index(mine)
    with mine.database.writing() as connection:
        connection.execute("UPDATE sounds SET content = randomblob(16)")
    Path("E/.number").write_text("next card")
    assert rescan(mine) == IndexReport(missing=3)


def test_the_watcher_notices_a_drive_that_returns_elsewhere(mine):
    move("E", "drawer")
    due = queue.Queue()
    watcher = Watcher(mine, due.put, Pace(look=0.02, settle=0.02))
    watcher.watch(all_folders(mine))
    try:
        due.get(timeout=20)
        time.sleep(0.2)
        assert due.empty()
        move("drawer", "F")
        assert rescan(mine, due.get(timeout=20)).missing == 0
    finally:
        watcher.close()


def test_a_mac_is_asked_for_the_volumes_uuid(monkeypatch):
    def getattrlist(path, wanted, answer, size, options):
        if (path, struct.unpack("=HH5I", wanted)) != (b"T7", (5, 0, 0, 0x80040000, 0, 0, 0)):
            return -1
        answer.raw = (struct.pack("=I", 20) + bytes(range(16)))[: size.value]
        return 0

    monkeypatch.setattr(volumes, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(ctypes, "CDLL", lambda name: SimpleNamespace(getattrlist=getattrlist))
    assert volumes.volume_id(volumes.Mount(Path("T7"))) == bytes(range(16)).hex()
    assert volumes.volume_id(volumes.Mount(Path(os.curdir))) is None
