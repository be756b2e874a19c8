import numpy as np
import pytest
import soxr
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.audio.clip import Clip
from soundbrowser.features.seyerlehner.cent_bands import BANDS, CENTRES, HOP, RATE
from soundbrowser.features.seyerlehner.events import EVENTS
from soundbrowser.models.codebook import decomposition
from soundbrowser.models.codebook.codebook import codewords_from
from soundbrowser.models.codebook.decomposition import NO_CODEWORD, codeword_sound, decompose

RANDOM_WORDS = np.random.default_rng(0).uniform(-50, -10, (8, BANDS)).astype(np.float32)


def tone(hertz, seconds=2.0):
    return np.sin(2 * np.pi * hertz * np.arange(int(seconds * RATE)) / RATE).astype(np.float32)


def steady_word(samples):
    return np.median(EVENTS(Clip(samples, RATE)), axis=0, keepdims=True)


def amplitude(samples, hertz):
    middle = samples[RATE // 2 : 3 * RATE // 2]
    return 2 * np.abs(np.fft.rfft(middle))[hertz] / RATE


@given(
    st.sampled_from([1, 2, 255, 256, 257, 2047, 2048, 70_001]),
    st.sampled_from([8000, RATE, 44_100, 96_000]),
    st.sampled_from([1e-20, 1e-3, 1, 1e6]),
)
def test_the_parts_add_up_to_the_input_at_the_analysis_rate(count, rate, gain):
    samples = (gain * np.random.default_rng(count).uniform(-1, 1, count)).astype(np.float32)
    original, model, positive, negative = decompose(Clip(samples, rate), RANDOM_WORDS).signals
    expected = samples if rate == RATE else soxr.resample(samples, rate, RATE)
    assert np.array_equal(original[: len(expected)], expected)
    assert len(original) == max(len(expected), 1)
    assert np.abs(model + positive - negative - original).max() <= 1e-4 * np.abs(original).max()


def test_a_missing_tone_goes_to_the_positive_residual_and_the_model_keeps_the_phase():
    word = steady_word(tone(300)) - 6
    parts = decompose(Clip(0.25 * (tone(300) + tone(2000)), RATE), word)
    _, model, positive, _ = parts.signals
    assert amplitude(model, 300) == pytest.approx(0.25, rel=0.1)
    assert amplitude(positive, 2000) == pytest.approx(0.25, rel=0.01)
    assert np.corrcoef(model, tone(300))[0, 1] > 0.98
    assert parts.explained == pytest.approx(0.5, abs=0.03)


def test_too_loud_a_codeword_goes_to_the_negative_residual():
    parts = decompose(Clip(0.25 * tone(300), RATE), steady_word(tone(300)) + 3.5)
    assert amplitude(parts.signals[3], 300) == pytest.approx(0.125, rel=0.2)
    assert amplitude(parts.signals[2], 300) < 0.01


def test_codes_follow_the_sound_and_pauses_stay_silent():
    words = np.vstack([steady_word(tone(300)), steady_word(tone(1500))])
    parts = decompose(Clip(np.r_[tone(1500, 1), 0 * tone(1, 1), tone(300, 1)], RATE), words)
    assert parts.codes[[20, 64, 108]].tolist() == [1, NO_CODEWORD, 0]
    assert not parts.signals[:, 60 * HOP : 68 * HOP].any()


def test_spectrograms_are_in_dbfs():
    parts = decompose(Clip(0.1 * tone(CENTRES[300]), RATE), RANDOM_WORDS)
    column = parts.spectrograms[0, :, 40]
    assert column.argmax() == 300
    assert column.max() == pytest.approx(-20, abs=2)


def test_a_long_sound_pools_its_columns_and_sounds_the_same(monkeypatch):
    clip = Clip(np.random.default_rng(0).uniform(-1, 1, 9 * RATE).astype(np.float32), RATE)
    full = decompose(clip, RANDOM_WORDS)
    monkeypatch.setattr(decomposition, "MOST_COLUMNS", 130)
    pooled = decompose(clip, RANDOM_WORDS)
    assert pooled.frames_per_column == 3
    expected = np.maximum.reduceat(full.spectrograms, np.arange(0, len(full.codes), 3), axis=2)
    assert np.allclose(pooled.spectrograms, expected, atol=0.01)
    assert np.allclose(pooled.signals, full.signals, atol=1e-5)


def test_more_codewords_explain_more():
    melody = np.concatenate([tone(200 * 2 ** (step / 6), 0.4) for step in range(8)])
    clip = Clip(melody, RATE)
    events = EVENTS(clip)
    few, many = (decompose(clip, codewords_from(events, size)).explained for size in (2, 32))
    assert few + 0.3 < many <= 1


def test_silence_gives_silence():
    parts = decompose(Clip(np.zeros(5000, np.float32), 44_100), RANDOM_WORDS)
    assert parts.silent
    assert not parts.signals.any()
    assert parts.explained == 0
    assert np.isfinite(parts.spectrograms).all()


def test_a_codeword_sounds_at_its_pitch_and_fades_at_both_ends():
    samples = codeword_sound(steady_word(tone(700))[0])
    assert np.abs(np.fft.rfft(samples, RATE)).argmax() == pytest.approx(700, abs=8)
    assert 0.2 < np.abs(samples).max() <= 0.4
    assert np.abs(samples[[0, -1]]).max() < 1e-3
