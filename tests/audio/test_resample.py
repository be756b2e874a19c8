import numpy as np
import pytest
import soxr

from soundbrowser.audio.resample import resampled
from tests.support.sound_files import sweep


@pytest.mark.parametrize("to_rate", [1000, 8000, 11025, 384000])
@pytest.mark.parametrize("columns", [0, slice(1), slice(2)], ids=["flat", "mono", "stereo"])
def test_blocks_give_what_the_whole_sound_would(to_rate, columns):
    sound = sweep(1, 8000).astype(np.float32)[:, columns]
    blocks = np.split(sound, [1, 1, 700, 5000])
    joined = np.concatenate(list(resampled(blocks, 8000, to_rate)))
    np.testing.assert_allclose(joined, soxr.resample(sound, 8000, to_rate), atol=1e-5)


def test_no_blocks_give_none():
    assert list(resampled([], 8000, 44100)) == []
