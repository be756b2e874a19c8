import sqlite3
from contextlib import closing

import numpy as np
import pytest

from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.indexing import indexer
from soundbrowser.library.organising import labels
from soundbrowser.library.searching import roll
from soundbrowser.library.searching.roll import roll_call
from tests.support.folders import sound, write


@pytest.fixture
def first(library, folder):
    indexer.index(library, [folder], jobs=1)
    return roll_call(library)


def assert_is_current(library, earlier):
    for patched, whole in zip(roll_call(library, earlier), roll_call(library), strict=True):
        np.testing.assert_array_equal(patched, whole)


def test_only_the_sounds_that_changed_are_read(library, folder, first, monkeypatch):
    write(folder / "tone/new.wav", sound("tone", 7))
    write(folder / "hiss/hiss_0.wav", sound("thump", 8))
    (folder / "tone/tone_0.wav").unlink()
    indexer.index(library, [folder], jobs=1)
    labels.set_class(library, first.ids[4:5], "Other")
    assert_is_current(library, first)

    read, counts = roll._read, []
    monkeypatch.setattr(roll, "_read", lambda *a: counts.append(len(read(*a)[0])) or read(*a))
    roll_call(library, roll_call(library, first))
    assert counts == [3, 0]


def test_a_removed_folder_leaves_it(library, first):
    with library.database.writing() as connection:
        connection.execute("DELETE FROM folders")
    assert not len(roll_call(library, first).ids)


def test_the_journal_stays_short_and_what_it_lost_is_still_noticed(library, first):
    labels.set_class(library, first.ids[:1], "Early")
    with library.database.writing() as connection:
        for _ in range(6000):
            connection.execute("UPDATE sounds SET absence = 0 WHERE id = ?", (int(first.ids[-1]),))
    assert library.database.value("SELECT count(*) FROM journal") == 5000
    assert_is_current(library, first)


def test_a_library_that_was_put_back_and_edited_anew_is_read_whole(library, first):
    with closing(sqlite3.connect(":memory:")) as backup:
        library.database.connection.backup(backup)
        labels.set_class(library, select_ids(library)[:1], "Lost")
        lost = roll_call(library, first)
        backup.backup(library.database.connection)
    labels.set_class(library, select_ids(library)[1:4], "Kept")
    assert_is_current(library, lost)
