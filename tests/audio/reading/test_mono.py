import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.audio.clip import LONGEST_CLIP_SECONDS
from soundbrowser.audio.pictures.peaks import THUMBNAIL_WIDTH, Peaks
from soundbrowser.audio.reading.mono import EXCERPT_SECONDS, Excerpts, mono_blocks, read_clip
from soundbrowser.errors import UserError
from tests.support.sound_files import by_sndfile, saved, sweep

RATE = 1000
TONE = sweep(1, channels=1)[:, 0]


def mono(samples, pieces=4):
    return np.concatenate(list(mono_blocks(np.array_split(samples, pieces))))


@pytest.mark.parametrize("channels", [1, 2, 3, 6, 32])
def test_unrelated_channels_give_their_mean(channels):
    samples = np.random.default_rng(0).standard_normal((8000, channels), np.float32)
    np.testing.assert_allclose(mono(samples), samples.mean(axis=1), atol=1e-6)


@pytest.mark.parametrize("gains", [(1, -1), (-0.8, 1), (1, -1, 1, -1)])
def test_antiphase_does_not_cancel(gains):
    mix = mono(TONE[:, None] * np.float32(gains))
    np.testing.assert_allclose(mix, TONE * np.abs(gains).mean(), atol=1e-6)


def test_a_change_of_polarity_midway_is_followed_without_a_jump():
    signs = np.repeat([1, -1, -1, 1], len(TONE) // 4).astype(np.float32)
    mix = mono(np.stack([TONE, TONE * signs], axis=1))
    for block, original in zip(np.split(mix, 4), np.split(TONE, 4), strict=True):
        np.testing.assert_allclose(block[512:], original[512:], atol=1e-6)


def excerpted(samples, pieces):
    excerpts = Excerpts(RATE)
    for block in np.array_split(samples, pieces):
        excerpts.add(block)
    return excerpts.clip().samples


@given(st.sampled_from([1, 2500, 119_999, 120_000]), st.integers(1, 70))
def test_a_short_sound_is_kept_whole(frames, pieces):
    samples = np.arange(frames, dtype=np.float32)
    np.testing.assert_array_equal(excerpted(samples, pieces), samples)


@given(st.integers(120_001, 2_000_000), st.integers(1, 300))
def test_a_long_sound_gives_evenly_spaced_excerpts_however_it_arrives(frames, pieces):
    samples = np.arange(frames, dtype=np.float32)
    kept = excerpted(samples, pieces)
    np.testing.assert_array_equal(kept, excerpted(samples, 1))
    assert LONGEST_CLIP_SECONDS / 2 <= len(kept) / RATE <= LONGEST_CLIP_SECONDS
    middles = kept.reshape(-1, int(EXCERPT_SECONDS * RATE))[:, 1000]
    (spacing,) = set(np.diff(middles))
    assert frames - middles[-1] < spacing + EXCERPT_SECONDS * RATE


def test_a_lone_event_in_a_long_silence_is_not_missed():
    samples = np.zeros(1_000_000, np.float32)
    samples[503_700] = 1
    assert excerpted(samples, 50).max() == 1


def test_a_region_is_cut_to_the_sample(tmp_path):
    path = saved(tmp_path, by_sndfile(TONE, encoding="FLOAT"))
    np.testing.assert_array_equal(read_clip(path, 0.25, 0.5).samples, TONE[11025:22050])
    np.testing.assert_array_equal(read_clip(path, 0.5, 99).samples, TONE[22050:])
    np.testing.assert_array_equal(read_clip(path, end=1e-9).samples, TONE[:1])


@pytest.mark.parametrize(
    "region",
    [(-1, None), (0.5, 0.5), (0.5, 0.2), (1, None), (1e300, None), (np.nan, 1), (0, np.nan)],
)
def test_an_impossible_region_is_refused(tmp_path, region):
    with pytest.raises(UserError, match=r"region|ends before"):
        read_clip(saved(tmp_path, by_sndfile(TONE)), *region)


def thumbnail(samples, pieces=1):
    peaks = Peaks()
    for block in np.array_split(samples, pieces):
        peaks.add(block)
    return np.frombuffer(peaks.thumbnail(), np.uint8)


@given(st.integers(1000, 300_000), st.floats(0, 0.999), st.integers(1, 40))
def test_a_thumbnail_shows_a_click_in_its_place(frames, place, pieces):
    samples = np.full((frames, 2), 0.02, np.float32)
    samples[int(place * frames), 1] = -0.1
    heights = thumbnail(samples, pieces)
    assert sorted(heights) == [51] * (THUMBNAIL_WIDTH - 1) + [255]
    assert abs(heights.argmax() + 0.5 - place * THUMBNAIL_WIDTH) < 0.8


def test_thumbnails_of_silence_and_of_two_samples():
    assert thumbnail(np.zeros((500, 1), np.float32)).tolist() == [0] * THUMBNAIL_WIDTH
    assert thumbnail(np.float32([[1], [0]])).tolist() == [255] * 48 + [0] * 48
