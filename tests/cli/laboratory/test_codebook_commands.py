import shutil
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr

from soundbrowser.library.basics.locations import cache_dir
from soundbrowser.library.codebook import study as codebook_study
from tests.support.cli import run
from tests.support.codebook import use_library_with_codebook
from tests.support.folders import small_folder, sound, write

NAMES = ["original.wav", "model.wav", "positive.wav", "negative.wav"]


@pytest.fixture
def folder(tmp_path_factory, monkeypatch):
    return use_library_with_codebook(tmp_path_factory, monkeypatch)


def decomposed(file, out, *options):
    files = run("decompose", file, "--out", out, "--json", *options).json["files"]
    assert files == [str(out / name) for name in NAMES]
    assert {(i.subtype, i.samplerate) for i in map(soundfile.info, files)} == {("FLOAT", 11025)}
    return [soundfile.read(path)[0] for path in files]


def assert_refused(ran, words):
    assert ran.status == 1
    assert words in ran.err
    assert len(ran.err.splitlines()) == 1


def test_codebook_adds_its_folder_and_remembers_its_size(tmp_path):
    folder = small_folder(tmp_path / "sounds")
    assert run("codebook", folder, "--size", 8, "--json").json == {"size": 8, "sounds": 12}
    assert run("codebook", "--json").json == {"size": 8, "sounds": 12}
    found = run("query", folder / "hiss" / "hiss_0.wav", "--features", "mlvq", "--json").json
    assert found["matches"][0]["label"] == "hiss"


def test_a_small_library_gets_a_smaller_codebook_and_is_told(folder):
    ran = run("codebook", "--size", 256, "--json")
    assert 2 <= ran.json["size"] <= 30
    assert f"only {ran.json['size']} of the 256" in ran.err


def test_decompose_builds_a_codebook_and_its_parts_add_up_to_the_input(folder, tmp_path):
    shutil.rmtree(cache_dir() / "libraries")
    samples = np.r_[sound("thump", 9, 2.0), sound("tone", 2, 3.0)]
    file = tmp_path / "query.wav"
    soundfile.write(file, np.c_[samples, samples], 48_000, "FLOAT")
    original, model, positive, negative = decomposed(file, tmp_path / "new" / "parts")
    assert np.allclose(original, soxr.resample(samples, 48_000, 11_025), atol=1e-5)
    assert np.abs(model + positive - negative - original).max() < 1e-4 * np.abs(original).max()
    assert min(part.std() for part in (model, positive, negative)) > 1e-4


def test_silence_one_sample_and_a_region_decompose(folder, tmp_path):
    out = tmp_path / "out"
    assert not np.any(decomposed(write(tmp_path / "silent.wav", np.zeros(9000)), out))
    assert np.shape(decomposed(write(tmp_path / "one.wav", np.ones(1) / 2), out)) == (4, 1)
    region = decomposed(folder / "tone" / "tone_0.wav", out, "--start", 0.2, "--end", 0.4)
    assert np.shape(region) == (4, 2205)


def test_an_empty_library_says_what_to_do(tmp_path):
    file = write(tmp_path / "a.wav", sound("tone"))
    assert_refused(run("codebook"), "Add a folder")
    assert_refused(run("decompose", file, "--out", tmp_path / "out"), "Add a folder")
    assert not (tmp_path / "out").exists()


def test_mistakes_are_named_and_nothing_is_lost(folder, tmp_path, monkeypatch):
    file = write(tmp_path / "model.wav", sound("tone"))
    before = file.read_bytes()
    assert_refused(run("codebook", "--size", 0), "1 to 1024")
    assert_refused(run("decompose", tmp_path / "absent.wav", "--out", tmp_path), "absent.wav")
    assert_refused(run("decompose", Path(__file__), "--out", tmp_path), "Cannot read")
    assert_refused(run("decompose", file, "--out", file), "Cannot make the folder")
    assert_refused(run("decompose", file, "--out", tmp_path), "the sound itself")
    monkeypatch.setattr(codebook_study, "LONGEST_FILE_MINUTES", 1)
    long = write(tmp_path / "long.wav", np.zeros(61 * 8000), 8000)
    assert_refused(run("decompose", long, "--out", tmp_path / "out"), "--start")
    assert file.read_bytes() == before
    assert not (tmp_path / "original.wav").exists()
