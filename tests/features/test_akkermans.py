import librosa
import numpy as np
import pytest

from soundbrowser.audio.clip import frames
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.features import akkermans as contrast
from soundbrowser.features.dsp.spectra import hann, magnitudes
from soundbrowser.features.registry import feature_set
from soundbrowser.models.spaces.klt_space import LibraryKltSpace
from tests.support.signals import clip, modulated, named, noise, sine

ESSENTIAS_BINS = np.array([1, 16, 33, 59, 108, 221, 512])
"""It rounds the even and the exponential part of each band apart."""


def extract(name, sound):
    return feature_set(name).parts[0](sound)


def changing_sound(seed):
    return clip(modulated(noise(seed=seed), 2 + seed) + modulated(sine(300 * (seed + 1)), 3))


def spectra():
    samples = noise(rate=22050) + sine(500, rate=22050) + sine(3000, rate=22050)
    return magnitudes(samples[:8192].reshape(8, 1024).astype(np.float32), hann(1024))


@pytest.mark.parametrize(
    ("name", "size"), [("mfcc", 24), ("obsc", 24), ("sbsc", 24), ("sbsc9", 36)]
)
def test_sizes_are_the_papers(name, size):
    assert len(feature_set(name).names) == size
    assert len(feature_set(name + "+delta").names) == 2 * size


def test_equation_8_gives_the_papers_edges():
    edges = [20, 330, 704, 1256, 2303, 4729, 10997]
    np.testing.assert_allclose(contrast.shape_edges(6), edges, atol=1)


@pytest.fixture
def assert_as_essentia(monkeypatch):
    """On Essentia's bins and with its floor, every frame must agree, but for the sign."""
    peer = pytest.importorskip("essentia.standard").SpectralContrast(
        frameSize=1024, sampleRate=22050
    )
    monkeypatch.setattr(contrast, "MAGNITUDE_FLOOR", 1e-30)

    def check(some):
        theirs = np.array([np.concatenate(peer(spectrum)) for spectrum in some])
        ours = contrast.shape_contrast(some, edges=ESSENTIAS_BINS * 22050 / 1024)
        np.testing.assert_allclose(ours, theirs * np.repeat([-1, 1], 6), rtol=1e-4)

    return check


def test_shape_contrast_matches_essentia(assert_as_essentia):
    assert_as_essentia(spectra())
    nearest_bins = np.round(contrast.shape_edges(6) * 1024 / 22050)
    assert (ESSENTIAS_BINS - nearest_bins).tolist() == [0, 1, 0, 1, 1, 1, 1]


def test_shape_contrast_matches_essentia_on_recordings(assert_as_essentia, shared_data):
    folders = ("esc10", "instruments", "sonic-pi")
    paths = sorted(path for name in folders for path in (shared_data / name).glob("*/*"))
    for path in paths[::44]:
        framed = frames(read_clip(str(path)).at(22050), size=1024, hop=512)
        assert_as_essentia(magnitudes(framed[np.argsort(framed.var(1))[-5:]], hann(1024)))


@pytest.mark.parametrize("name", ["mfcc", "obsc"])
def test_the_8_khz_variants_hear_nothing_above(name):
    sounds = clip(noise()), clip(noise() + sine(9500))
    np.testing.assert_allclose(*(extract(f"{name}-8k", s) for s in sounds), atol=1e-3)
    assert np.ptp([extract(name, s) for s in sounds], axis=0).max() > 0.5


def test_octave_contrast_matches_librosa():
    theirs = librosa.feature.spectral_contrast(S=spectra().T, sr=22050, n_bands=5, quantile=0.1)
    ours = contrast.octave_contrast(spectra())[:, :6] * 10 / np.log(10)
    # librosa's bands reach one bin lower, which shows in the narrowest.
    np.testing.assert_allclose(ours.mean(0)[2:], theirs.mean(1)[2:], rtol=0.06)


def test_shape_contrast_of_known_bands():
    spectrum = np.full((1, 513), 0.01, np.float32)
    spectrum[0, 100:150] = 0.09
    hertz = np.array([0, 100, 200]) * 22050 / 1024
    expected = [1, 9 ** (1 / np.log(0.05)), np.log(0.01), np.log(0.01)]
    np.testing.assert_allclose(contrast.shape_contrast(spectrum, edges=hertz)[0], expected, 1e-4)


def test_a_tone_raises_the_octave_contrast_of_its_own_band():
    extractor = feature_set("obsc").parts[0]
    plain, toned = named(extractor, noise()), named(extractor, noise() + sine(1200))
    rise = {name: toned[name] - plain[name] for name in extractor.names[:6]}
    assert rise.pop("Contrast 800–1600 Hz, mean") > 2
    assert max(rise.values()) < 0.1


def test_slopes_match_librosa():
    tracks = noise()[:60].reshape(20, 3)
    theirs = librosa.feature.delta(tracks, width=5, axis=0, mode="nearest")
    np.testing.assert_allclose(contrast.slopes(tracks), theirs, atol=1e-9)


def test_a_sounds_own_klt_gives_the_eigenvalues_in_order_and_keeps_the_means_length():
    sound = changing_sound(1)
    tracks = contrast.DESCRIPTORS["sbsc"].tracks(sound)
    means, variances = extract("sbsc+klt-sound", sound).reshape(2, 12)
    eigenvalues = np.linalg.eigvalsh(np.cov(tracks.T, bias=True))[::-1]
    np.testing.assert_allclose(variances, eigenvalues, rtol=1e-3)
    assert np.linalg.norm(means) == pytest.approx(np.linalg.norm(tracks.mean(0)), rel=1e-5)


def test_the_axes_of_a_short_sound_do_not_turn_with_rounding():
    samples = noise(seconds=0.1)
    first, second = (extract("sbsc+klt-sound", clip(samples * g)) for g in (1, 1 + 1e-6))
    np.testing.assert_allclose(first, second, atol=0.01)


def test_the_librarys_klt_equals_rotating_every_frame():
    features = feature_set("sbsc+delta+klt-library")
    sounds = [changing_sound(seed) for seed in range(4)]
    descriptions = [features.parts[0](sound) for sound in sounds]
    space = LibraryKltSpace.fit(features, descriptions, np.array([0, 0, 1, 1]))
    rotated = [contrast.DESCRIPTORS["sbsc"].tracks(s) @ space.state["axes"] for s in sounds]

    of_classes = np.mean([np.cov(np.vstack(rotated[i : i + 2]).T) for i in (0, 2)], axis=0)
    np.testing.assert_allclose(of_classes, np.diag(of_classes.diagonal()), atol=1e-5)
    pairs = [(tracks, contrast.slopes(tracks)) for tracks in rotated]
    direct = np.array([np.r_[a.mean(0), a.var(0), b.mean(0), b.var(0)] for a, b in pairs])
    expected = (direct - direct.mean(0)) / direct.std(0)
    np.testing.assert_allclose(space.transform(descriptions), expected, atol=0.01)
