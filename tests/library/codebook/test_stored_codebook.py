import shutil

import numpy as np
import pytest

from soundbrowser.errors import Cancelled, UserError
from soundbrowser.library.codebook import variants
from soundbrowser.library.codebook.stored import (
    build_codebook,
    codebook_features,
    rebuild_advice,
    stored_codebook,
)
from soundbrowser.library.codebook.study import study
from soundbrowser.library.codebook.variants import Choice, standing, trial_book, update_stored
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.store import Store
from tests.support.codebook import use_library_with_codebook
from tests.support.folders import sound, write


@pytest.fixture
def folder(tmp_path_factory, monkeypatch):
    return use_library_with_codebook(tmp_path_factory, monkeypatch)


@pytest.fixture
def library(folder):
    with Store() as opened:
        yield opened


def stored_book(library):
    update_stored(library)
    return standing(library).book


def add_tones(library, folder, numbers):
    for number in numbers:
        write(folder / "tone" / f"tone_{number}.wav", sound("tone", number))
    index(library)


def test_new_sounds_use_the_old_codebook_until_a_rebuild_that_is_advised(library, folder):
    shutil.rmtree(library.models_dir)  # so that it is a search that builds the first codebook
    old = current_index(library, codebook_features(library)).space.codewords
    add_tones(library, folder, [10])
    assert rebuild_advice(library) is None
    add_tones(library, folder, [14, 18, 22])
    assert not standing(library).current
    grown = stored_book(library)
    assert standing(library).current
    assert len(grown.ids) == 16
    assert np.array_equal(grown.space.codewords, old)
    assert "4 of your 16 sounds" in rebuild_advice(library)
    build_codebook(library)
    assert not np.array_equal(stored_book(library).space.codewords, old)
    assert rebuild_advice(library) is None


def test_a_rebuild_is_advised_when_most_sounds_are_gone(library, folder):
    build_codebook(library)
    for name in ("tone", "hiss"):
        shutil.rmtree(folder / name)
    index(library)
    assert "8 of the 12" in rebuild_advice(library)


def test_a_cancelled_build_leaves_the_old_codebook_and_its_sizes(library):
    build_codebook(library, {"size": 6})
    old = stored_codebook(library).codewords

    def cancel(stage, done, total):
        if stage == "Building the codebook":
            raise Cancelled

    with pytest.raises(Cancelled):
        build_codebook(library, {"size": 9}, cancel)
    assert codebook_features(library).options["size"] == 6
    assert np.array_equal(stored_codebook(library).codewords, old)


def test_a_trial_leaves_the_stored_codebook_alone_and_is_what_a_build_would_give(library):
    stored = stored_book(library)
    trial = trial_book(library, Choice(size=4))
    assert (stored.stored, trial.stored) == (True, False)
    assert np.array_equal(stored_codebook(library).codewords, stored.space.codewords)
    build_codebook(library, {"size": 4})
    assert np.array_equal(stored_book(library).space.codewords, trial.space.codewords)


def test_a_sound_is_explained_by_its_own_or_its_classs_codebook_and_not_by_others(library, folder):
    tone, hiss = (find_sound(library, folder / k / f"{k}_1.wav") for k in ("tone", "hiss"))

    def explained(**source):
        return study(library, trial_book(library, Choice(**source)), tone.path).parts.explained

    assert min(explained(sound_id=tone.id), explained(class_id=tone.class_id)) > 0.8
    assert max(explained(sound_id=hiss.id), explained(class_id=hiss.class_id)) < 0.2
    with pytest.raises(UserError, match="Choose another"):
        explained(sound_id=999)


def test_matches_and_a_codewords_users_are_sounds_of_the_same_kind(library, folder):
    path = str(folder / "hiss" / "hiss_1.wav")
    found = study(library, trial_book(library, Choice(size=8)), path)
    assert found.matches[0].sound.label == "hiss"
    assert path not in [match.sound.path for match in found.matches]
    overlap = np.minimum(found.histogram, found.matches[0].histogram).sum()
    assert found.matches[0].share == pytest.approx(overlap)
    users = found.book.users(library, found.histogram.argmax())
    assert users[0].sound.label == "hiss"
    assert [use.share for use in users] == sorted((use.share for use in users), reverse=True)


def test_a_trial_in_a_large_library_says_that_it_samples(library, monkeypatch):
    monkeypatch.setattr(variants, "TRIAL_SOUNDS", 5)
    book = trial_book(library, Choice(size=4))
    assert book.sampled
    assert book.histograms.shape == (5, 4)


def test_a_long_file_is_studied_from_its_selection(library, tmp_path):
    samples = np.r_[np.zeros(62 * 22050), sound("tone", 1, 2.0)]
    path = str(write(tmp_path / "long.wav", samples))
    book = stored_book(library)
    whole, selected = study(library, book, path), study(library, book, path, 62.0, 64.0)
    assert (whole.cut_short, whole.parts.seconds, whole.parts.silent) == (True, 60, True)
    assert (selected.cut_short, selected.start, selected.parts.seconds) == (False, 62, 2)
    assert selected.parts.explained > 0.5
