import os
import shutil
import sys

import numpy as np
import pytest

from soundbrowser.errors import Cancelled, UserError
from soundbrowser.library.analysing import analyser
from soundbrowser.library.analysing.windows import LONG_SECONDS
from soundbrowser.library.contents import folders
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.sounds import find_sound, get_sounds
from soundbrowser.library.indexing import walk
from soundbrowser.library.indexing.indexer import IndexReport, index
from soundbrowser.library.indexing.scan import scan
from soundbrowser.library.organising import labels
from soundbrowser.library.searching.queries import query_file
from soundbrowser.library.searching.search_index import build_index
from soundbrowser.library.store.store import Store
from tests.support.folders import sound, write

posix_only = pytest.mark.skipif(
    sys.platform != "linux", reason="Wine, like Windows, has no such names or files"
)


def listed(library, text=""):
    return {each.name: each for each in get_sounds(library, select_ids(library, SoundFilter(text)))}


@pytest.fixture
def analysed(monkeypatch):
    """The names of the files that are handed to workers from now on."""
    names, task = [], analyser.Task
    monkeypatch.setattr(
        analyser,
        "Task",
        lambda path, *rest: names.append(path.rpartition(os.sep)[2]) or task(path, *rest),
    )
    return names


def mark(library, path):
    number = find_sound(library, path).id
    labels.set_class(library, [number], "Mine")
    labels.set_favourite(library, [number], True)


def is_marked(library, path):
    found = find_sound(library, path)
    return (found.label, found.favourite, found.status) == ("Mine", True, "ok")


def test_a_rescan_analyses_only_what_changed(library, folder, analysed):
    assert index(library, [folder]) == IndexReport(added=9)
    analysed.clear()
    assert index(library) == IndexReport(unchanged=9)
    assert analysed == []

    mark(library, folder / "tone/tone_0.wav")
    write(folder / "tone/tone_0.wav", sound("tone", 0, seconds=1))
    write(folder / "new.wav", sound("hiss", 9))
    (folder / "hiss/hiss_0.wav").unlink()
    assert index(library) == IndexReport(added=1, updated=1, missing=1, unchanged=7)
    assert sorted(analysed) == ["new.wav", "tone_0.wav"]
    assert listed(library)["tone_0.wav"].seconds == 1
    assert is_marked(library, folder / "tone/tone_0.wav")
    assert listed(library)["hiss_0.wav"].status == "missing"
    _, result = query_file(library, folder / "hiss/hiss_1.wav", top=20)
    assert "hiss_0.wav" not in [match.sound.name for match in result.matches]


def test_classes_come_from_folders_regardless_of_case(library, tmp_path):
    for number, name in enumerate(
        ["a/Kicks/1.wav", "b/KICKS/2.wav", "a/3.wav", "a/Pack/Hats/4.wav"]
    ):
        write(tmp_path / name, sound("thump", number))
    index(library, [tmp_path / "a", tmp_path / "b"])

    def classes():
        return [each.label for _, each in sorted(listed(library).items())]

    assert classes() == ["Kicks", "Kicks", None, "Hats"]
    folders.set_class_rule(library, folders.all_folders(library)[0], "top")
    assert classes() == ["Kicks", "Kicks", None, "Pack"]


def test_a_moved_file_keeps_its_class_and_favourite_and_is_not_analysed(
    library, folder, tmp_path, analysed
):
    index(library, [folder])
    mark(library, folder / "tone/tone_0.wav")
    analysed.clear()
    (folder / "tone/tone_0.wav").rename(folder / "hiss/renamed.wav")
    shutil.copy(folder / "tone/tone_1.wav", folder / "hiss/copied.wav")  # with a new time
    (folder / "tone/tone_1.wav").unlink()
    assert index(library) == IndexReport(moved=2, unchanged=7)
    assert is_marked(library, folder / "hiss/renamed.wav")
    assert listed(library)["copied.wav"].label == "hiss"

    (tmp_path / "other").mkdir()
    (folder / "hiss/renamed.wav").rename(tmp_path / "other/far.wav")
    assert index(library, [tmp_path / "other"]) == IndexReport(moved=1)
    assert is_marked(library, tmp_path / "other/far.wav")
    assert analysed == []


def test_files_that_swap_names_take_their_marks_along(library, folder):
    first, second = folder / "tone/tone_0.wav", folder / "hiss/hiss_0.wav"
    os.utime(first, (1e9, 1e9))
    index(library, [folder])
    mark(library, first)
    first.rename(folder / "aside")
    second.rename(first)
    (folder / "aside").rename(second)
    assert index(library) == IndexReport(moved=2, unchanged=7)
    assert is_marked(library, second)
    assert find_sound(library, first).label == "tone"

    second.rename(folder / "hiss/hiss_9.wav")
    write(second, sound("hiss", 8))
    assert index(library) == IndexReport(added=1, moved=1, unchanged=8)
    assert is_marked(library, folder / "hiss/hiss_9.wav")
    assert not find_sound(library, second).favourite


@pytest.mark.parametrize("leaves_mount_point", [False, True])
def test_an_unplugged_drive_stays_searchable_and_comes_back(
    library, folder, tmp_path, analysed, leaves_mount_point
):
    index(library, [folder])
    mark(library, folder / "tone/tone_0.wav")
    analysed.clear()
    folder.rename(tmp_path / "away")
    if leaves_mount_point:
        folder.mkdir()
    assert index(library) == IndexReport(missing=9)
    assert {each.status for each in listed(library, "hiss").values()} == {"missing"}
    assert query_file(library, folder / "hiss/hiss_0.wav")[1].label == "hiss"

    if leaves_mount_point:
        folder.rmdir()
    (tmp_path / "away").rename(folder)
    assert index(library) == IndexReport(unchanged=9)
    assert is_marked(library, folder / "tone/tone_0.wav")
    assert analysed == []


def test_a_copy_indexed_while_the_drive_is_away_does_not_rob_it(library, folder, tmp_path):
    index(library, [folder])
    mark(library, folder / "tone/tone_0.wav")
    shutil.copytree(folder, tmp_path / "copy")
    folder.rename(tmp_path / "away")
    index(library, [tmp_path / "copy"])
    (tmp_path / "away").rename(folder)
    index(library)
    assert is_marked(library, folder / "tone/tone_0.wav")
    assert len(select_ids(library)) == 18


def test_a_folder_can_be_relocated(library, folder, tmp_path):
    index(library, [folder])
    mark(library, folder / "tone/tone_0.wav")
    folder.rename(tmp_path / "elsewhere")
    folders.relocate_folder(library, folders.all_folders(library)[0], tmp_path / "elsewhere")
    assert index(library) == IndexReport(unchanged=9)
    assert is_marked(library, tmp_path / "elsewhere/tone/tone_0.wav")


def test_overlapping_folders_hold_each_sound_once(library, folder):
    index(library, [folder / "tone"])
    mark(library, folder / "tone/tone_0.wav")
    assert index(library, [folder]) == IndexReport(added=6, unchanged=3)
    index(library, [folder / "hiss"])
    assert len(select_ids(library)) == 9
    assert is_marked(library, folder / "tone/tone_0.wav")
    assert listed(library)["tone_1.wav"].label == "tone"


def test_a_mistyped_folder_adds_nothing(library, folder):
    with pytest.raises(UserError, match="No such folder"):
        index(library, [folder, folder.parent / "typo"])
    assert folders.all_folders(library) == []


def test_a_cancelled_run_keeps_its_work_and_resumes(library, folder, analysed):
    def stop_after_four(stage, done, total):
        if stage == "Analysing" and done >= 4:
            raise Cancelled

    with pytest.raises(Cancelled):
        index(library, [folder], stop_after_four, jobs=1)
    assert sorted(each.status for each in listed(library).values()) == ["ok"] * 4 + ["pending"] * 5
    analysed.clear()
    assert index(library) == IndexReport(added=5, unchanged=4)
    assert len(analysed) == 5


def test_bad_files_are_problems_and_the_rest_go_on(library, folder, analysed):
    (folder / "empty.wav").touch()
    (folder / "text.mp3").write_text("not a sound at all " * 50)
    (folder / "._tone.wav").write_bytes(b"\0\5\26\7" + bytes(100))
    (folder / "notes.txt").write_text("hello")
    whole = (folder / "hiss/hiss_0.wav").read_bytes()
    (folder / "cut.wav").write_bytes(whole[: len(whole) // 2])
    (folder / "LOUD.WAV").write_bytes(whole)
    (folder / "no extension").write_bytes(whole)
    write(folder / "silent.wav", np.zeros(5000))
    assert index(library, [folder]) == IndexReport(added=13, failed=2)
    problems = get_sounds(library, select_ids(library, SoundFilter(problems=True), order="name"))
    assert [each.name for each in problems] == ["empty.wav", "text.mp3"]
    assert all(each.reason for each in problems)
    analysed.clear()
    assert index(library) == IndexReport(unchanged=13, failed=2)
    assert analysed == []
    _, result = query_file(library, folder / "silent.wav", top=20)
    assert np.isfinite([match.distance for match in result.matches]).all()


@posix_only
def test_links_and_pipes_neither_loop_nor_hang(library, folder, tmp_path):
    os.mkfifo(folder / "pipe.wav")
    (folder / "tone/loop").symlink_to(folder)
    (folder / "up").symlink_to(tmp_path)
    (folder / "again").symlink_to(folder / "hiss")
    (folder / "self.wav").symlink_to(folder / "self.wav")
    (folder / "dangling.wav").symlink_to(tmp_path / "nothing")
    write(tmp_path / "outside/far.wav", sound("tone", 7))
    (folder / "linked").symlink_to(tmp_path / "outside")
    assert index(library, [folder]) == IndexReport(added=10)
    assert find_sound(library, folder / "linked/far.wav").label == "linked"
    assert find_sound(library, folder / "again/hiss_0.wav").label == "hiss"


@posix_only
def test_odd_names_are_kept_and_found_as_text(library, tmp_path):
    names = [
        "🥁 kit",
        'it\'s "so"',
        "100%_",
        "<b>bold",
        "two\nlines",
        "cafe\u0301",
        "Ørn",
        os.fsdecode(b"caf\xe9 latin"),
    ]
    for number, name in enumerate(names):
        write(tmp_path / "odd" / name / f"{name}.wav", sound("tone", number))
    assert index(library, [tmp_path / "odd"]) == IndexReport(added=len(names))
    assert all(os.path.lexists(each.path) for each in listed(library).values())
    for text in ["🥁", "it's", '"so"', "%", "_", "<B>", "lines", "CAFÉ", "orn", "latin"]:
        assert len(listed(library, text)) == 1, text
    assert listed(library, "'; DROP TABLE sounds; --") == {}
    assert index(library) == IndexReport(unchanged=len(names))


def test_sound_folders_are_only_read(library, folder):
    def state():
        return {path: path.stat().st_mtime_ns for path in [folder, *folder.rglob("*")]}

    before = state()
    index(library, [folder])
    query_file(library, folder / "tone/tone_0.wav", features="perc")
    assert state() == before


def test_every_shared_format_is_indexed_with_its_true_length(library, shared_data):
    assert index(library, [shared_data / "formats"]) == IndexReport(added=54)
    for line in (shared_data / "formats/expected.tsv").read_text().splitlines()[1:]:
        name, rate, channels, frames, source = line.split("\t")
        found = find_sound(library, shared_data / "formats" / name)
        assert (found.rate, found.channels) == (int(rate), int(channels)), name
        assert abs(found.frames - int(frames)) <= (2304 if "lossy" in source else 0), name


@posix_only
def test_another_spelling_of_a_folder_or_file_is_the_same_one(library, folder, monkeypatch):
    """As on macOS, where a name opens in any letter case and no link leads to the true one."""
    index(library, [folder])
    other = folder.with_name("SOUNDS")
    other.symlink_to(folder)
    (folder / "tone/TONE_0.WAV").symlink_to("tone_0.wav")
    monkeypatch.setattr(os.path, "realpath", os.path.abspath)
    for spelling in (other, other / "tone"):
        assert folders.add_folder(library, spelling).path == folder
    assert find_sound(library, other / "tone/TONE_0.WAV").name == "tone_0.wav"
    assert find_sound(library, shutil.copy(folder / "tone/tone_0.wav", folder.parent)) is None


def test_a_file_that_returns_to_a_folder_since_merged_gets_its_marks_back(library, folder):
    index(library, [folder / "tone"])
    first = folder / "tone/tone_0.wav"
    mark(library, first)
    moved = first.rename(folder / "tone/moved.wav")
    index(library)
    shutil.copy(moved, first)
    index(library, [folder])
    assert (find_sound(library, first).label, find_sound(library, first).favourite) == ("Mine", 1)


def test_a_library_is_one_library_by_any_path(library):
    with Store(library.path.parent / "cache" / ".." / library.path.name) as again:
        assert again.models_dir == library.models_dir


def test_a_sound_just_too_short_for_windows_leaves_no_gap_in_the_search(library, tmp_path):
    write(tmp_path / "kit/loop.wav", sound("tone", seconds=LONG_SECONDS))
    index(library, [tmp_path / "kit"])
    assert build_index(library, library.feature_set(), accept_gaps=False).revision


def test_choices_made_in_a_later_release_give_way_to_the_defaults(library, folder):
    index(library, [folder])
    library.set_setting("search/features", "to-come")
    library.set_setting("search/method", "to-come")
    method, result = query_file(library, folder / "tone/tone_0.wav")
    assert (library.feature_set().name, method.name, result.label) == ("fused", "nfl", "tone")


def test_a_scan_does_not_open_a_library_that_lies_among_the_sounds(folder, monkeypatch):
    opened = []
    monkeypatch.setattr(walk, "looks_like_sound", opened.append)
    (folder / "unknown").write_text("?")
    with Store(folder / "kit") as library:
        scan(library, [folders.add_folder(library, folder)])
    assert [path for path in opened if ".lock" not in path] == [str(folder / "unknown")]
