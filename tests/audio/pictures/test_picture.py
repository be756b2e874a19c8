import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.audio.pictures import picture as picture_module
from soundbrowser.audio.pictures import spectrogram
from soundbrowser.audio.pictures.picture import picture
from soundbrowser.errors import Cancelled
from tests.support.sound_files import by_sndfile, saved, sweep


def tone(hertz, seconds, rate=44100):
    return np.sin(2 * np.pi * hertz * np.arange(int(seconds * rate)) / rate).astype(np.float32)


def draw(samples, rate, **options):
    with tempfile.TemporaryDirectory() as folder:
        return picture(saved(Path(folder), by_sndfile(samples, rate, encoding="FLOAT")), **options)


@pytest.mark.parametrize("hertz", [110, 1000, 12345])
@pytest.mark.parametrize("seconds", [0.5, 5, 25])
def test_a_sine_shows_at_its_frequency_and_level(hertz, seconds):
    drawn = draw(0.1 * tone(hertz, seconds), 44100, columns=200)
    for levels in (drawn.spectrogram[:, 100], drawn.spectrum):
        assert drawn.frequencies[levels.argmax()] == pytest.approx(hertz, rel=0.03, abs=11)
        assert levels.max() == pytest.approx(-20, abs=1.6)
    assert drawn.spectrogram[np.abs(np.log2(drawn.frequencies / hertz)) > 2, 100].max() < -40


@given(
    st.integers(1, 600) | st.integers(1, 100_000),
    st.sampled_from([1000, 8000, 44100, 384000]),
    st.sampled_from([1, 7, 1600]),
    st.floats(0, 0.999),
)
def test_any_length_gives_a_full_picture_that_keeps_a_click(frames, rate, columns, place):
    samples = np.zeros(frames, np.float32)
    samples[int(place * frames)] = -1
    drawn = draw(samples, rate, columns=columns)
    assert drawn.spectrogram.shape == (len(drawn.frequencies), columns)
    assert drawn.spectrogram.dtype == np.float32
    assert drawn.spectrogram.flags.c_contiguous
    assert np.isfinite(drawn.spectrogram).all()
    assert drawn.low.shape == drawn.high.shape == (1, columns)
    assert abs(drawn.low.argmin() / columns - int(place * frames) / frames) <= 1 / columns
    assert drawn.spectrogram[:, drawn.low.argmin()].min() > -90


def test_silence_lies_on_the_floor():
    drawn = draw(np.zeros(5000, np.float32), 8000)
    np.testing.assert_allclose(drawn.spectrogram, spectrogram.FLOOR_DB, atol=1e-3)


def test_antiphase_stereo_keeps_its_level_and_its_two_lanes(tmp_path):
    wave = 0.5 * np.abs(tone(500, 1))
    drawn = picture(saved(tmp_path, by_sndfile(np.stack([wave, -wave], axis=1))), columns=50)
    alone = draw(wave, 44100, columns=50)
    np.testing.assert_allclose(drawn.high[0], 0.5, atol=1e-3)
    np.testing.assert_allclose(drawn.low[1], -0.5, atol=1e-3)
    assert drawn.spectrogram.max() == pytest.approx(alone.spectrogram.max(), abs=0.1)


def test_a_region_is_drawn_in_its_own_time(tmp_path):
    path = saved(tmp_path, by_sndfile(np.concatenate([tone(200, 1), tone(4000, 1)]) / 2))
    drawn = picture(path, 1.25, 9)
    assert (drawn.start, drawn.end, drawn.frames) == (1.25, 2, 33075)
    assert drawn.frequencies[drawn.spectrum.argmax()] == pytest.approx(4000, rel=0.03)


def test_a_faint_click_under_a_rumble_survives_the_shortcut_for_long_files(monkeypatch):
    monkeypatch.setattr(spectrogram, "_MOST_GROUPS", 100)
    samples = 0.5 * tone(50, 200, 8000)
    samples[1_234_567] += 0.2
    drawn = draw(samples, 8000, columns=20)
    top = drawn.spectrogram[-20, 1:-1]
    assert top.argmax() + 1 == 1_234_567 * 20 // len(samples)
    assert top.max() > np.median(top) + 30


@pytest.mark.parametrize("claim", [1, 0, 0.3, 3])
def test_a_long_file_is_drawn_the_same_whatever_its_header_claims(tmp_path, monkeypatch, claim):
    sound = sweep(8)
    path = saved(tmp_path, by_sndfile(sound, container="FLAC"))
    expected = picture(path, columns=100)
    monkeypatch.setattr(picture_module, "_HELD_SAMPLES", 1000)
    open_sound = picture_module.open_sound

    def misleading(path):
        source = open_sound(path)
        source.frames_hint = int(claim * len(sound)) or None
        return source

    monkeypatch.setattr(picture_module, "open_sound", misleading)
    drawn = picture(path, columns=100)
    assert drawn.frames == len(sound)
    np.testing.assert_array_equal(drawn.high, expected.high)
    np.testing.assert_allclose(drawn.spectrogram, expected.spectrogram, atol=0.01)


def test_drawing_can_be_cancelled(tmp_path):
    def cancel(stage, done, total):
        raise Cancelled

    with pytest.raises(Cancelled):
        picture(saved(tmp_path, by_sndfile(tone(100, 1))), progress=cancel)
