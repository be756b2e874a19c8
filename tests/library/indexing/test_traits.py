from pathlib import Path

import numpy as np
import pytest

import soundbrowser
from soundbrowser.errors import UserError
from soundbrowser.features.fused import FUSED
from soundbrowser.features.traits.hearing import TRAITS
from soundbrowser.library.analysing import analysis
from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.indexing import indexer
from soundbrowser.library.organising import edits
from soundbrowser.library.organising.corrections import correct, scale_tempo, typed_value
from tests.support.cli import run
from tests.support.folders import write
from tests.support.producer import loop, note


@pytest.fixture
def index(library, tmp_path, monkeypatch):
    """Scans in this process, and returns the names of the files that were decoded."""
    opened, open_sound = [], analysis.open_sound

    def watched(path):
        opened.append(Path(path).name)
        return open_sound(path)

    def here(work, tasks, jobs):
        yield from enumerate(map(work, tasks))

    def scan():
        opened.clear()
        indexer.index(library, [tmp_path / "s"])
        return sorted(opened)

    monkeypatch.setattr(analysis, "open_sound", watched)
    monkeypatch.setattr(indexer, "run_tasks", here)
    write(tmp_path / "s/one.wav", loop(121))
    write(tmp_path / "s/two.wav", np.c_[note(40), note(40)])
    assert scan() == ["one.wav", "two.wav"]
    return scan


def test_traits_are_heard_and_listed_with_their_sources(index, tmp_path):
    write(tmp_path / "s/two mono.wav", note(40))
    assert index() == ["two mono.wav"]
    beat, mono, stereo = run("list", "--json").json
    assert (beat["loop"], beat["tempo"]) == (True, pytest.approx(121, abs=0.1))
    assert (stereo["loop"], stereo["tempo"], stereo["root"]) == (False, None, "E2")
    assert stereo["loudness"] - mono["loudness"] == pytest.approx(3, abs=0.11)
    assert (beat["sources"]["tempo"], stereo["sources"]["root"]) == ("audio", "audio")
    assert "~E2" in run("list", "root:E").out

    query = tmp_path / "s/two.wav"
    matches = run("query", query, "--where", "is:loop", "--json").json["matches"]
    assert [each["path"] for each in matches] == [beat["path"]]
    mistaken = run("query", query, "--where", "bpm:fast")
    assert (mistaken.status, mistaken.err.count("\n")) == (1, 1)
    with soundbrowser.open_library() as opened:
        assert [vars(each) for each in opened.sounds("is:loop")] == [beat]
        assert [m.path for m in opened.query(query, where="-is:loop").matches] == [mono["path"]]


def test_a_new_name_is_read_without_decoding_and_corrections_outlast_it(library, index, tmp_path):
    path, named = tmp_path / "s/one.wav", tmp_path / "s/Kit 60.5bpm Am.wav"
    correct(library, [find_sound(library, path).id], {"root": "C2"})
    path.rename(named)
    assert index() == []
    sound = find_sound(library, named)
    assert (sound.tempo, sound.key, sound.root) == (60.5, "Am", "C2")
    assert [sound.sources[each] for each in ("tempo", "key", "root")] == ["name", "name", "user"]
    named.rename(path)
    assert index() == []
    sound = find_sound(library, path)
    assert (round(sound.tempo), sound.sources["tempo"], sound.root) == (121, "audio", "C2")
    write(path, loop(140))
    assert index() == ["one.wav"]
    assert (round(find_sound(library, path).tempo), find_sound(library, path).root) == (140, "C2")


def test_corrections(library, index, tmp_path):
    def now():
        sound = find_sound(library, tmp_path / "s/one.wav")
        return sound.tempo and round(sound.tempo, 1), sound.sources.get("tempo")

    both = select_ids(library)
    assert scale_tempo(library, both, 2).sounds == 1
    assert now() == (242, "user")
    assert scale_tempo(library, both, 2).sounds == 0
    scale_tempo(library, both, 0.5)
    assert now() == (121, "audio")
    for values in ({"tempo": typed_value("tempo", " ")}, {"loop": False}):
        edit = correct(library, both, values)
        assert now() == (None, None)
        edits.undo(library, edit)
        assert now() == (121, "audio")
    assert [typed_value("key", "8a"), typed_value("root", "eb2")] == ["Am", "Eb2"]
    for trait, text in [("tempo", "nan"), ("tempo", "9"), ("key", "H"), ("root", "E")]:
        with pytest.raises(UserError):
            typed_value(trait, text)


def test_sounds_of_format_1_gain_traits_and_keep_their_features(
    library, index, tmp_path, monkeypatch
):
    library.cache.drop_arrays(analysis.cache_key(TRAITS), list(library.cache.contents()))
    library.database.execute("DELETE FROM evidence")
    library.database.execute("UPDATE sounds SET found_tempo = 99, found_loudness = NULL")
    revision = library.revision("classes")
    extracted = []
    monkeypatch.setattr(
        analysis, "extract", lambda part, clip: extracted.append(part) or part(clip)
    )

    (tmp_path / "s").rename(tmp_path / "away")
    assert index() == []
    assert find_sound(library, tmp_path / "s/one.wav").tempo == 99
    (tmp_path / "away").rename(tmp_path / "s")
    assert index() == ["one.wav", "two.wav"]
    sound = find_sound(library, tmp_path / "s/one.wav")
    assert (round(sound.tempo), sound.status) == (121, "ok")
    assert sound.loudness < sound.peak < 0
    assert FUSED not in extracted
    assert library.revision("classes") == revision
    assert index() == []
