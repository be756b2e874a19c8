from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.percussion import shares
from tests.support.folders import sound, write


def test_another_release_s_model_measures_the_shares_again(library, tmp_path, monkeypatch):
    file = write(tmp_path / "kit/tone.wav", sound("tone"))
    index(library, [file.parent], jobs=1)
    assert sum(shares.fill_shares(library)) == 1
    measured = find_sound(library, file).percussive
    library.database.execute("UPDATE sounds SET percussive = 0.123")
    assert (shares.lacking_shares(library), sum(shares.fill_shares(library))) == (0, 0)

    monkeypatch.setattr(shares, "default_model_checksum", lambda: 1)
    assert (shares.lacking_shares(library), sum(shares.fill_shares(library))) == (1, 1)
    assert find_sound(library, file).percussive == measured
