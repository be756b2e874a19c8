import os
import random
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from soundbrowser.library.basics.files import load_arrays, save_arrays
from soundbrowser.library.map.positions import kept_map, update_map
from soundbrowser.library.searching import search_index
from soundbrowser.library.store.cache import AnalysisCache, Entry, Facts
from soundbrowser.library.store.store import Store
from tests.support.cli import run
from tests.support.faults import ask, assert_one_line, assert_whole, deletes_open_files, spoil


def flip_middle(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 0x10
    path.write_bytes(data)


def flip_many(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 3 :: 701] = bytes(byte ^ 0xFF for byte in data[len(data) // 3 :: 701])
    path.write_bytes(data)


DAMAGE = {
    "overwritten": lambda path: path.write_bytes(b"junk" * 3000),
    "truncated": lambda path: os.truncate(path, path.stat().st_size // 2),
    "emptied": lambda path: os.truncate(path, 0),
    "flipped": flip_many,
}


def query(sounds, *options):
    return run("query", sounds / "tone/tone_1.wav", "--json", *options)


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_analysis_cache_is_rebuilt(sounds, home, kind):
    before = query(sounds).json
    DAMAGE[kind](home / "cache/analysis.sqlite")
    shutil.rmtree(home / "cache/libraries")
    after = query(sounds)
    assert after.json == before
    if after.err:
        assert_one_line(after.err, "cache was damaged")
    assert_whole()


@pytest.mark.on_request
@pytest.mark.parametrize("seed", range(40))
def test_garbage_anywhere_in_the_analysis_cache(sounds, home, seed):
    before, path, chance = query(sounds).json, home / "cache/analysis.sqlite", random.Random(seed)
    # Where a page's rows and their directory are.
    page = chance.randrange(path.stat().st_size // 16384)
    spoil(path, page * 16384 + chance.choice([0, 8, 16384 - 300]), chance.randbytes(40))
    shutil.rmtree(home / "cache/libraries")
    assert query(sounds).json == before


def test_a_description_under_another_sounds_name_is_analysed_again(sounds, home):
    before = query(sounds).json
    with closing(sqlite3.connect(home / "cache/analysis.sqlite")) as cache, cache:
        cache.execute(
            "UPDATE arrays SET (checksum, data) = "
            "(SELECT checksum, data FROM arrays AS first WHERE first.key = arrays.key LIMIT 1)"
        )
    shutil.rmtree(home / "cache/libraries")
    assert query(sounds).json == before


def test_one_spoiled_description_is_analysed_again(sounds, home):
    before, path = query(sounds).json, home / "cache/analysis.sqlite"
    ((data,),) = ask("SELECT data FROM arrays LIMIT 1", path)
    spoil(path, path.read_bytes().index(data) + 100, b"oops")
    shutil.rmtree(home / "cache/libraries")
    assert query(sounds).json == before


def test_damaged_indexes_codebooks_and_maps_are_rebuilt(sounds, home):
    def results():
        with Store() as library:
            update_map(library, "fused", False)
            places = kept_map(library, "fused").positions.tolist()
        return query(sounds).json, query(sounds, "--features", "mlvq").json, places

    before = results()
    endings = ["fused.index.npz", "fused.*.points", "fused.*.aspects", "fused.map.npz"]
    for ending in [*endings, "mlvq.space.npz", "mlvq.*.points"]:
        for damage in (DAMAGE["truncated"], flip_middle):
            (path,) = home.glob(f"cache/libraries/*/{ending}")
            damage(path)
            spoiled = path.read_bytes()
            assert results() == before, ending
            assert not path.exists() or path.read_bytes() != spoiled, ending
    assert_whole()


def test_no_flipped_byte_of_a_stored_model_goes_unnoticed(tmp_path):
    path, arrays = tmp_path / "model.npz", {"points": np.arange(12.0), "name": np.array("x")}
    save_arrays(path, arrays)
    whole = path.read_bytes()
    assert set(load_arrays(path)) == set(arrays)
    for place in range(0, len(whole), 2):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x41]) + whole[place + 1 :])
        if (loaded := load_arrays(path)) is not None:
            np.testing.assert_equal(loaded, arrays)


def test_a_large_index_is_checked_whole_on_request(sounds, home, monkeypatch):
    monkeypatch.setattr(search_index, "_READ_WHOLE_BYTES", 0)
    with Store() as library:
        features = library.feature_set()
        search_index.current_index(library, features)
        search_index.discard_if_spoiled(library, features)
        assert search_index.stored_index(library, features)
        flip_middle(next(library.models_dir.glob("*.aspects")))
        search_index.discard_if_spoiled(library, features)
        assert search_index.stored_index(library, features) is None


@pytest.mark.parametrize("report", [1, 2])
@deletes_open_files
def test_the_cache_folder_is_deleted_while_the_search_is_prepared(sounds, home, report):
    reports = []

    def progress(stage, done, total):
        reports.append(stage == "Preparing the search")
        if reports[-1] and sum(reports) == report:
            shutil.rmtree(home / "cache")

    with Store() as library:
        assert len(search_index.current_index(library, library.feature_set(), progress).ids) == 12


def test_a_cache_that_cannot_be_deleted_while_open_is_emptied_in_place(tmp_path, monkeypatch):
    """As on Windows."""

    def refuse(*arguments):
        raise PermissionError

    cache, entry = AnalysisCache(tmp_path / "cache"), Entry(b"x", Facts(1, 1, 1, "WAV", b""))
    cache.store([entry])
    cache.close()
    DAMAGE["overwritten"](cache.path)
    monkeypatch.setattr(Path, "replace", refuse)
    assert cache.facts([b"x"]) == {}
    cache.store([entry])
    assert cache.facts([b"x"]) == {b"x": entry.facts}
    cache.close()
