import shutil

import pytest

from soundbrowser.library.indexing import indexer
from soundbrowser.library.organising import labels
from soundbrowser.library.store.store import Store
from tests.support.window import click_sound, settle


def test_matches_follow_a_class_and_a_new_file_before_the_refit(window, qtbot, tmp_path):
    session, folder = window.session, tmp_path / "sounds"
    loader, build = session.index_loader, session.index_loader.index.build
    click_sound(window, "tone_1.wav")
    settle(qtbot, window)
    with pytest.MonkeyPatch.context() as no_refit:
        no_refit.setattr(loader.job, "start", lambda *_, **__: None)
        no_refit.setattr(session.indexing, "rescan", lambda *_: None)
        no_refit.setattr(indexer, "current_index", lambda *_: None)
        best = session.query_runner.result.matches[0].sound
        session.catalogue.edit(lambda library: labels.set_class(library, [best.id], "Best"))
        qtbot.waitUntil(lambda: len(loader.index.class_ids) == 4)
        shutil.copy(folder / "tone/tone_1.wav", folder / "hiss/twin.wav")
        with Store() as library:
            indexer.index(library, jobs=1)
        qtbot.waitUntil(lambda: len(loader.index.ids) == 13)
        settle(qtbot, window)
        assert session.query_runner.result.matches[0].sound.name == "twin.wav"
        assert session.query_runner.result.label == "hiss"
        assert loader.index.build == build
    loader.use(loader.features)
    settle(qtbot, window)
    assert loader.index.build != build
    assert session.query_runner.result.matches[0].sound.name == "twin.wav"
