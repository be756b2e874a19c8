import tracemalloc

import numpy as np
import pyloudnorm
import pytest

from soundbrowser.features.traits.loudness import SILENT, Meter


def metered(samples, rate, size=65_536):
    meter = Meter(rate, samples.shape[1])
    for first in range(0, len(samples), size):
        meter.add(samples[first : first + size].astype(np.float32))
    return meter


def sine(seconds, gains, rate=48_000):
    return np.outer(np.sin(2 * np.pi * 997 * np.arange(int(seconds * rate)) / rate), gains)


@pytest.mark.parametrize(
    ("gains", "expected"),
    [([1], -3.01), ([1, -1], 0), ([0, 0, 0, 1, 1, 0], -1.52), ([1e-4], SILENT), ([0], SILENT)],
)
def test_the_standards_own_tone_in_each_channel(gains, expected):
    assert metered(sine(1, gains), 48_000).loudness == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    ("rate", "channels"), [(22_050, 1), (44_100, 2), (48_000, 5), (384_000, 1)]
)
def test_it_agrees_with_pyloudnorm_however_the_blocks_are_cut(rate, channels):
    noise = np.random.default_rng(rate).normal(size=(3 * rate, channels))
    rumble = np.sin(2 * np.pi * 30 * np.arange(3 * rate) / rate)[:, None]
    samples = (0.1 * noise + 0.5 * rumble) * np.repeat([1, 0.01, 0.5], rate)[:, None]
    expected = pyloudnorm.Meter(rate, filter_class="DeMan").integrated_loudness(samples)
    for size in (65_536, rate // 10, 1001):
        meter = metered(samples, rate, size)
        assert meter.loudness == pytest.approx(expected, abs=0.02)
        assert meter.peak == pytest.approx(20 * np.log10(np.abs(samples).max()), abs=1e-3)


def test_blocks_shorter_than_a_run_change_nothing():
    samples = np.random.default_rng(0).normal(size=(4000, 2))
    whole = metered(samples, 8000).loudness
    assert metered(samples, 8000, 7).loudness == pytest.approx(whole, abs=1e-3)


def test_a_short_sound_is_measured_over_400_ms():
    assert metered(sine(0.1, [1]), 48_000).loudness == pytest.approx(-3.01 - 6.02, abs=0.03)


def test_ten_minutes_keep_little_memory():
    meter, block = Meter(8000, 2), sine(10, [0.1, 0.1], 8000).astype(np.float32)
    tracemalloc.start()
    for _ in range(60):
        meter.add(block)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert meter.seconds == 600
    assert kept < 300_000
