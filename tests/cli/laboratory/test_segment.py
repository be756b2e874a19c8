import numpy as np
import pytest
import soundfile

from soundbrowser.features.wang.percussion import Cepstra
from soundbrowser.library.percussion import training as percussion_training
from soundbrowser.library.percussion.segments import file_timeline, load_segmenter
from tests.support.cli import run
from tests.support.percussion import RATE, hits, note, note_hits_silence, two_classes


def segments(path, *options):
    (result,) = run("segment", path, "--json", *options).json
    return result["segments"]


def labels_of(tmp_path, samples, *options):
    soundfile.write(tmp_path / "sound.wav", samples, RATE, "FLOAT")
    return [part["label"] for part in segments(tmp_path / "sound.wav", *options)]


@pytest.mark.parametrize("rate", [8000, 44_100, 96_000])
def test_the_boundaries_fall_where_the_sound_changes(tmp_path, home, rate):
    found = segments(note_hits_silence(tmp_path / "three.wav", rate))
    assert [part["label"] for part in found] == ["orchestra", "percussion", "silence"]
    np.testing.assert_allclose([part["end"] for part in found], [2, 4, 6], atol=0.1)
    assert not list(home.iterdir())


@pytest.mark.parametrize("model", ["default", "paper"])
def test_segments_cover_the_file_and_paths_are_absolute(tmp_path, monkeypatch, model):
    path = note_hits_silence(tmp_path / "three.wav")
    monkeypatch.chdir(tmp_path)
    (result,) = run("segment", "three.wav", "--model", model, "--json").json
    assert result["path"] == str(path)
    starts, ends = ([part[key] for part in result["segments"]] for key in ("start", "end"))
    assert [*starts, 6.0] == [0, *ends]


def test_the_table_names_each_segment(tmp_path):
    rows = run("segment", note_hits_silence(tmp_path / "three.wav")).out.splitlines()
    assert [row.split()[2] for row in rows[1:]] == ["orchestra", "percussion", "silence"]


def test_a_quiet_recording_is_not_silence(tmp_path):
    quiet = np.concatenate([note(), hits()]) / 1000
    assert labels_of(tmp_path, quiet)[:2] == ["orchestra", "percussion"]


def test_hiss_around_a_note_is_not_percussion(tmp_path):
    padded = np.pad(note(), RATE // 2)
    hiss = np.random.default_rng(0).normal(0, 5e-4, len(padded))
    assert labels_of(tmp_path, padded + hiss) == ["orchestra"]


def test_a_one_shot_is_percussion_from_its_first_frame(tmp_path):
    assert labels_of(tmp_path, hits(0.1)) == ["percussion"]


@pytest.mark.parametrize("model", ["default", "paper"])
@pytest.mark.parametrize("samples", [np.zeros(RATE), np.zeros(1), np.full(RATE, 0.25)])
def test_silence_is_one_segment(tmp_path, samples, model):
    assert labels_of(tmp_path, samples, "--model", model) == ["silence"]


@pytest.mark.parametrize("model", ["default", "paper"])
def test_a_sound_shorter_than_a_frame_is_one_audible_segment(tmp_path, model):
    assert labels_of(tmp_path, hits()[:40], "--model", model) in (["percussion"], ["orchestra"])


def test_a_bad_file_does_not_stop_the_rest(tmp_path):
    (tmp_path / "bad.wav").write_text("not a sound")
    good = note_hits_silence(tmp_path / "good.wav")
    ran = run("segment", tmp_path / "bad.wav", tmp_path / "gone.wav", good)
    assert ran.status == 1
    assert ["bad.wav" in ran.err, "gone.wav" in ran.err, ran.err.count("\n")] == [True, True, 2]
    assert ran.out.count("good.wav") == 3


@pytest.mark.parametrize("content", [None, "", "[1]", '{"format": "soundbrowser segmenter"}'])
def test_a_bad_model_is_one_line(tmp_path, content):
    if content is not None:
        (tmp_path / "model.json").write_text(content)
    ran = run("segment", note_hits_silence(tmp_path / "a.wav"), "--model", tmp_path / "model.json")
    assert (ran.status, ran.err.count("\n")) == (1, 1)
    assert "model.json" in ran.err


@pytest.fixture
def brief_training(monkeypatch):
    monkeypatch.setattr(percussion_training, "_FEWEST_SCENE_SECONDS", 60)


@pytest.mark.usefixtures("brief_training")
def test_a_trained_model_follows_its_folders(tmp_path):
    notes, drums = two_classes(tmp_path)
    (drums / "bad.wav").write_text("not a sound")
    soundfile.write(drums / "mute.wav", np.zeros(100), RATE)
    ran = run("train-segmenter", drums, notes, "--out", tmp_path / "swapped.json", "--json")
    assert (ran.json["orchestra"], ran.json["percussion"]) == (4, 4)
    assert "bad.wav" in ran.err
    assert "mute.wav" in ran.err
    swapped = labels_of(tmp_path, np.r_[note(300), hits()], "--model", tmp_path / "swapped.json")
    assert swapped == ["percussion", "orchestra"]


@pytest.mark.usefixtures("brief_training")
def test_training_twice_gives_the_same_file(tmp_path):
    out = tmp_path / "model.json"
    command = ["train-segmenter", *two_classes(tmp_path), "--model", "paper", "--out", out]
    assert run(*command).status == 0
    first = out.read_bytes()
    assert run(*command).status == 0
    assert out.read_bytes() == first


@pytest.mark.usefixtures("brief_training")
def test_the_papers_model_takes_its_orders_depth_and_rate(tmp_path):
    out, options = tmp_path / "model.json", ("--orders", "1-13", "--depth", 3, "--rate", 48_000)
    run("train-segmenter", *two_classes(tmp_path), "--model", "paper", *options, "--out", out)
    model = load_segmenter(str(out))
    assert (model.cepstra, model.trees[0].depth) == (Cepstra(1, 13, 48_000), 3)
    found = segments(note_hits_silence(tmp_path / "three.wav"), "--model", out)
    assert (found[0]["label"], found[-1]["label"]) == ("orchestra", "silence")
    assert (found[-1]["start"], found[-1]["end"]) == pytest.approx((4, 6), abs=0.1)


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--depth 5", 2, "--model paper"),
        ("--model paper --orders 1,2,3", 2, "11-13"),
        ("--model paper --orders 13-11", 1, "upwards"),
        ("--model paper --orders 0-2", 1, "from 1 to 25"),
        ("--model paper --depth 0", 1, "1 to 30"),
        ("--model paper --rate 44100", 1, "48000"),
    ],
)
def test_a_wrong_choice_for_the_papers_model_is_named(tmp_path, options, status, cause):
    ran = run("train-segmenter", "a", "b", "--out", tmp_path / "m.json", *options.split())
    assert (ran.status, cause in ran.err) == (status, True)


def test_training_mistakes_are_named_and_overwrite_nothing(tmp_path):
    notes, drums = two_classes(tmp_path)
    (tmp_path / "empty").mkdir()
    sound = notes / "note0.wav"
    before = sound.read_bytes()
    for folders, out, cause in [
        ((notes, tmp_path / "gone"), "m.json", "no folder"),
        ((notes, tmp_path / "empty"), "m.json", "no readable, audible percussion"),
        ((notes, tmp_path), "m.json", "both classes"),
        ((notes, drums), sound, "not a model"),
    ]:
        ran = run("train-segmenter", *folders, "--out", tmp_path / out)
        assert (ran.status, cause in ran.err) == (1, True)
    assert sound.read_bytes() == before


def test_real_drum_loops_and_guitars_are_told_apart(shared_data):
    def share(name):
        parts = segments(shared_data / "sonic-pi" / name)
        return sum(p["end"] - p["start"] for p in parts if p["label"] == "percussion") / sum(
            p["end"] - p["start"] for p in parts if p["label"] != "silence"
        )

    assert share("loop/loop_amen.flac") > 0.9
    assert share("guit/guit_em9.flac") < 0.1


def test_the_shipped_paper_model_tells_unheard_notes_from_drums(shared_data):
    def share(pack):
        paths = sorted((shared_data / "packs" / pack).rglob("*.ogg"))
        model, some = load_segmenter("paper"), paths[:: len(paths) // 20]
        return np.mean([file_timeline(str(path), model).percussive_share for path in some])

    # The model learnt from none of these packs. Guessing would give each the same share.
    assert max(share("discord-gm"), share("freepats-spanish-classical-guitar")) < 0.45
    assert min(share("mck-drum-machines"), share("uzu")) > 0.65
