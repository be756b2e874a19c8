import os
import random
import shutil
import sqlite3
from contextlib import closing

import pytest

import soundbrowser
from soundbrowser.library.basics.locations import default_library
from soundbrowser.library.store.safety.backup import backup_path
from soundbrowser.library.store.store import Store
from tests.support.cli import run
from tests.support.faults import (
    MARKS,
    PAGE,
    ask,
    assert_finishes,
    assert_one_line,
    assert_whole,
    deletes_open_files,
    enlarge,
    mark,
    marks,
    spoil,
    spoil_table,
    start_script,
)
from tests.support.folders import sound, write
from tests.support.listed import rescan

DAMAGE = {
    "header": lambda path: spoil(path, 0, b"\xff" * 100),
    "first page": lambda path: spoil(path, 0, bytes(PAGE)),
    "application id": lambda path: spoil(path, 68, b"oops"),
    "schema format": lambda path: spoil(path, 44, b"oops"),
    "middle": lambda path: spoil_table("sounds"),
    "truncated": lambda path: os.truncate(path, path.stat().st_size // 2 + 5),
    "zero length": lambda path: os.truncate(path, 0),
}


def abandon(library):
    """What a kill leaves: committed, and not backed up."""
    library.database.close()


@pytest.mark.parametrize("large", [False, True], ids=["small", "large"])
@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_library_is_set_aside_and_restored(sounds, home, kind, large):
    if large:
        enlarge()
    DAMAGE[kind](default_library())
    damaged = default_library().read_bytes()
    ran = run("list", "--json")
    assert_one_line(ran.err, "damaged", "set aside", "restored from its backup")
    if ran.status:  # it only showed half-way through the command
        assert large
        ran = run("list", "--json")
    assert len(ran.json) == 12
    (aside,) = home.glob("*.damaged-*")
    assert aside.read_bytes() == damaged
    assert_finishes(sounds, 12)
    assert not list(home.glob("*.partial*"))


def test_a_library_of_any_name_is_backed_up_and_restored(tmp_path):
    path = tmp_path / (
        "100% [a]b=#雷.db" if os.name == "nt" else os.fsdecode(b"100% [a]?b=#\xff.db")
    )
    with Store(path) as library:
        library.set_setting("kept", True)
    DAMAGE["header"](path)
    with Store(path) as library:
        assert library.setting("kept")


def test_the_api_restores_it_too(sounds):
    enlarge()
    spoil_table("sounds")
    with soundbrowser.open_library() as library:
        with pytest.raises(soundbrowser.UserError, match="restored from its backup"):
            library.sounds()
        assert len(library.sounds()) == 12
    assert_whole()


def test_a_label_set_on_an_unnoticed_wreck_is_kept(sounds):
    enlarge()
    spoil_table("ballast")
    ran = run("labels", "set", "Late", sounds / "tone/tone_3.wav", "--json")
    assert ran.json["changed"] == 1
    assert_one_line(ran.err, "restored from its backup")
    assert_whole(MARKS | {"tone_3.wav": ("Late", 0)})


@pytest.mark.parametrize("restored_before", [False, True])
@pytest.mark.parametrize("kind", ["header", "first page", "settings"])
def test_what_a_killed_writer_never_backed_up_is_salvaged(sounds, kind, restored_before):
    if restored_before:  # which lays the file out differently
        DAMAGE["header"](default_library())
        run("list")
    library = Store()
    write(sounds / "new/new.wav", sound("tone", 9))
    rescan(library)
    mark(library, sounds / "new/new.wav", "Fresh")
    mark(library, sounds / "tone/tone_3.wav", "Late", favourite=True)
    abandon(library)
    DAMAGE.get(kind, lambda path: spoil_table(kind))(default_library())
    assert_one_line(run("list").err, "restored from its backup")
    rescan(library)
    library.close()
    assert_whole(MARKS | {"new.wav": ("Fresh", 0), "tone_3.wav": ("Late", 1)})


def test_any_later_run_makes_up_for_a_missed_backup(sounds):
    library = Store()
    mark(library, sounds / "tone/tone_3.wav", favourite=True)
    abandon(library)
    run("list")
    os.truncate(default_library(), 0)
    run("list")
    assert_whole(MARKS | {"tone_3.wav": (None, 1)})


def test_with_its_backup_damaged_too_what_can_be_read_comes_back(sounds, home):
    spoil_table("sounds", backup_path(default_library()))
    spoil_table("settings")
    assert_one_line(run("list").err, "no usable backup")
    assert len(list(home.glob("*.damaged-*"))) == 2
    assert_finishes(sounds, 12)


def test_a_deleted_librarys_backup_is_not_overwritten(sounds, home):
    default_library().unlink()
    assert run("list", "--json").json == []
    (earlier,) = home.glob("*.earlier-*")
    shutil.copyfile(earlier, default_library())
    assert_whole()
    assert ask("PRAGMA journal_mode") == [("wal",)]


@deletes_open_files
def test_no_edit_is_confirmed_once_the_file_has_been_deleted(sounds):
    with Store() as library:
        default_library().unlink()
        with pytest.raises(soundbrowser.UserError, match="deleted"):
            mark(library, sounds / "tone/tone_3.wav", "Into the void")


@pytest.mark.parametrize("kind", ["header", "middle", "zero length"])
def test_a_process_that_has_it_open_carries_on_in_the_restored_library(sounds, kind):
    script = """
        import sys
        from soundbrowser.library.organising.labels import set_class, sounds_at
        from soundbrowser.library.store.store import Store
        with Store() as library:
            print(len(sounds_at(library, sys.argv[1:])), flush=True)
            input()
            set_class(library, sounds_at(library, sys.argv[1:]), "Afterwards")
    """
    other = start_script(script, sounds / "tone/tone_3.wav", stdin=-1)
    assert other.stdout.readline() == "1\n"
    DAMAGE[kind](default_library())
    assert_one_line(run("list").err, "restored from its backup")
    assert other.communicate("\n") == ("", "")
    assert_whole(MARKS | {"tone_3.wav": ("Afterwards", 0)})
    assert marks(backup_path(default_library())) == marks()


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.on_request) for n in range(4, 300))]
)
def test_garbage_anywhere_never_costs_a_label(sounds, seed):
    chance, path = random.Random(seed), default_library()
    spoil(path, chance.randrange(path.stat().st_size // 512) * 512, chance.randbytes(512))
    first = run("list")
    assert first.status == 0 or "Try again" in first.err
    assert_finishes(sounds, 12)


@pytest.mark.parametrize("in_wal", [False, True])
def test_a_newer_library_is_refused_with_its_bytes_untouched(sounds, home, in_wal):
    path = default_library()
    leave = "os._exit(0)" if in_wal else "connection.close()"
    script = f"""
        import os, sqlite3, sys
        connection = sqlite3.connect(sys.argv[1])
        connection.execute("PRAGMA user_version = 99")
        {leave}
    """
    start_script(script, path).communicate()

    def files():
        return {each.name: each.read_bytes() for each in home.glob("*.*") if "shm" not in each.name}

    before = files()
    assert ("library.sqlite-wal" in before) == in_wal
    ran = run("index", sounds)
    assert ran.status == 1
    assert_one_line(ran.err, "newer Sound Browser")
    assert files() == before


@pytest.mark.parametrize("kind", ["text", "database"])
def test_some_other_file_is_left_alone(tmp_path, kind):
    path = tmp_path / "notes"
    if kind == "text":
        path.write_text("Buy more cables.\n" * 100)
    else:
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("CREATE TABLE cables (length)")
    shutil.copyfile(path, tmp_path / "notes.backup")
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    assert_one_line(run("list", "--library", path).err, "not a Sound Browser library")
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before


def test_no_edit_is_made_once_a_newer_release_has_migrated_the_open_library(sounds):
    with Store() as library:
        ask("PRAGMA user_version = 99")
        with pytest.raises(soundbrowser.UserError, match="newer Sound Browser"):
            mark(library, sounds / "tone/tone_1.wav", "Late")
    assert marks() == MARKS
