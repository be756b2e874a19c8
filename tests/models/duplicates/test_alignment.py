import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.features.dsp.outline import RATE, Outliner, outline
from soundbrowser.models.duplicates.alignment import best_offsets, correlations


@given(st.integers(0, 1000), st.integers(2, 400), st.integers(0, 2500), st.integers(1, 4))
def test_correlations_are_pearsons_at_every_offset(seed, length, extra, channels):
    chance = np.random.default_rng(seed)
    part = chance.random((length, channels), np.float32)
    whole = chance.random((length + extra, channels), np.float32)
    found = correlations(part, whole)
    assert len(found) == extra + 1
    for offset in {0, extra, *chance.integers(extra + 1, size=5)}:
        stretch = whole[offset : offset + length]
        if stretch.std() > 0.05:
            assert abs(found[offset] - np.corrcoef(part.ravel(), stretch.ravel())[0, 1]) < 1e-3


def test_silence_and_a_part_that_does_not_fit_match_nothing():
    part = np.random.default_rng(0).random((10, 2), np.float32)
    assert not correlations(part, np.zeros((50, 2), np.float32)).any()
    assert len(correlations(part, part[:5])) == 0


def test_best_offsets_keep_apart():
    assert best_offsets(np.array([0, 5, 6, 5, 0, 0, 3.0]), 2, apart=3) == [2, 6]


def test_an_outline_in_blocks_is_the_outline_of_the_whole():
    samples = np.random.default_rng(0).normal(0, 0.1, 3 * RATE).astype(np.float32)
    outliner = Outliner(RATE)
    for block in np.array_split(samples, 71):
        outliner.add(block)
    whole = outline(samples)
    assert np.abs(outliner.finish()[: len(whole)] - whole).max() <= 1
