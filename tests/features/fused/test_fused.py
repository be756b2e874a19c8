import librosa
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.features.base import ASPECTS
from soundbrowser.features.fused import ASPECT_EMPHASIS, BLOCKS, FUSED
from soundbrowser.features.fused.analysis import STEP_FRAMES, analyses
from soundbrowser.features.fused.bands import LONG, LONG_HOP, RATE
from tests.support.signals import clip, modulated, named, noise, sine


def note(hertz, amplitudes=(1, 0.6, 0.4, 0.3, 0.2)):
    return sum(sine(hertz * n, amplitude=a / 4) for n, a in enumerate(amplitudes, 1))


def hit(seconds=0.4, decay=12.0):
    samples = noise(seconds=seconds) + sine(180, seconds=seconds)
    return samples * np.exp(-decay * np.arange(len(samples)) / 44100)


def starting(samples, start):
    return {name: value for name, value in named(FUSED, samples).items() if name.startswith(start)}


def strongest(values):
    return max(values, key=values.get)


def analyse(clip):
    return next(analyses([clip]))[1]


def test_a_sound_is_described_the_same_alone_and_among_others():
    lengths = np.random.default_rng(0).integers(1, 20_000, 12)
    sounds = (hit(), noise(), note(220), np.zeros(20_000))
    clips = [clip(samples[:length]) for samples in sounds for length in (1, *lengths)]
    assert max(len(group) for group, _ in analyses(clips)) > 10
    alone = np.vstack([FUSED(each) for each in clips])
    np.testing.assert_allclose(FUSED.compute_many(clips), alone, atol=1e-3)


def test_every_value_has_its_own_name_and_an_aspect():
    sound = analyse(clip(hit()))
    assert [b.compute(sound).size for _, b in BLOCKS] == [len(b.names) for _, b in BLOCKS]
    assert len(set(FUSED.names)) == len(FUSED.names) == len(FUSED.aspects)
    assert set(FUSED.aspects) == set(ASPECTS)
    assert set(ASPECT_EMPHASIS) <= set(FUSED.names)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rate", [8000, 22050, 96000])
@pytest.mark.parametrize(
    "samples",
    [
        [0.0],
        [1.0],
        np.zeros(30000),
        np.ones(30000),
        np.r_[np.zeros(999), 1, np.zeros(999)],
        np.r_[np.zeros(5000), np.ones(5000)],
        np.tile([1, -1], 5000),
        1e-30 * noise(seconds=0.2),
        3e5 * noise(seconds=0.2),
    ],
    ids=["zero", "one", "silence", "dc", "click", "step", "nyquist", "faint", "huge"],
)
def test_degenerate_sounds_give_ordinary_numbers(samples, rate):
    assert np.abs(FUSED(clip(samples, rate))).max() < 20


@given(
    gain=st.sampled_from([-1, 0.001, 0.25, 30]),
    before=st.integers(0, 20000),
    after=st.integers(0, 20000),
)
def test_level_polarity_and_surrounding_silence_do_not_matter(gain, before, after):
    samples = np.pad(hit(), 10000)
    changed = gain * np.pad(samples, (before, after))
    np.testing.assert_allclose(FUSED(clip(changed, RATE)), FUSED(clip(samples, RATE)), atol=0.02)


@pytest.mark.parametrize("offset", [-0.2, 0.05])
def test_a_dc_offset_hardly_matters(offset):
    samples = np.pad(hit(), 10000)
    gaps = np.abs(FUSED(clip(samples + offset, RATE)) - FUSED(clip(samples, RATE)))
    assert gaps.max() < 0.1
    assert gaps.mean() < 0.005


@pytest.mark.parametrize("rate", [16000, 44100, 48000])
@pytest.mark.parametrize("gain", [0, 1])
def test_resampling_makes_no_clicks_of_an_offset(rate, gain):
    samples = gain * np.pad(hit() - hit().mean(), 10000)
    shifted, plain = FUSED(clip(samples - 0.2, rate)), FUSED(clip(samples, rate))
    np.testing.assert_allclose(shifted, plain, atol=0.02)


def test_a_lopsided_waveform_is_not_taken_for_an_offset():
    phase = 2 * np.pi * 441 * np.arange(RATE) / RATE
    pulses = sum(np.cos(n * phase) for n in range(1, 9))
    padded = FUSED(clip(np.pad(pulses, RATE), RATE))
    np.testing.assert_allclose(FUSED(clip(pulses, RATE)), padded, atol=0.02)


def test_the_spectrogram_is_librosas():
    samples = np.r_[1, noise(seconds=0.5, rate=RATE), 1]
    samples[np.abs(samples) < 0.03] = 0  # a median of zero, so that no offset is removed
    ours = analyse(clip(samples, RATE)).long.power[0]
    theirs = np.abs(librosa.stft(samples, n_fft=LONG, hop_length=LONG_HOP)).T ** 2
    np.testing.assert_allclose(ours[: len(theirs)], theirs / theirs.sum(1).max(), atol=1e-6)


def test_steps_are_differences_of_neighbouring_means():
    sound = analyse(clip(modulated(noise(), 3)))
    for steps, width in zip(sound.steps[:, 0], STEP_FRAMES, strict=True):
        after, before = sound.log_mel[0, 40 : 40 + width], sound.log_mel[0, 40 - width : 40]
        np.testing.assert_allclose(steps[40], after.mean(0) - before.mean(0), atol=1e-3)


@pytest.mark.parametrize("hertz", [41.2, 65.4, 110, 261.6, 440, 1046.5, 2093])
def test_pitch_height_is_right_to_a_quarter_of_a_semitone(hertz):
    values = named(FUSED, note(hertz))
    assert values["Pitch height, median"] == pytest.approx(np.log2(hertz / 440), abs=1 / 48)
    assert values["Pitched share"] > 0.8


def test_a_missing_fundamental_is_still_heard():
    values = named(FUSED, note(220, (0, 1, 1, 1, 1)))
    assert values["Pitch height, median"] == pytest.approx(-1, abs=0.02)


def test_noise_has_no_pitch_and_little_contrast():
    hiss, tone = named(FUSED, noise()), named(FUSED, note(400))
    assert hiss["Pitched share"] == 0
    # Power in a bin of noise is exponential: its log mean exceeds its mean log by Euler's γ.
    assert hiss["Contrast, 4729–10300 Hz"] == pytest.approx(np.log(np.euler_gamma + 0.2), abs=0.03)
    assert tone["Contrast, 704–1256 Hz"] > hiss["Contrast, 704–1256 Hz"] + 1


def test_vibrato_counts_as_gliding():
    time = np.arange(44100) / 44100
    wavering = np.sin(2 * np.pi * 440 * time + 5 * np.sin(2 * np.pi * 4 * time))
    assert named(FUSED, wavering)["Share of gliding pitch"] > 0.7
    assert named(FUSED, sine(440))["Share of steady pitch"] > 0.9


def test_the_pitch_class_is_named():
    assert strongest(starting(note(523.25), "Pitch class")) == "Pitch class C"


def test_odd_harmonics_alone_are_told_from_all():
    hollow, full = named(FUSED, note(220, (1, 0, 1, 0, 1))), named(FUSED, note(220, (1,) * 5))
    assert full["Even harmonics"] - hollow["Even harmonics"] == pytest.approx(0.4, abs=0.05)


@pytest.mark.parametrize("hertz", [500, 1000, 4000])
def test_brightness_is_in_octaves_from_a_kilohertz(hertz):
    centroid = named(FUSED, sine(hertz))["Power centroid, mean"]
    assert centroid == pytest.approx(np.log2(hertz / 1000), abs=0.05)


@pytest.mark.parametrize(
    ("hertz", "name"),
    [
        (3, "Modulation at 2–4 Hz"),
        (12, "Modulation at 8–16 Hz"),
        (70, "Roughness at 45–90 Hz"),
        (120, "Roughness at 90–150 Hz"),
    ],
)
def test_modulation_lands_in_its_range_of_rates(hertz, name):
    values = starting(modulated(noise(seconds=3), hertz), name.split()[0])
    top_band = list(values)[-1].split(", ")[1]
    assert strongest({n: v for n, v in values.items() if n.endswith(top_band)}).startswith(name)


def test_half_the_energy_of_a_decay_comes_at_its_half_life():
    seconds = np.exp(named(FUSED, hit(seconds=3, decay=2))["Time to 50% of the energy"])
    assert seconds == pytest.approx(np.log(2) / 4 + 0.005, rel=0.05)


def test_a_pattern_of_hits_shows_its_period_and_its_direction():
    pattern = np.tile(hit(seconds=0.4), 8)
    repetition = starting(pattern, "Repetition")
    assert repetition["Repetition every 0.26–0.60 s"] > 0.7
    assert repetition["Repetition every 0.10–0.26 s"] < 0.3
    name = "Rise against fall over 35 ms"
    assert min(starting(pattern, name).values()) > 0.5
    assert max(starting(pattern[::-1], name).values()) < -0.1
