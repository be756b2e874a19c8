import librosa
import numpy as np
import pytest
import scipy.fft
import scipy.signal

from soundbrowser.features.li import PERC
from soundbrowser.features.registry import feature_set
from soundbrowser.models.spaces.li_space import LiSpace
from tests.support.signals import bright_tone, clip, named, noise, sine


@pytest.mark.parametrize(("name", "size"), [("perc", 18), ("ceps40", 80), ("percceps8", 34)])
def test_sizes_are_the_papers(name, size):
    assert len(feature_set(name).names) == size


@pytest.mark.parametrize(
    ("hertz", "band"), [(220, "0–500 Hz"), (700, "500–1000 Hz"), (1500, "1–2 kHz")]
)
def test_a_tone_has_its_pitch_brightness_and_band(hertz, band):
    values = named(PERC, sine(hertz))
    assert values["Pitch, mean"] == pytest.approx(hertz, rel=0.01)
    assert values["Brightness, mean"] == pytest.approx(hertz, rel=0.01)
    assert values["Bandwidth, mean"] < 40
    assert values[f"Power {band}, mean"] == pytest.approx(values["Total power, mean"], abs=0.01)
    assert (values["Silence ratio"], values["Pitched ratio"]) == (0, 1)


@pytest.mark.parametrize("tilt", [0, 1])
def test_bright_tones_keep_their_octave(tilt):
    notes = librosa.midi_to_hz(np.arange(36, 96))
    found = [named(PERC, bright_tone(hz, tilt=tilt, seconds=0.2))["Pitch, mean"] for hz in notes]
    np.testing.assert_allclose(found, notes, rtol=0.02)


def test_silent_frames_count_in_the_ratios_and_not_in_the_means():
    whole, half = named(PERC, sine(440)), named(PERC, np.r_[sine(440), np.zeros(44100)])
    assert half["Silence ratio"] == pytest.approx(0.5, abs=0.02)
    assert half["Pitched ratio"] == pytest.approx(0.5, abs=0.02)
    assert half["Total power, mean"] == pytest.approx(whole["Total power, mean"], abs=0.1)


@pytest.mark.parametrize(("share", "ratio"), [(0.95, 1), (1.05, 0)])
def test_the_silence_threshold_is_400_squared_on_a_16_bit_scale(share, ratio):
    emphasis = abs(1 - 0.96 * np.exp(-2j * np.pi * 1000 / 8000))
    threshold = 400 / 32768 / emphasis / np.sqrt(256 * 0.3974 / 2)
    values = named(PERC, sine(1000, rate=8000, amplitude=share * threshold), 8000)
    assert values["Silence ratio"] == ratio
    assert values["Brightness, mean"] == pytest.approx(1000, rel=0.01)


def test_noise_is_not_pitched():
    values = named(PERC, noise())
    assert values["Pitched ratio"] == values["Pitch, mean"] == 0


def test_cepstra_match_librosa():
    samples = noise(rate=8000)
    emphasised = scipy.signal.lfilter([1, -0.96], 1, samples * 32768)
    framing = {"n_fft": 256, "hop_length": 192, "window": "hamming", "center": False}
    bands = librosa.feature.melspectrogram(
        y=emphasised, sr=8000, n_mels=19, htk=True, norm=None, **framing
    )
    theirs = scipy.fft.dct(np.log(bands), axis=0, norm="ortho")[1:9]
    ours = feature_set("ceps8").parts[0](clip(samples, 8000))[0]
    np.testing.assert_allclose(ours, np.r_[theirs.mean(1), theirs.std(1)], atol=1e-3)


def test_orders_above_18_fold_back_and_the_38th_measures_level():
    extract = feature_set("ceps40").parts[0]
    means, doubled = (np.r_[0, extract(clip(noise() * gain))[0, :40]] for gain in (1, 2))
    assert means[19] == 0
    assert means[20] == pytest.approx(-means[18], abs=1e-5)
    assert doubled[38] - means[38] == pytest.approx(-np.sqrt(2 / 19) * 19 * np.log(4), rel=1e-3)


def random_descriptions(width):
    rng = np.random.default_rng(0)
    return rng.normal(5, rng.uniform(0.1, 50, width), (40, 1, width)).astype(np.float32)


def test_both_blocks_of_percceps_get_a_total_deviation_of_one():
    raw = random_descriptions(34)
    points = LiSpace.fit(feature_set("percceps8"), raw, np.zeros(40, int)).transform(raw)
    np.testing.assert_allclose(points[:, :18].std(0), 1 / 18, rtol=1e-4)
    cepstral = raw[:, 0, 18:].std(0)
    np.testing.assert_allclose(points[:, 18:].std(0), cepstral / cepstral.sum(), rtol=1e-4)


def test_cepstra_alone_are_not_normalised():
    raw = random_descriptions(16)
    points = LiSpace.fit(feature_set("ceps8"), raw, np.zeros(40, int)).transform(raw)
    np.testing.assert_allclose(points[1] - points[0], raw[1, 0] - raw[0, 0], atol=1e-4)
