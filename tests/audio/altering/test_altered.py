import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.audio.altering import altered
from soundbrowser.audio.altering.altered import Altered, Treatment
from soundbrowser.audio.altering.keys import moved_key, semitones_between
from soundbrowser.audio.altering.stretch import Stretched
from soundbrowser.audio.reading.decode import open_sound
from tests.support.loops import beat_loop, largest_jolt, pitch, tick_times
from tests.support.sound_files import by_sndfile, saved

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (30000, 2)).astype(np.float32)


def rendered(folder, samples, treatment, rate=44100, span=()):
    with open_sound(saved(folder, by_sndfile(samples, encoding="FLOAT"))) as source:
        return np.concatenate([*Altered(source, treatment, *span).at(rate)])


@pytest.mark.parametrize(
    ("tempo", "semitones", "rate"),
    [(128, 0, 44100), (70, 0, 48000), (174, -5, 48000), (120, 3, 44100), (120, 0, 48000)],
)
def test_a_loop_has_the_asked_tempo_and_pitch_and_no_seam(tmp_path, tempo, semitones, rate):
    treatment = Treatment((120, tempo), semitones, is_loop=True)
    loop = rendered(tmp_path, beat_loop(), treatment, rate)
    assert len(loop) == round(4 * 60 / tempo * rate)
    np.testing.assert_allclose(tick_times(loop[:, 1], rate), np.arange(4) * 60 / tempo, atol=1e-3)
    note, hertz = np.tile(loop[:, 0], 2), 440 * 2 ** (semitones / 12)
    assert pitch(loop[:, 0], rate) == pytest.approx(hertz, abs=0.6)
    assert largest_jolt(note, hertz, rate) < 1e-3
    peaks = np.abs(note[: len(note) // 200 * 200]).reshape(-1, 200).max(axis=1)
    assert 0.28 < peaks.min() < peaks.max() < 0.32


def test_hits_are_copied_whole_with_nothing_before_them():
    ticks = beat_loop()[:, 1:]
    slow = np.concatenate([*Stretched(ticks, 44100, 2 * len(ticks)).blocks()])[:, 0]
    start = np.flatnonzero(np.abs(slow[1000:]) > 1e-4)[0] + 1000
    assert start == pytest.approx(44100, abs=100)
    np.testing.assert_allclose(slow[start:][:400], ticks[:400, 0], atol=1e-4)


def test_a_reversed_loop_ends_its_hits_on_the_beat_and_keeps_its_note(tmp_path):
    treatment = Treatment((120, 100), reverse=True, is_loop=True)
    turned_back = rendered(tmp_path, beat_loop(), treatment)[::-1]
    np.testing.assert_allclose(tick_times(turned_back[:, 1], 44100), np.arange(4) * 0.6, atol=1e-3)
    echoes = [np.abs(turned_back[beat * 26460 - 1460 :, 1][:1400]).max() for beat in (1, 2, 3)]
    assert max(echoes[1:]) < 0.01
    assert echoes[0] < 0.05  # played last, while the note is steered back to its phase
    assert largest_jolt(np.tile(turned_back[:, 0], 2), 440, 44100) < 1e-3


def test_a_low_bass_note_keeps_its_level_and_its_channels_their_phase():
    bass = (np.arange(88200) * 41 / 44100 % 1 - 0.5).astype(np.float32)
    wide = np.concatenate([*Stretched(np.c_[bass, -bass / 2], 44100, 110000).blocks()])
    np.testing.assert_allclose(wide[:, 1], -wide[:, 0] / 2, atol=1e-5)
    assert pitch(wide[:, 0], 44100) == pytest.approx(41, abs=0.3)
    levels = wide[: 51 * 2151, 0].reshape(51, -1).std(axis=1)
    np.testing.assert_allclose(levels, bass.std(), rtol=0.1)


@given(st.integers(1, 30000), st.floats(0.05, 8), st.floats(0, 1))
def test_any_length_stretches_to_any_other_from_any_place(length, ratio, share):
    frames = max(1, round(length * ratio))
    start = int(share * frames)
    blocks = [*Stretched(NOISE[:length], 8000, frames).blocks(start)]
    assert sum(map(len, blocks)) == frames - start
    assert all(np.abs(block).max() < 3 for block in blocks)


def test_an_encoders_padding_is_cut_and_makes_no_beat_early(tmp_path):
    padded = np.pad(beat_loop(), ((0, 2000), (0, 0)))
    loop = rendered(tmp_path, padded, Treatment((120, 100), is_loop=True))
    assert len(loop) == 4 * 26460
    np.testing.assert_allclose(tick_times(loop[:, 1], 44100), np.arange(4) * 0.6, atol=1e-3)


def test_a_sampler_changes_pitch_and_length_together(tmp_path):
    note = rendered(tmp_path, beat_loop(), Treatment(semitones=7))[:, 0]
    assert len(note) == pytest.approx(88200 / 2 ** (7 / 12), abs=1)
    assert pitch(note, 44100) == pytest.approx(659.26, abs=0.1)


@pytest.mark.parametrize("short_seconds", [30, 0.1])
def test_a_sound_is_reversed_to_the_sample_whether_or_not_it_is_held(
    tmp_path, monkeypatch, short_seconds
):
    monkeypatch.setattr(altered, "_SHORT_SECONDS", short_seconds)
    sound = np.tile(NOISE, (7, 1))
    np.testing.assert_array_equal(rendered(tmp_path, sound, Treatment(reverse=True)), sound[::-1])
    region = rendered(tmp_path, sound, Treatment(reverse=True), span=(0.1, 4.5))
    np.testing.assert_array_equal(region[200:-200], sound[4410:198450][::-1][200:-200])
    assert not region[[0, -1]].any()


@pytest.mark.parametrize(
    ("key", "wanted", "semitones"),
    [
        *[("Am", "Cm", 3), ("C", "Am", 0), ("Am", "D", 2), ("B", "C", 1), ("Eb", "C#", -2)],
        *[("8A", "Am", 0), ("9B", "G", 0), ("1m", "Am", 0), ("12d", "F", 0), ("?", "F", 0)],
    ],
)
def test_keys_meet_by_the_shortest_way(key, wanted, semitones):
    assert semitones_between(key, wanted) == semitones


def test_a_moved_key_keeps_its_mode():
    assert [moved_key(key, 3) for key in ("Am", "Bb", "5A")] == ["Cm", "Db", "Ebm"]
