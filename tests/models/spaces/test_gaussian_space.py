import numpy as np
import pytest

from soundbrowser.audio.clip import Clip
from soundbrowser.features.registry import feature_set
from soundbrowser.features.seyerlehner.gaussian import GAUSSIAN, ORDERS, RATE, UPPER, mfccs
from soundbrowser.models.spaces.gaussian_space import RIDGE, GaussianSpace


def distances(descriptions):
    space = GaussianSpace.fit(feature_set("gaussian"), descriptions, np.zeros(len(descriptions)))
    points = space.transform(descriptions)
    return space.distances(points, points)


def divergence(mean_a, covariance_a, mean_b, covariance_b):
    shift = mean_b - mean_a
    return (
        np.trace(np.linalg.solve(covariance_b, covariance_a))
        + shift @ np.linalg.solve(covariance_b, shift)
        - ORDERS
        + np.linalg.slogdet(covariance_b)[1]
        - np.linalg.slogdet(covariance_a)[1]
    ) / 2


def noise(count, seed=0):
    return np.random.default_rng(seed).standard_normal(count).astype(np.float32) / 5


def test_distance_is_the_sum_of_both_textbook_divergences():
    random = np.random.default_rng(0)
    means = random.normal(-100, 10, (6, ORDERS))
    covariances = np.array([np.cov(random.normal(0, 5, (ORDERS, 30))) for _ in means])
    found = distances([np.r_[m, c[UPPER]][None] for m, c in zip(means, covariances, strict=True)])
    covariances += RIDGE * np.diag(covariances.mean(0).diagonal())
    one_way = np.array(
        [
            [divergence(means[a], covariances[a], means[b], covariances[b]) for b in range(6)]
            for a in range(6)
        ]
    )
    assert np.allclose(found, one_way + one_way.T, atol=1e-3)


def test_mfccs_agree_with_librosa():
    import librosa

    samples = noise(RATE) * np.linspace(0.1, 1, RATE, dtype=np.float32)
    bands = librosa.feature.melspectrogram(
        y=samples / np.abs(samples).max() / 128,
        **{"sr": RATE, "n_fft": 512, "hop_length": 256, "n_mels": 36, "fmin": 20},
        htk=True,
        norm=None,
    )
    expected = librosa.feature.mfcc(S=10 * np.log10(bands), n_mfcc=ORDERS).T
    expected[:, 0] *= np.sqrt(2)  # librosa's transform is orthonormal
    assert np.allclose(mfccs(samples), expected, atol=0.02)


def test_the_description_is_the_mean_and_covariance_of_the_frames():
    values = mfccs(noise(RATE))
    expected = np.r_[values.mean(0), np.cov(values.T, bias=True)[UPPER]]
    assert GAUSSIAN(Clip(noise(RATE), RATE))[0] == pytest.approx(expected, abs=1e-3)


def test_singular_sounds_are_at_finite_distances_and_nearest_to_themselves():
    steady = np.sin(np.arange(RATE) / 8).astype(np.float32)
    sounds = [np.zeros(RATE, np.float32), noise(1), noise(100), steady, noise(RATE)]
    found = distances([GAUSSIAN(Clip(samples, RATE)) for samples in sounds])
    assert np.isfinite(found).all()
    assert found.argmin(1).tolist() == [0, 1, 2, 3, 4]
