import errno
import os
import queue
import shutil
import struct
import sys
import threading
import time
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import psutil
import pytest
from watchdog.events import EventsLostEvent
from watchdog.observers import Observer

from soundbrowser.library.basics import volumes
from soundbrowser.library.basics.volumes import mount_of
from soundbrowser.library.contents.folders import all_folders
from soundbrowser.library.indexing import observers, watching
from soundbrowser.library.indexing.watching import Pace, Watcher
from soundbrowser.library.store.store import Store
from tests.support.listed import listed, put, rescan

QUICK = Pace(look=0.02, settle=0.1)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "sounds"


@pytest.fixture
def library(folder, request):
    with Store(folder.parent / getattr(request, "param", "library.sqlite")) as library:
        listed(library, folder, "dog/a.wav", "dog/b.wav", "top.wav")
        yield library


@pytest.fixture
def watch(library):
    watchers = []

    def start(pace=QUICK):
        due = queue.Queue()
        watchers.append(watcher := Watcher(library, due.put, pace))
        watcher.watch(all_folders(library))
        while not watcher.ready:
            time.sleep(0.01)
        return due

    yield start
    for watcher in watchers:
        watcher.close()


def stays_quiet(due, seconds=0.5):
    time.sleep(seconds)
    return due.empty()


CHANGES = {
    "new": lambda folder: put(folder, "dog/c.wav"),
    "new folder": lambda folder: put(folder, "a/b/c/d.wav"),
    "changed": lambda folder: (folder / "top.wav").write_bytes(b"longer than before"),
    "removed": lambda folder: (folder / "top.wav").unlink(),
    "renamed": lambda folder: (folder / "top.wav").rename(folder / "z.wav"),
    "changed below": lambda folder: (folder / "dog/a.wav").write_bytes(b"longer than before"),
    "removed below": lambda folder: (folder / "dog/a.wav").unlink(),
    "renamed below": lambda folder: (folder / "dog/a.wav").rename(folder / "dog/z.wav"),
    "moved away": lambda folder: (folder / "dog").rename(folder.parent / "dog"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_noticed(watch, folder, change):
    if "below" in change and "WINEPREFIX" in os.environ and sys.platform == "win32":
        pytest.skip("Wine does not watch the subfolders that were there at the start")
    due = watch()
    CHANGES[change](folder)
    assert due.get(timeout=20) == str(folder)


def test_a_folder_that_was_moved_in_is_watched_too(watch, library, folder):
    due = watch()
    put(folder.parent, "pack/deep/x.wav")
    (folder.parent / "pack").rename(folder / "pack")
    due.get(timeout=20)
    rescan(library)
    while not stays_quiet(due):
        due.get()
    put(folder, "pack/deep/y.wav")
    assert due.get(timeout=20) == str(folder)


@pytest.mark.parametrize("library", ["sounds/library.sqlite"], indirect=True)
def test_reading_other_files_and_the_library_itself_start_no_rescan(watch, library, folder):
    due = watch()
    sound = folder / "dog/a.wav"
    sound.read_bytes()
    os.utime(sound, ns=(time.time_ns(), sound.stat().st_mtime_ns))
    put(folder, "dog/a.wav.asd", "notes.txt", "dog/a.unknown", ".git/x.wav")
    library.set_setting("anything", 1)
    library.back_up()
    assert stays_quiet(due)


def test_a_file_that_is_being_written_is_left_until_it_is_done(watch, folder):
    due = watch(Pace(look=0.02, settle=1.0, patience=0.1))
    with (folder / "take.wav").open("wb", buffering=0) as file:
        for _ in range(30):
            file.write(b"x")
            assert stays_quiet(due, 0.05)
    due.get(timeout=20)
    assert stays_quiet(due)


def test_a_drive_that_leaves_and_returns_is_noticed_and_watched_again(watch, folder):
    due = watch()
    away = folder.with_name("away")
    for step in (
        lambda: folder.rename(away),
        lambda: shutil.copytree(away, folder),
        lambda: put(folder, "dog/new.wav"),
    ):
        step()
        assert due.get(timeout=20) == str(folder)
        while not stays_quiet(due, 0.3):
            due.get()


def test_a_folder_that_cannot_be_watched_is_rescanned_now_and_then(watch, folder, monkeypatch):
    def refuse(observer):
        raise OSError(errno.ENOSPC, "inotify watch limit reached")

    monkeypatch.setattr(Observer, "start", refuse)
    due = watch(Pace(look=0.02, unwatched=0.1))
    assert [due.get(timeout=20) for _ in range(2)] == [str(folder)] * 2


@pytest.mark.skipif(sys.platform == "win32", reason="Wine, like Windows, has no mount points")
def test_the_innermost_mount_says_whether_a_folder_is_on_the_network(monkeypatch):
    mounts = {"/": "ext4", "/mnt/nas": "cifs", "/mnt/nas/usb": "fuseblk"}
    table = [SimpleNamespace(mountpoint=at, fstype=kind, opts="rw") for at, kind in mounts.items()]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: table)
    places = ["/mnt/nas/sounds", "/mnt/nas/usb/sounds", "/mnt/nasty"]
    assert [mount_of(Path(place)).on_network for place in places] == [True, False, False]


def test_lost_events_start_a_rescan(watch, folder, monkeypatch):
    started = []
    monkeypatch.setattr(
        watching, "observe", lambda *given: started.append(observers.observe(*given)) or started[0]
    )
    due = watch()
    (emitter,) = started[0].emitters
    emitter.queue_event(EventsLostEvent(str(folder), is_directory=True))
    assert due.get(timeout=20) == str(folder)


class NativeEvent:
    """FSEvents' flags, as watchdog's C extension gives them."""

    def __init__(self, path, inode, flags, number):
        self.path, self.inode = path, inode
        self.must_scan_subdirs, self.is_created = bool(flags & 0x1), bool(flags & 0x100)

    def __getattr__(self, other_flag):
        return False


@pytest.fixture
def fsevents(monkeypatch):
    """Watchdog's real macOS emitter on a stand-in for FSEvents. Lists the streams it opens."""
    streams = []

    class Stream:
        def __init__(self, paths, latency):
            self.paths, self._stopped = paths, threading.Event()
            self.stop = self._stopped.set
            streams.append(self)

        def run(self, callback, started):
            self.send = lambda path, flags: callback([str(path)], [1], [flags], [1])
            started()
            self._stopped.wait()

    extension = SimpleNamespace(Stream=Stream, NativeEvent=NativeEvent)
    monkeypatch.setitem(sys.modules, "_watchdog_fsevents", extension)
    monkeypatch.setattr(observers, "sys", SimpleNamespace(platform="darwin"))
    yield streams
    sys.modules.pop("watchdog.observers.fsevents", None)


def test_on_a_mac_lost_events_start_a_rescan(fsevents, watch, folder):
    due = watch()
    fsevents[0].send(folder, 0x1)
    assert due.get(timeout=20) == str(folder)


def test_on_a_mac_a_folder_is_watched_under_the_disks_spelling(
    fsevents, watch, library, tmp_path, monkeypatch
):
    on_disk, typed = tmp_path / "Ge\u0301ra\u0308usche", tmp_path / "g\xe9r\xe4usche"
    listed(library, on_disk, "a.wav")
    with library.database.writing() as connection:
        connection.execute("DELETE FROM folders WHERE path != ?", [os.fsencode(on_disk)])
        connection.execute("UPDATE folders SET path = ?", [os.fsencode(typed)])
    monkeypatch.setattr(watching, "_drive", lambda folder: (1, 1))  # a Mac opens either spelling
    due = watch()
    assert fsevents[0].paths == [str(on_disk)]
    put(on_disk, "b.wav")
    fsevents[0].send(on_disk / "b.wav", 0x100)
    assert due.get(timeout=20) == str(typed)


@pytest.mark.parametrize(
    ("drive", "removable", "bus", "blocks"),
    [("E:", 0, 7, True), ("E:", 1, 1, True), ("D:", 0, 17, False), ("c:", 1, 7, False)],
    ids=["USB disk", "card", "inner NVMe disk", "system drive"],
)
def test_windows_tells_which_drives_can_be_ejected(monkeypatch, drive, removable, bus, blocks):
    descriptor = struct.pack("<II4B4III", 40, 40, 0, 0, removable, 1, 0, 0, 0, 0, bus, 0)
    monkeypatch.setattr(volumes, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(volumes, "_windows_device", lambda drive: descriptor)
    assert volumes.watching_blocks_ejection(PureWindowsPath(drive, "/Samples")) == blocks


def test_a_drive_that_can_be_ejected_is_rescanned_and_not_held_open(watch, folder, monkeypatch):
    opened = []
    monkeypatch.setattr(watching, "watching_blocks_ejection", lambda folder: True)
    monkeypatch.setattr(watching, "observe", lambda *given: opened.append(given))
    assert watch(Pace(look=0.02, unwatched=0.1)).get(timeout=20) == str(folder)
    assert not opened
