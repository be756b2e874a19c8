import numpy as np
import pytest

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.features.traits.hearing import TRAITS, Heard
from tests.support.music import RATE, chord_loop, clip, drum_loop, noise, note, sequence


def heard(samples):
    return Heard.of(TRAITS(clip(samples)))


@pytest.mark.parametrize("bpm", [87, 104, 120, 133])
@pytest.mark.parametrize("padding", [(0, 0), (550, 900), (0, 30_000)], ids=["exact", "mp3", "tail"])
def test_a_drum_loop_has_a_tempo_and_no_key(bpm, padding):
    found = heard(np.pad(drum_loop(bpm), padding))
    assert found.sure_tempo == bpm
    assert (found.sure_loop, found.sure_key) == (True, None)


def test_an_exact_length_gives_a_tempo_between_whole_numbers():
    assert heard(drum_loop(104.3)).sure_tempo == 104.3


@pytest.mark.parametrize(
    "samples",
    [
        sequence([(0.4 + tick, noise(0.02)) for tick in range(10)], 120, 10),
        noise(5, 0) * (1 + np.sin(2 * np.pi * 12.8 * np.arange(5 * RATE) / RATE)),
        noise(4, 0),
        note(69, 4, (1,), decay=0),
    ],
    ids=["clock", "helicopter", "noise", "sine"],
)
def test_what_is_only_steady_has_no_tempo_or_key(samples):
    found = heard(samples)
    assert (found.sure_tempo, found.sure_key) == (None, None)


@pytest.mark.parametrize("midi", [24, 31, 45, 60, 77, 96, 107])
@pytest.mark.parametrize("harmonics", [(1,), (0.3, 1, 0.6, 0.5, 0.4), (1, 0, 0.6, 0, 0.5)])
def test_a_note_is_a_one_shot_with_a_root(midi, harmonics):
    found = heard(note(midi, harmonics=harmonics))
    assert (found.sure_root, found.sure_loop, found.sure_key) == (midi, False, None)


def test_the_root_survives_a_glide_a_missing_fundamental_and_inharmonic_partials():
    assert heard(np.tanh(3 * note(29, 1.2, (1,), glide=19))).sure_root == 29
    assert heard(note(40, harmonics=(0, 1, 0.8, 0.6, 0.5))).sure_root == 40
    bar = sum(a * note(79 + 12 * np.log2(r), 1, (1,)) for r, a in ((1, 1), (2.76, 0.5), (5.4, 0.3)))
    assert heard(bar).sure_root == 79


def test_a_brief_low_note_has_its_root():
    assert heard(note(26, 0.25, 1 / np.arange(1, 30), decay=0)).sure_root == 26


def test_a_riff_on_one_note_is_a_loop():
    beats = [bar + at for bar in (0, 4) for at in (0, 0.75, 1.5, 2, 2.5, 3.25, 3.5)]
    riff = sequence([(beat, note(36, 0.11, 1 / np.arange(1, 20))) for beat in beats], 126, 8)
    assert heard(riff).sure_tempo == 126


def test_a_hat_has_no_root_and_a_chord_no_false_one():
    assert heard(np.diff(noise(0.2))).sure_root is None
    assert heard(note(60) + note(63) + note(67) + note(70)).sure_root in (None, 60)


@pytest.mark.parametrize(
    ("tonic", "is_minor", "key"),
    [(57, True, "Am"), (60, False, "C"), (54.3, True, "F#m"), (63, False, "Eb")],
)
def test_chords_give_their_key_also_over_drums(tonic, is_minor, key):
    chords = chord_loop(tonic, is_minor)
    for samples in (chords, chords + 0.5 * drum_loop(110)):
        found = heard(samples)
        assert (found.sure_key, found.sure_tempo) == (key, 110)


@pytest.mark.parametrize(("hertz", "rate"), [(200, 44_100), (5000, 22_050), (45_000, 384_000)])
def test_brightness_is_a_sines_frequency(hertz, rate):
    samples = np.sin(2 * np.pi * hertz * np.arange(rate // 2) / rate).astype(np.float32)
    assert Heard.of(TRAITS(Clip(samples, rate))).brightness == pytest.approx(hertz, rel=0.05)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [1, 2, 300, 5000, 40_000])
@pytest.mark.parametrize("rate", [1000, 22_050, 192_000])
def test_odd_sounds_give_a_finite_row(count, rate):
    random = np.random.default_rng(count).normal(size=count)
    clicks = np.arange(count) % 9000 == 0
    for samples in (0 * random, 0 * random + 1, 1e-25 * random, 1e4 * random, clicks, clicks[::-1]):
        assert np.isfinite(TRAITS(Clip(samples.astype(np.float32), rate))).all()


def test_real_sounds(shared_data):
    def real(name):
        return Heard.of(TRAITS(read_clip(str(shared_data / "sonic-pi" / f"{name}.flac"))))

    assert real("loop/loop_breakbeat").sure_tempo == 126
    assert real("bass/bass_thick_c").sure_root == 36
    assert real("drum/drum_cymbal_open").sure_root is None
