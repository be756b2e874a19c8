import shutil
import time

import numpy as np
import pytest

from soundbrowser.features.registry import feature_set
from soundbrowser.features.traits.hearing import TRAITS
from soundbrowser.library.analysing.analysis import cache_key
from soundbrowser.library.contents.folders import all_folders, remove_folder
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.store.cache import Entry
from soundbrowser.library.store.store import Store
from tests.support.folders import sound, write

(FUSED,) = feature_set("fused").parts


@pytest.fixture
def after(library, monkeypatch):
    """Lets days pass, rescans, and returns the contents that still have their features."""

    def wait(days):
        then = time.time() + days * 86_400
        monkeypatch.setattr(time, "time", lambda: then)
        index(library, jobs=1)
        assert library.cache.contents() == library.cache.holders(cache_key(FUSED))
        return library.cache.contents()

    return wait


def indexed(library, folder, number):
    file = write(folder / "tone.wav", sound("tone", number))
    index(library, [folder], jobs=1)
    return find_sound(library, file).content


def test_only_what_has_long_left_every_library_is_dropped(library, after, tmp_path):
    removed = indexed(library, tmp_path / "removed", 0)
    remove_folder(library, all_folders(library)[0])
    unplugged = indexed(library, tmp_path / "drive", 1)
    shutil.rmtree(tmp_path / "drive")
    with Store(tmp_path / "other/library") as other:
        elsewhere = indexed(other, tmp_path / "elsewhere", 2)

    assert after(31) == after(20) == {removed, unplugged, elsewhere}
    assert after(11) == after(400) == after(400) == {unplugged, elsewhere}

    shutil.rmtree(other.path.parent)
    assert after(300) == after(31) == {unplugged, elsewhere}
    assert other.models_dir.exists()
    after(40)
    assert (after(31), other.models_dir.exists()) == ({unplugged}, False)


def test_older_versions_go_and_give_their_room_back(library, after, tmp_path):
    content = indexed(library, tmp_path / "kit", 0)
    (perc,) = feature_set("perc").parts
    older = [f"{perc.key}/{perc.version - 1}", f"{cache_key(FUSED)}/windows/1", "unlisted/9"]
    kept = [f"{FUSED.key}/{FUSED.version + 1}", "unlisted/10"]
    rows = np.random.default_rng(0).random((1000, 250))
    facts = library.cache.facts([content])[content]
    library.cache.store([Entry(content, facts, dict.fromkeys(older + kept, rows))])

    after(31)
    assert set(library.cache.array_keys()) == {cache_key(FUSED), cache_key(TRAITS), *kept}
    library.cache.file.database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    assert library.cache.path.stat().st_size < 3_000_000
