import numpy as np
import pytest

from soundbrowser.audio.clip import Clip
from soundbrowser.features.deep import MOST_PIECES, PIECE_SECONDS, describe, pieces
from soundbrowser.features.deep.whisper_weights import SIZES, EncoderSize, rearrange
from soundbrowser.features.fused import FUSED
from soundbrowser.features.registry import feature_set
from tests.support.whisper_probes import probes, random_tensors

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

RATE = 16_000


def clip(samples, rate=RATE):
    return Clip(np.asarray(samples, np.float32), rate)


@pytest.fixture(scope="module")
def weights():
    return dict(rearrange(random_tensors(EncoderSize(width=64, layers=2)).get, 2))


@pytest.mark.parametrize("name", ["deep", "deep-max"])
def test_the_sets_share_fused_and_name_every_value(name):
    features = feature_set(name)
    (model,) = features.pretrained
    assert features.parts[0] is FUSED
    assert len(set(features.names)) == len(features.names)
    weights = dict(rearrange(random_tensors(EncoderSize(SIZES[model].width, 1)).get, 1))
    assert features.parts[1](clip(probes()["hit"]), weights).shape == (1, SIZES[model].width)


def test_level_and_surrounding_silence_do_not_matter(weights):
    hit, silence = probes()["hit"], np.zeros(5001)
    original = describe(clip(hit), weights)
    changed = describe(clip(np.r_[silence, 0.01 * hit, silence]), weights)
    np.testing.assert_allclose(changed, original, atol=1e-3)
    assert np.abs(describe(clip(probes()["buzz"]), weights) - original).max() > 0.1


@pytest.mark.parametrize(
    ("samples", "rate"),
    [
        (np.zeros(3000), 44100),
        ([0.5], 96000),
        (np.ones(3000), 44100),
        (1e-40 * probes()["hit"], 44100),
        (3e38 * probes()["hit"], 44100),
        (np.tile([1.0, -1.0], 4000), 96000),
        (probes()["hit"][:500], 1000),
        (np.r_[1.0, np.zeros(20 * RATE), 1.0], RATE),
    ],
)
def test_odd_sounds_get_finite_values(weights, samples, rate):
    assert np.isfinite(describe(clip(samples, rate), weights)).all()


def test_a_long_sound_is_heard_whole_in_pieces():
    noise = np.random.default_rng(0).choice([-1.0, 1.0], 14 * RATE)
    cut = pieces(clip(noise))
    assert len(cut) == 3
    np.testing.assert_array_equal(np.concatenate([piece[piece != 0] for piece in cut]), noise)


def test_the_cost_of_a_very_long_sound_is_capped_and_its_events_are_kept():
    samples = np.full(120 * RATE, 0.01)
    samples[np.array([3, 40, 69, 80, 118]) * RATE] = 1
    cut = pieces(clip(samples))
    assert [piece.max() for piece in cut] == [1] * MOST_PIECES
    assert max(map(len, cut)) <= (PIECE_SECONDS + 0.1) * RATE
