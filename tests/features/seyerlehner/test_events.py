import numpy as np
import pytest

from soundbrowser.audio.clip import Clip
from soundbrowser.features.seyerlehner import cent_bands
from soundbrowser.features.seyerlehner.cent_bands import BANDS, CENTRES, EDGES, FLOOR_DB, HOP, RATE
from soundbrowser.features.seyerlehner.events import EVENTS, EVENTS_PER_SOUND, onset_frames


def tone(hertz, seconds=1.0):
    return np.sin(2 * np.pi * hertz * np.arange(int(seconds * RATE)) / RATE).astype(np.float32)


def noise(count):
    return np.random.default_rng(0).standard_normal(count).astype(np.float32) / 5


def test_bands_are_those_of_the_paper():
    assert EDGES[0] == pytest.approx(53.43, abs=0.01)
    assert np.allclose(1200 * np.log2(EDGES[1:] / EDGES[:-1]), 25)
    assert EDGES[-1] < RATE / 2 < EDGES[-1] * 2 ** (25 / 1200)


def test_no_band_is_empty_and_a_flat_spectrum_comes_back():
    flat = np.ones((1, 1025), np.float32)
    powers = cent_bands.band_powers(flat)
    assert np.allclose(powers[0], np.diff(EDGES) * 2048 / RATE, rtol=1e-4)
    assert np.allclose(cent_bands.bin_magnitudes(10 * np.log10(powers))[0, 11:-3], 1, atol=1e-3)


@pytest.mark.parametrize("band", [160, 240, 310])
def test_a_tone_lands_in_its_band_with_the_windows_power(band):
    magnitudes = np.abs(cent_bands.spectra(cent_bands.centred_frames(tone(CENTRES[band]))[20:21]))
    powers = cent_bands.band_powers(magnitudes)
    assert powers.argmax() == band
    assert powers.sum() == pytest.approx(1.5, rel=1e-3)  # Hann's noise bandwidth in bins


def test_onsets_come_strongest_first():
    samples = np.zeros(3 * RATE, np.float32)
    for frame, gain in [(20, 0.3), (60, 1.0), (100, 0.6)]:
        samples[frame * HOP - 100 :][:2000] = gain * tone(900)[:2000] * np.geomspace(1, 0.01, 2000)
    assert onset_frames(cent_bands.centred_frames(samples), 3).tolist() == [60, 100, 20]


def test_a_fall_in_power_is_no_onset():
    fading = tone(900) * np.geomspace(1, 0.01, RATE, dtype=np.float32)
    framed = cent_bands.centred_frames(np.r_[np.zeros(10 * HOP + HOP // 2, np.float32), fading])
    assert onset_frames(framed, EVENTS_PER_SOUND).tolist() == [11]


def test_level_and_padding_do_not_change_the_events():
    burst = np.pad(noise(4000), 8 * HOP)
    plain = EVENTS(Clip(burst, RATE))
    assert len(plain) < EVENTS_PER_SOUND
    assert np.array_equal(plain, EVENTS(Clip(np.pad(burst, 40 * HOP) / 1024, RATE)))


def test_a_long_sound_has_a_bounded_number_of_events_in_whole_decibels():
    events = EVENTS(Clip(noise(20 * RATE), RATE))
    assert events.shape == (EVENTS_PER_SOUND, BANDS)
    assert np.array_equal(events, events.astype(np.int8))


def test_silence_is_one_event_at_the_floor():
    assert EVENTS(Clip(np.zeros(RATE, np.float32), RATE)).tolist() == [[FLOOR_DB] * BANDS]


@pytest.mark.parametrize("scale", [1e-38, 1, 1e30])
def test_a_sound_shorter_than_a_frame_has_an_event(scale):
    events = EVENTS(Clip(noise(100) * np.float32(scale), RATE))
    assert np.isfinite(events).all()
    assert events.max() > FLOOR_DB
