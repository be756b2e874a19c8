import librosa
import numpy as np
import pytest
import scipy.fft
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.features.wang import percussion
from soundbrowser.features.wang.percussion import DEFAULT_FEATURES, Cepstra, stream
from soundbrowser.features.wang.percussion_frames import HOP, RATE, frame_levels
from tests.support.percussion import hits, note

FRAME_FEATURES = {"default": DEFAULT_FEATURES, "paper": Cepstra().features}
every_kind = pytest.mark.parametrize("features", FRAME_FEATURES.values(), ids=FRAME_FEATURES)


def column(samples, name):
    features = FRAME_FEATURES["default"]
    return features.compute(samples.astype(np.float32))[:, features.names.index(name)]


def typical(samples, name):
    return np.median(column(samples, f"{name}, now"))


@pytest.mark.parametrize(("cepstra", "size"), [(Cepstra(), 512), (Cepstra(1, 5, 48_000), 1536)])
def test_paper_mfccs_agree_with_librosa(cepstra, size):
    samples = (note(rate=cepstra.rate) + hits(rate=cepstra.rate))[: 30 * size]
    power = abs(librosa.stft(samples, n_fft=size, hop_length=size, window=np.hamming, center=False))
    filters = librosa.filters.mel(sr=cepstra.rate, n_fft=size, n_mels=26, htk=True, norm=1)
    expected = scipy.fft.dct(np.log(filters @ power**2), axis=0)[cepstra.orders].T / 2
    np.testing.assert_allclose(cepstra.compute(samples), expected, atol=1e-3)


def test_a_full_scale_sine_is_at_minus_three_dbfs_whatever_its_offset():
    sine = np.sin(2 * np.pi * 1000 * np.arange(4 * HOP) / RATE)
    np.testing.assert_allclose(frame_levels(sine + 0.5), -3.01, atol=0.01)


@pytest.mark.parametrize("hertz", [55, 220, 660])
def test_harmonic_partials_score_higher_than_a_drum_heads(hertz):
    time = np.arange(RATE) / RATE
    modes = (1, 1.593, 2.136, 2.295, 2.653, 2.917, 3.155, 3.5)
    drum = sum(np.sin(2 * np.pi * hertz * mode * time) for mode in modes)
    assert typical(note(hertz), "harmonicity (low)") > 0.8
    assert typical(drum, "harmonicity (low)") < typical(note(hertz), "harmonicity (low)")
    assert typical(hits(), "harmonicity (low)") < 0.5


def test_steady_partials_are_stable_and_noise_is_not():
    assert typical(note(), "stability 0.5–2 kHz") > 0.95
    assert typical(hits(), "stability 0.5–2 kHz") < 0.4


def test_semitone_fit_does_not_depend_on_the_tuning():
    def chord(semitones):
        time = np.arange(RATE) / RATE
        return sum(np.sin(2 * np.pi * 440 * 2 ** (s / 12) * time) for s in semitones)

    steps = np.array([0, 4, 7, 11, 14, 17])
    assert typical(chord(steps + 0.4), "semitone fit (low)") > 0.9
    assert typical(chord(steps + np.arange(6) / 6), "semitone fit (low)") < 0.3


def test_decay_is_measured_in_decibels():
    falling = note(seconds=2) * 10 ** (-np.arange(2 * RATE) / RATE)
    after_five_frames = column(falling, "level change after")[10:40]
    np.testing.assert_allclose(after_five_frames, -20 * 5 * HOP / RATE, atol=0.05)


@every_kind
def test_no_value_depends_on_the_level(features):
    samples = note() + hits()
    quiet = features.compute(samples * np.float32(2**-12))
    assert np.isclose(quiet, features.compute(samples), atol=0.02).mean() > 0.999


@every_kind
@given(length=st.integers(1, 5000), scale=st.sampled_from([0, 1e-30, 1e-9, 1, 32768]))
def test_any_length_and_level_give_one_finite_row_a_frame(features, length, scale):
    samples = np.random.default_rng(length).uniform(-scale, scale, length).astype(np.float32)
    values = features.compute(samples)
    assert values.shape == (-(-length // HOP), len(features.names))
    assert np.isfinite(values).all()


@every_kind
@pytest.mark.parametrize("blocks", [1, 37])
def test_streaming_equals_computing_at_once(features, blocks, monkeypatch):
    monkeypatch.setattr(percussion, "CHUNK_FRAMES", 100)
    samples = np.concatenate([hits(3), note(seconds=6), hits(2.01)])
    samples += 1e-3 * np.random.default_rng(0).standard_normal(len(samples), np.float32)
    values, levels = zip(*stream(np.array_split(samples, blocks), features), strict=True)
    assert len(values) > 2
    np.testing.assert_allclose(np.concatenate(values), features.compute(samples), atol=2e-3)
    np.testing.assert_allclose(np.concatenate(levels), frame_levels(samples), atol=1e-3)
