import librosa
import numpy as np
import pytest
import scipy.fft
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.features.breebaart.gammatone import envelopes
from soundbrowser.features.dsp.filterbanks import cosine_basis, gammatone_response, mel_filters
from soundbrowser.features.dsp.mfcc import mfcc
from soundbrowser.features.dsp.pitch import autocorrelation_pitch
from soundbrowser.features.dsp.spectra import hamming, hann, magnitudes
from tests.support.signals import modulated, noise, sine


def test_windows_match_scipy():
    np.testing.assert_allclose(hann(64), scipy.signal.get_window("hann", 64), atol=1e-6)
    np.testing.assert_allclose(hamming(64), scipy.signal.get_window("hamming", 64), atol=1e-6)


def test_a_sine_peaks_at_its_amplitude():
    spectrum = magnitudes(sine(1000, rate=8000, amplitude=0.3)[None, :256], hann(256))[0]
    assert (spectrum.argmax(), spectrum.max()) == (32, pytest.approx(0.3, rel=1e-4))


def test_mel_filters_match_librosa():
    theirs = librosa.filters.mel(sr=8000, n_fft=256, n_mels=19, htk=True, norm=None)
    ours = mel_filters(19, size=256, rate=8000, low=0, high=4000)
    np.testing.assert_allclose(ours.T, theirs, atol=1e-5)


def test_the_cosine_basis_is_the_dct():
    values = noise()[:19]
    expected = scipy.fft.dct(values, norm="ortho")[1:]
    np.testing.assert_allclose(values @ cosine_basis(19, first=1, last=18), expected, atol=1e-6)


def test_mfccs_match_librosa():
    spectrum = magnitudes(noise()[:4096].reshape(4, 1024), hann(1024))
    bank = librosa.filters.mel(sr=22050, n_fft=1024, n_mels=40, fmax=11000, htk=True, norm=None)
    theirs = librosa.feature.mfcc(S=np.log(bank @ spectrum.T**2), n_mfcc=13)
    np.testing.assert_allclose(mfcc(spectrum, rate=22050, count=13), theirs.T, atol=1e-3)


@pytest.mark.parametrize("centre", [260.0, 1800.0, 9795.0])
def test_envelopes_match_scipys_gammatone_filter_and_hilbert_transform(centre):
    samples = np.r_[noise()[:24000], np.zeros(8768)]
    taps, _ = scipy.signal.gammatone(centre, "fir", numtaps=4096, fs=44100)
    expected = np.abs(scipy.signal.hilbert(scipy.signal.fftconvolve(samples, taps)[:32768]))
    (envelope,) = envelopes(samples[None].astype(np.float32), np.array([centre]), rate=44100)
    step = 32768 // envelope.shape[1]
    np.testing.assert_allclose(envelope[0], expected[::step], atol=0.02 * expected.max())


def test_a_gammatone_filter_is_one_erb_wide():
    hertz = np.arange(1.0, 4000)
    width = np.sum(np.abs(gammatone_response(hertz, np.array(1000.0))) ** 2)
    assert width == pytest.approx(132.6, rel=0.01)


@given(st.floats(70, 1200))
def test_pitch_is_the_fundamental_even_under_stronger_harmonics(hertz):
    samples = sum(sine(hertz * n, rate=16000) * gain for n, gain in ((1, 0.6), (2, 1), (3, 0.5)))
    pitch, strength = autocorrelation_pitch(samples[None, :512], rate=16000, highest=2000)
    assert pitch[0] == pytest.approx(hertz, rel=0.01)
    assert strength[0] > 0.9


def test_noise_and_silence_have_no_strong_pitch():
    framed = np.r_[modulated(noise(), 3)[:5120], np.zeros(512)].reshape(-1, 512)
    pitch, strength = autocorrelation_pitch(framed, rate=16000, highest=2000)
    assert strength.max() < 0.4
    assert pitch[-1] == strength[-1] == 0
