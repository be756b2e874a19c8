import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.organising import comparing, duplicates
from soundbrowser.library.organising.duplicates import find_duplicates
from soundbrowser.library.store.store import Store
from tests.support.cli import run
from tests.support.folders import RATE, small_folder, sound, write

GROUPS = {
    (True, "hiss_1.wav", "twin.wav"),
    (False, "coded.ogg", "quiet.flac", "thump_2.wav"),
}


@pytest.fixture
def folder(tmp_path):
    folder = small_folder(tmp_path / "sounds")
    shutil.copy(folder / "hiss" / "hiss_1.wav", folder / "twin.wav")
    thump = sound("thump", 2)
    quiet = soxr.resample(np.pad(thump / 4, 5000), RATE, 48000)
    soundfile.write(folder / "quiet.flac", quiet, 48000)
    soundfile.write(folder / "coded.ogg", thump, RATE, compression_level=0.2)
    for length in (4000, 5000):
        write(folder / f"silence_{length}.wav", np.zeros(length))
    return folder


def named_groups(library):
    return {
        (group.identical, *sorted(each.name for each in get_sounds(library, group.sound_ids)))
        for group in find_duplicates(library)
    }


def test_copies_are_grouped_and_stay_so_while_the_drive_is_away(folder):
    with Store() as library:
        index(library, [folder], jobs=1)
        assert named_groups(library) == GROUPS
        folder.rename(folder.with_name("away"))
        assert named_groups(library) == GROUPS


def test_workers_find_the_same_and_a_second_run_needs_none(folder, monkeypatch):
    write(folder / "softer.wav", sound("hiss", 3) / 2)
    expected = GROUPS | {(False, "hiss_3.wav", "softer.wav")}
    monkeypatch.setattr(duplicates, "_BATCH_PAIRS", 1)
    monkeypatch.setattr(comparing, "read_clip", None)  # in this process alone
    with Store() as library:
        index(library, [folder], jobs=1)
        assert named_groups(library) == expected
        monkeypatch.setattr(duplicates, "run_tasks", None)
        assert named_groups(library) == expected


def test_unreadable_sounds_are_reported_and_exact_copies_still_found(folder, caplog):
    with Store() as library:
        index(library, [folder], jobs=1)
        folder.rename(folder.with_name("away"))
        assert named_groups(library) == {group for group in GROUPS if group[0]}
    assert "could not be read" in caplog.text


def test_the_command(folder):
    assert run("duplicates", "--json").json == {"groups": []}
    run("index", str(folder), "--jobs", "1")
    groups = run("duplicates", "--json").json["groups"]
    assert {tuple(sorted(Path(p).name for p in paths)) for paths in groups} == {
        group[1:] for group in GROUPS
    }
    assert run("duplicates").out.count("near-identical") == 3


def test_different_notes_and_hits_are_not_duplicates(shared_data):
    with Store() as library:
        index(library, [shared_data / "sonic-pi", shared_data / "instruments" / "flute"], jobs=1)
        assert find_duplicates(library) == []


def test_a_large_family_of_like_sounds_is_decoded_once(tmp_path, monkeypatch):
    for number in range(60):
        noise = np.random.default_rng(number).standard_normal(2205)
        write(tmp_path / f"kit/{number}.wav", sound("tone", seconds=0.1) + 1e-3 * noise)
    read, read_clip = [], comparing.read_clip
    monkeypatch.setattr(
        comparing, "read_clip", lambda path, *span: read.append(path) or read_clip(path, *span)
    )
    with Store() as library:
        index(library, [tmp_path / "kit"], jobs=1)
        find_duplicates(library)
    assert len(read) == len(set(read)) > 50
