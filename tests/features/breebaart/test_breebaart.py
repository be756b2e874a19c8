import librosa
import numpy as np
import pytest

from soundbrowser.features.breebaart import hearing
from soundbrowser.features.breebaart import mfcc_modulation as mfcc_mod
from soundbrowser.features.breebaart.afte import AFTE, CENTRES
from soundbrowser.features.breebaart.low_level import SLL
from soundbrowser.features.breebaart.mfcc_modulation import MFCC_MOD
from soundbrowser.features.breebaart.modulation import FRAME, HOP, SUBFRAMES, subframes
from soundbrowser.features.breebaart.psychoacoustic import PA
from tests.support.signals import bright_tone, clip, modulated, named, noise, sine


@pytest.mark.parametrize(("extractor", "size"), [(SLL, 36), (MFCC_MOD, 52), (PA, 10), (AFTE, 62)])
def test_sizes_and_frames_are_the_papers(extractor, size):
    assert extractor(clip(noise(seconds=8)[: FRAME + 9 * HOP])).shape == (10, size)
    assert extractor(clip(noise(seconds=0.05))).shape == (1, size)


def test_padding_is_left_out_and_the_very_end_is_not():
    rows = SLL(clip(np.r_[np.zeros(FRAME + 3 * HOP), sine(440, seconds=0.2)]))
    assert len(rows) == 1
    assert rows[0, 0] > 0.05


def test_low_level_features_of_a_tone():
    values = named(SLL, sine(880))
    assert values["RMS level, mean"] == pytest.approx(0.5 / np.sqrt(2), rel=0.01)
    assert values["Spectral centroid, mean"] == pytest.approx(880, rel=0.01)
    assert values["Zero-crossing rate, mean"] == pytest.approx(1760, rel=0.01)
    assert values["Pitch, mean"] == pytest.approx(880, rel=0.01)
    assert values["Pitch strength, mean"] > 0.99
    assert values["Band energy ratio, mean"] > 0.999
    assert values["Spectral change, mean"] < 1e-3


def test_pulse_trains_keep_their_octave():
    notes = librosa.midi_to_hz(np.arange(43, 96, 2))
    found = [named(SLL, bright_tone(hertz, tilt=0))["Pitch, mean"] for hertz in notes]
    np.testing.assert_allclose(found, notes, rtol=0.02)


def test_a_short_sounds_padding_lowers_its_level_and_not_its_pitch():
    values = named(SLL, sine(880, seconds=0.25))
    assert values["RMS level, mean"] == pytest.approx(0.5 / np.sqrt(2) / 3, rel=0.05)
    assert values["Spectral centroid, mean"] == pytest.approx(880, rel=0.05)
    assert values["Pitch, mean"] == pytest.approx(880, rel=0.05)
    assert named(PA, sine(1000, seconds=0.25))["Sharpness, mean"] == pytest.approx(1.1, abs=0.1)


def test_low_level_features_of_white_noise():
    values = named(SLL, noise())
    assert values["Bandwidth, mean"] == pytest.approx(22050 / np.sqrt(12), rel=0.02)
    assert values["Roll-off, mean"] == pytest.approx(0.92 * 22050, rel=0.02)
    assert values["Band energy ratio, mean"] == pytest.approx(0.25, rel=0.05)
    assert values["Pitch strength, mean"] < 0.2


def test_centroid_and_roll_off_match_librosa():
    samples = (sine(700) + noise())[:FRAME]
    power = np.abs(librosa.stft(samples, n_fft=1024, hop_length=512, center=False)) ** 2
    centroid = librosa.feature.spectral_centroid(S=power, sr=44100).mean()
    roll_off = librosa.feature.spectral_rolloff(S=power, sr=44100, roll_percent=0.92).mean()
    values = named(SLL, samples)
    assert values["Spectral centroid, mean"] == pytest.approx(centroid, rel=1e-3)
    assert values["Roll-off, mean"] == pytest.approx(roll_off, rel=1e-2)


@pytest.mark.parametrize(("hertz", "band"), [(1.37, "1–2"), (8.2, "3–15"), (24.6, "20–150")])
@pytest.mark.parametrize(
    ("extractor", "track"), [(SLL, "RMS level"), (MFCC_MOD, "MFCC 0"), (PA, "Loudness")]
)
def test_a_tremolo_lands_in_its_modulation_band(extractor, track, hertz, band):
    values = named(extractor, modulated(noise(), hertz, depth=0.5))
    energies = {b: values[f"{track}, {b} Hz modulation"] for b in ("1–2", "3–15", "20–150")}
    assert energies.pop(band) > 5 * max(energies.values())


def test_modulation_energy_is_half_the_squared_depth_at_any_level():
    for amplitude in (0.5, 0.005):
        values = named(SLL, modulated(sine(1000, amplitude=amplitude), 4.1, depth=0.4))
        assert values["RMS level, 3–15 Hz modulation"] == pytest.approx(0.08, rel=0.05)


def mfcc_modulation(monkeypatch, mean, swing):
    """At 3–15 Hz, of a coefficient that swings about its mean six times in a frame."""
    track = mean + swing * np.sin(2 * np.pi * 6 * np.arange(SUBFRAMES) / SUBFRAMES)
    monkeypatch.setattr(mfcc_mod, "mfcc", lambda *_, **__: np.tile(track[:, None], 13))
    return named(MFCC_MOD, noise()[:FRAME])["MFCC 5, 3–15 Hz modulation"]


@pytest.mark.parametrize("mean", [-20, 0.2, 1])
def test_an_mfccs_modulation_is_relative_to_its_mean_however_small(monkeypatch, mean):
    assert mfcc_modulation(monkeypatch, mean, 0.4 * mean) == pytest.approx(0.08, rel=0.01)


def test_an_mfcc_with_a_mean_of_zero_has_a_bounded_modulation(monkeypatch):
    assert mfcc_modulation(monkeypatch, 0, 5) == pytest.approx(SUBFRAMES, rel=0.01)


@pytest.mark.parametrize(("hertz", "band"), [(8.07, "3–15"), (70, "20–150"), (161.5, "150–1000")])
def test_afte_finds_a_modulated_tone_in_its_filter_and_band(hertz, band):
    centre = CENTRES[16]
    values = named(AFTE, modulated(sine(centre, amplitude=0.1), hertz, depth=0.5))
    prefix = f"{centre:.0f} Hz band, "
    assert values[prefix + "level"] == pytest.approx(-20, abs=0.1)
    energies = {b: values[f"{prefix}{b} Hz modulation"] for b in ("3–15", "20–150", "150–1000")}
    assert energies.pop(band) == pytest.approx(10 * np.log10(0.5**2 / 2), abs=0.7)
    assert max(energies.values()) < -25


def test_afte_is_in_the_papers_order():
    assert AFTE.names[0] == "260 Hz band, level (dB)"
    assert AFTE.names[35] == "9795 Hz band, 3–15 Hz modulation (dB)"
    assert AFTE.names[36] == f"{CENTRES[2]:.0f} Hz band, 20–150 Hz modulation (dB)"
    assert AFTE.names[52] == f"{CENTRES[8]:.0f} Hz band, 150–1000 Hz modulation (dB)"


def test_the_filters_of_pa_are_spaced_logarithmically():
    np.testing.assert_allclose(hearing.CENTRES[1:] / hearing.CENTRES[:-1], 80 ** (1 / 31))


def at_level(samples, spl):
    frame = samples[None, :FRAME]
    return (frame / frame.std() * 10 ** ((spl - 96) / 20)).astype(np.float32)


def sones(samples, spl):
    return hearing.loudness_and_sharpness(subframes(at_level(samples, spl)))[:, 0].mean()


def acums(samples):
    return hearing.loudness_and_sharpness(subframes(at_level(samples, 60)))[:, 1].mean()


def aspers(samples):
    return hearing.roughness(at_level(samples, 60)).mean()


def test_1_khz_at_40_db_is_one_sone_and_10_db_more_about_doubles_it():
    loudness = np.array([sones(sine(1000), spl) for spl in range(40, 100, 10)])
    assert loudness[0] == pytest.approx(1, rel=0.01)
    np.testing.assert_allclose(loudness[1:] / loudness[:-1], 2, rtol=0.11)


def test_bass_is_softer_and_wide_noise_louder_at_the_same_level():
    assert sones(sine(60), 60) < sones(sine(1000), 60) / 4
    assert sones(noise(), 60) > sones(sine(1000), 60) * 2.5


def test_sharpness_is_one_acum_at_1_khz_and_rises_with_frequency():
    sharpness = [acums(sine(hertz)) for hertz in (250, 500, 1000, 2000, 4000, 8000)]
    assert sharpness[2] == pytest.approx(1, rel=0.02)
    assert np.diff(sharpness).min() > 0.1


def test_roughness_peaks_near_70_hz_at_one_asper():
    rates = (4, 20, 40, 50, 60, 70, 80, 100, 150, 300)
    rough = {hertz: aspers(modulated(sine(1000), hertz)) for hertz in rates}
    assert max(rough, key=rough.get) in (60, 70, 80)
    assert rough[70] == pytest.approx(1, rel=0.05)
    assert max(rough[20], rough[150]) < 0.4
    assert max(rough[4], rough[300]) < 0.05


def test_roughness_grows_with_depth_and_steady_sounds_have_none():
    depths = [aspers(modulated(sine(1000), 70, depth=depth)) for depth in (0, 0.25, 0.5, 1)]
    assert depths[0] < 0.01
    assert np.diff(depths).min() > 0.1
    assert aspers(noise()) < 0.05 < 0.5 < aspers(modulated(noise(), 70))
