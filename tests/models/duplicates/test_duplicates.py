from itertools import chain

import numpy as np
import pytest
import soxr
from scipy.spatial import KDTree

from soundbrowser.audio.encode import mp3_round_trip
from soundbrowser.models.duplicates.close_pairs import close_pairs
from soundbrowser.models.duplicates.groups import group_copies
from soundbrowser.models.duplicates.same_sound import (
    Waveform,
    is_same_sound,
    least_mismatch,
    octave_mismatch,
)
from tests.support.signals import clip, noise, sine


def stroke(seed):
    """The strokes share their ringing, and differ in a noise 30 dB below it."""
    samples = sine(70, seconds=0.5) + noise(seconds=0.5, deviation=0.01, seed=seed)
    return samples * np.exp(-10 * np.arange(len(samples)) / 44100)


def same(first, second):
    return is_same_sound(Waveform(first), Waveform(second), lossy=True)


@pytest.mark.parametrize("rate", [16000, 22050, 48000])
@pytest.mark.parametrize("gain", [0.25, -1])
def test_a_copy_survives_gain_delay_resampling_and_mp3(rate, gain):
    changed = soxr.resample(gain * np.pad(stroke(0), (13231, 500)), 44100, rate)
    assert same(clip(stroke(0)), mp3_round_trip(clip(changed, rate), 96))


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (stroke(0), stroke(1)),
        (sine(440), sine(441)),
        (sine(440), sine(440, seconds=1.5)),
        (np.zeros(9000), np.zeros(8000)),
        (np.ones(9000), np.ones(8000)),
        (noise(deviation=1e-5), noise(deviation=1e-5, seed=1)),
    ],
    ids=["strokes", "pitches", "lengths", "silence", "offsets", "dither"],
)
def test_different_sounds_are_not_copies(first, second):
    assert not same(clip(first), clip(second))


def test_added_noise_gives_the_known_mismatch_at_any_fractional_delay():
    samples = noise(seconds=4)
    noisy = np.pad(samples + noise(seconds=4, deviation=0.05, seed=1), (1, 0))
    mismatch, shares = octave_mismatch(Waveform(clip(samples)), Waveform(clip(noisy)))
    np.testing.assert_allclose(mismatch, 1 - 1 / np.sqrt(1.25), atol=0.02)
    assert shares.sum() == pytest.approx(1)


@pytest.mark.parametrize("seed", range(8))
def test_the_quick_bound_never_exceeds_the_mismatch_and_refuses_other_strokes(seed):
    first = Waveform(clip(stroke(seed)))
    blurred = np.pad(stroke(seed) + stroke(seed + 1) * seed / 8, (37 * seed, 0))
    for other in (blurred, sine(71), stroke(seed + 1)):
        least, found = (
            f(first, Waveform(clip(other)))[0] for f in (least_mismatch, octave_mismatch)
        )
        assert (least <= found + 1e-4).all()
    # Unrelated Gaussian spectra have Rayleigh magnitudes, whose mean product is π/4.
    assert least[-1] == pytest.approx(1 - np.pi / 4, abs=0.06)


def test_the_forest_finds_the_pairs_that_an_exact_search_finds():
    chance = np.random.default_rng(0)
    points = chance.normal(size=(4000, 12)).astype(np.float32)
    points[:300] = points[300:600] + 0.03 * chance.normal(size=(300, 12))
    found = set(map(tuple, close_pairs(points, 0.3, most=3).tolist()))
    assert found == KDTree(points).query_pairs(0.3)
    assert len(found) >= 300


def test_many_copies_in_tight_bunches_make_one_group():
    chance = np.random.default_rng(0)
    bunches = 0.02 * chance.normal(size=(6, 1, 20)) + 1e-3 * chance.normal(size=(6, 10, 20))
    points = np.r_[bunches.reshape(60, 20), 3 * chance.normal(size=(5, 20))].astype(np.float32)
    assert group_copies(points, chain.from_iterable).tolist() == [0] * 60 + [60, 61, 62, 63, 64]


def test_look_alikes_cost_a_bounded_number_of_comparisons():
    asked = []
    leaders = group_copies(
        np.zeros((2000, 20), np.float32), lambda lists: asked.extend(chain(*lists)) or []
    )
    assert leaders.tolist() == list(range(2000))
    assert 0 < len(asked) <= 20 * 2000
