import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.indexing import indexer
from soundbrowser.library.organising import labels
from soundbrowser.library.searching import catching_up, search_index
from soundbrowser.library.searching.catching_up import caught_up
from soundbrowser.library.searching.patched import patched, products
from soundbrowser.library.searching.probes import probe_file
from soundbrowser.library.searching.queries import query_file
from soundbrowser.library.searching.search import search
from soundbrowser.library.searching.search_index import build_index, stored_index
from soundbrowser.library.searching.words import like_words
from soundbrowser.models.methods import METHODS
from tests.support.folders import sound, write


def stored(library):
    return stored_index(library, library.feature_set())


@pytest.fixture
def scan(library, folder, monkeypatch):
    """After the first, a scan ends as if it were killed before its refit."""

    def scan():
        with monkeypatch.context() as patch:
            patch.setattr(indexer, "current_index", lambda *_: None)
            indexer.index(library, [folder], jobs=1)

    indexer.index(library, [folder], jobs=1)
    return scan


def long_sound(kind, number):
    return np.r_[sound("hiss", number, seconds=13), sound(kind, number, seconds=9)]


def test_it_equals_an_index_written_afresh_in_the_same_space(library, folder, scan, monkeypatch):
    write(folder / "long 1.wav", long_sound("tone", 1))
    write(folder / "long 2.wav", long_sound("tone", 2))
    indexer.index(library, [folder], jobs=1)
    index = first = stored(library)
    assert caught_up(library, index) is index

    write(folder / "tone/new.wav", sound("tone", 7))
    write(folder / "hiss/hiss_0.wav", long_sound("thump", 3))
    (folder / "long 1.wav").unlink()
    scan()
    index = caught_up(library, index)
    write(folder / "thump/newer.wav", sound("thump", 8))
    (folder / "tone/tone_0.wav").unlink()
    scan()
    labels.set_class(library, select_ids(library, SoundFilter("new")), "Fresh")
    index = caught_up(library, index)
    assert index.revision == first.revision == stored(library).revision

    monkeypatch.setattr(search_index, "space_for_search", lambda *_: first.space)
    afresh = build_index(library, library.feature_set())
    assert len(np.unique(afresh.owners)) == 2
    for name in ("ids", "labels", "class_ids", "contents", "owners", "spans"):
        np.testing.assert_array_equal(getattr(index, name), getattr(afresh, name), name)
    for name in ("points", "aspects", "norms"):
        np.testing.assert_allclose(getattr(index, name)[:], getattr(afresh, name), atol=1e-4)

    def answers(each):
        probe = probe_file(library, each, folder / "tone/tone_1.wav")
        found = [search(library, each, probe, how, top=20) for how in METHODS.values()]
        found.append(search(library, each, probe, METHODS["nfl"], top=20, weights={"pitch": 3}))
        found.append(like_words(library, each, "thump", top=20))
        return [[(match.sound.id, match.span) for match in one.matches] for one in found]

    assert answers(index) == answers(afresh)


def test_many_new_sounds_wait_for_the_refit_but_classes_do_not(library, folder, scan, monkeypatch):
    monkeypatch.setattr(catching_up, "MOST_PLACED", 0)
    write(folder / "tone/new.wav", sound("tone", 7))
    scan()
    labels.set_class(library, select_ids(library), "All")
    index = caught_up(library, stored(library))
    assert len(index.ids) == 9
    assert len(index.class_ids) == 1


def test_a_large_library_answers_without_a_refit_or_a_write(library, folder, scan, monkeypatch):
    monkeypatch.setattr(catching_up, "_LARGE", 5)
    monkeypatch.setattr(catching_up, "_MOST_CHANGED_SHARE", 0.4)
    before = {file: file.read_bytes() for file in library.models_dir.glob("fused.*")}
    shutil.copy(folder / "tone/tone_1.wav", folder / "tone/twin.wav")
    scan()
    labels.set_class(library, select_ids(library, SoundFilter("tone")), "Notes")
    _, result = query_file(library, folder / "tone/tone_1.wav")
    assert (result.label, result.matches[0].sound.name) == ("Notes", "twin.wav")
    assert {file: file.read_bytes() for file in library.models_dir.glob("fused.*")} == before

    build = stored(library).build
    labels.set_class(library, select_ids(library, SoundFilter("hiss")), "Noises")
    query_file(library, folder / "tone/tone_1.wav")
    assert stored(library).build != build


def test_a_new_sound_that_the_cache_lost_is_not_left_out(library, folder, scan, monkeypatch):
    monkeypatch.setattr(catching_up, "_LARGE", 5)
    write(folder / "tone/new.wav", sound("tone", 7))
    scan()
    newest = library.database.value("SELECT content FROM sounds ORDER BY id DESC")
    for key in library.cache.array_keys():
        library.cache.drop_arrays(key, [newest])
    assert len(query_file(library, folder / "tone/tone_1.wav", top=20)[1].matches) == 9


@given(st.randoms(use_true_random=False), st.slices(12))
def test_a_patched_matrix_reads_like_the_array_it_stands_for(chance, part):
    matrix = plain = np.arange(24.0).reshape(12, 2)
    for turn in range(1, 4):
        added = 100.0 * turn + np.arange(2 * chance.randrange(3)).reshape(-1, 2)
        rows = [row for row in range(len(plain)) if chance.random() < 0.9]
        for row in range(len(added)):
            rows.insert(chance.randint(0, len(rows)), len(plain) + row)
        matrix = patched(matrix, added, np.array(rows, int))
        plain = np.vstack([plain, added])[rows]
        assert matrix.shape == plain.shape
        np.testing.assert_array_equal(matrix[part], plain[part])
        np.testing.assert_array_equal(matrix[np.arange(len(rows))[::-2]], plain[::-2])
        first, vector = chance.randint(0, len(rows)), np.array([1.0, 3])
        found = products(matrix, vector, np.vecdot, first)
        np.testing.assert_array_equal(found, plain[first:] @ vector)
