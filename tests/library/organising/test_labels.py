import sqlite3

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.errors import UserError
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.folders import all_folders, set_class_rule
from soundbrowser.library.contents.summary import summarise
from soundbrowser.library.organising import edits, problems, saved_searches
from soundbrowser.library.organising.labels import (
    rename_classes,
    set_class,
    set_favourite,
    use_folder_class,
)
from soundbrowser.library.store.classes import find_class
from soundbrowser.library.store.store import Store
from tests.support.listed import ids, invented, labels, listed, put, rescan

AT_FIRST = {"dog/a.wav": "dog", "dog/b.wav": "dog", "cat/c.wav": "cat", "loose.wav": None}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "sounds"


@pytest.fixture
def library(folder):
    with Store() as library:
        listed(library, folder, *AT_FIRST)
        yield library


def number(library, name):
    return find_class(library.database.connection, name)


def rename(library, old, new):
    return rename_classes(library, [number(library, name) for name in old.split()], new)


def test_what_the_user_set_survives_a_rescan_a_move_and_another_rule(library, folder):
    set_class(library, ids(library, folder, "dog/a.wav"), " Wolf ")
    set_class(library, ids(library, folder, "dog/b.wav"), "")
    set_favourite(library, ids(library, folder, "dog/a.wav"), True)
    (folder / "dog/a.wav").rename(folder / "cat/a.wav")
    rescan(library)
    set_class_rule(library, all_folders(library)[0], "top")
    assert labels(library, folder) == {
        "cat/a.wav": "Wolf",
        "dog/b.wav": None,
        "cat/c.wav": "cat",
        "loose.wav": None,
    }
    favourites = select_ids(library, SoundFilter(favourites=True))
    assert favourites.tolist() == ids(library, folder, "cat/a.wav")
    assert use_folder_class(library, select_ids(library)).sounds == 2
    assert list(labels(library, folder).values()).count("cat") == 2


def test_a_label_joins_its_class_in_any_case_but_an_abandoned_spelling_is_forgotten(
    library, folder
):
    loose = ids(library, folder, "loose.wav")
    for typed, expected in [("DOG", "dog"), ("bIRD", "bIRD"), ("cat", "cat"), ("Bird", "Bird")]:
        set_class(library, loose, typed)
        assert labels(library, folder)["loose.wav"] == expected


@pytest.mark.parametrize("name", ["Dog", "Hound", "cat", "'); DROP TABLE sounds; --"])
def test_later_files_in_a_renamed_class_s_folder_follow_it_and_its_undo(library, folder, name):
    edit = rename(library, "dog", name)
    put(folder, "dog/new.wav", "more/DOG/other.wav")
    rescan(library)
    dogs = ["dog/a.wav", "dog/new.wav", "more/DOG/other.wav"]
    assert edit.sounds == 2
    assert {labels(library, folder)[path] for path in dogs} == {name}
    edits.undo(library, edit)
    assert {labels(library, folder)[path] for path in dogs} == {"dog"}
    assert labels(library, folder)["cat/c.wav"] == "cat"


def test_a_rename_keeps_the_class_s_id_and_is_found_by_its_new_name(library):
    before, revision = number(library, "dog"), library.revision("classes")
    rename(library, "dog", "Köter")
    assert number(library, "köter") == before
    assert len(select_ids(library, SoundFilter("koter"))) == 2
    assert library.revision("classes") != revision


def test_two_classes_can_trade_names(library, folder):
    for old, new in [("dog", "x"), ("cat", "dog"), ("x", "cat")]:
        rename(library, old, new)
    put(folder, "dog/new.wav", "cat/new.wav", "x/new.wav")
    rescan(library)
    found = labels(library, folder)
    assert [found[f"{name}/new.wav"] for name in ("dog", "cat", "x")] == ["cat", "dog", "x"]


def test_a_merge_takes_set_classes_and_saved_searches_along(library, folder):
    set_class(library, ids(library, folder, "loose.wav"), "cat")
    saved_searches.save_search(library, "Cats", SoundFilter(class_id=number(library, "cat")))
    edit = rename(library, "dog cat", "Pets")
    assert set(labels(library, folder).values()) == {"Pets"}
    assert len(select_ids(library, SoundFilter(**summarise(library).saved_searches["Cats"]))) == 4
    edits.undo(library, edit)
    assert labels(library, folder) == {**AT_FIRST, "loose.wav": "cat"}
    assert len(select_ids(library, SoundFilter(**summarise(library).saved_searches["Cats"]))) == 2


def test_undo_brings_back_the_spelling_of_a_class_that_was_merged_away(library, folder):
    done = [rename(library, "dog", "cat"), rename(library, "cat", "DOG")]
    for edit in reversed(done):
        edits.undo(library, edit)
    assert labels(library, folder) == AT_FIRST


def test_undo_leaves_what_another_program_set_since(library, folder):
    edit = set_class(library, select_ids(library), "all")
    with Store() as other:
        set_class(other, ids(other, folder, "dog/a.wav"), "theirs")
    edits.undo(library, edit)
    assert labels(library, folder) == {**AT_FIRST, "dog/a.wav": "theirs"}


def test_undoing_a_rename_never_merges_with_a_newer_class(library, folder):
    edit = rename(library, "dog", "hound")
    set_class(library, ids(library, folder, "loose.wav"), "dog")
    before = labels(library, folder)
    with pytest.raises(UserError, match="now another class"):
        edits.undo(library, edit)
    assert labels(library, folder) == before


@pytest.mark.parametrize(("name", "cause"), [(" ", "needs a name"), ("x" * 256, "255")])
def test_a_bad_name_is_refused(library, folder, name, cause):
    with pytest.raises(UserError, match=cause):
        rename(library, "dog", name)
    assert labels(library, folder) == AT_FIRST


def test_an_edit_that_fails_halfway_changes_nothing(library, folder):
    library.database.execute(
        """CREATE TEMP TRIGGER fault BEFORE UPDATE ON sounds WHEN old.directory = 'dog'
        BEGIN SELECT RAISE(FAIL, 'fault'); END"""
    )
    with pytest.raises(sqlite3.Error):
        set_class(library, select_ids(library), "all")
    assert labels(library, folder) == AT_FIRST


NAMES = st.sampled_from(["dog", "Dog", "cat", "new", "NEW", "other"])
SOME = st.sets(st.integers(1, 4), min_size=1)
ACTIONS = st.one_of(
    st.tuples(st.just(set_class), SOME, NAMES | st.just("")),
    st.tuples(st.just(use_folder_class), SOME),
    st.tuples(st.just(set_favourite), SOME, st.booleans()),
    st.tuples(
        st.just(rename_classes), st.permutations([1, 2]) | st.just([1]) | st.just([2]), NAMES
    ),
)


def test_any_run_of_edits_can_be_undone_and_redone(library, folder):
    def state():
        return labels(library, folder), select_ids(library, SoundFilter(favourites=True)).tolist()

    @given(st.lists(ACTIONS, min_size=4, max_size=12))
    def check(actions):
        states, done = [state()], []
        for action, *arguments in actions:
            done.append(action(library, *arguments))
            states.append(state())
        for redo in (True, False):
            for edit, expected in zip(done[::-1], states[-2::-1], strict=True):
                edits.undo(library, edit)
                assert state() == expected
            for edit, expected in zip(done, states[1:], strict=True) if redo else ():
                edits.apply(library, edit)
                assert state() == expected

    check()


def test_more_sounds_than_sql_takes_parameters(library, tmp_path):
    invented(library, tmp_path / "large", [f"{n % 7}/{n}.wav" for n in range(40_000)])
    edit = set_class(library, select_ids(library), "all")
    assert [(each.name, each.count) for each in summarise(library).classes] == [("all", 40_004)]
    edits.undo(library, edit)
    assert len(summarise(library).classes) == 9


def test_saved_searches_are_saved_renamed_deleted_and_restored(library):
    saved_searches.save_search(library, " Short ", SoundFilter("kick", longest=0.5))
    saved_searches.save_search(library, "All", SoundFilter())
    with pytest.raises(UserError, match="already"):
        saved_searches.rename_search(library, "Short", "All")
    saved_searches.rename_search(library, "Short", "Kicks")
    edit = saved_searches.delete_search(library, "Kicks")
    assert list(summarise(library).saved_searches) == ["All"]
    edits.undo(library, edit)
    restored = SoundFilter(**summarise(library).saved_searches["Kicks"])
    assert restored == SoundFilter("kick", longest=0.5)


def test_only_sounds_that_are_still_missing_are_forgotten(library, folder):
    gone = ids(library, folder, "dog/a.wav")
    (folder / "dog/a.wav").unlink()
    rescan(library)
    assert problems.missing_sounds(library) == problems.Missing(removed=gone, offline=[])
    assert problems.forget_missing(library, select_ids(library)) == 1
    assert set(labels(library, folder)) == AT_FIRST.keys() - {"dog/a.wav"}
