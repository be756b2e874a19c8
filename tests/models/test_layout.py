import sys

import numpy as np
import pytest
from scipy.spatial import cKDTree

from soundbrowser.errors import Cancelled
from soundbrowser.models import layout


def islands(count, seed=0):
    centres = np.random.default_rng(0).normal(0, 3, (5, 80))
    labels = np.arange(count) % 5
    noise = np.random.default_rng(seed).normal(size=(count, 80))
    return (centres[labels] + noise).astype(np.float32), labels


@pytest.mark.parametrize("count", [0, 1, 2, 5, 19, 20])
@pytest.mark.parametrize("identical", [False, True])
def test_a_few_sounds_get_separate_finite_places(count, identical):
    points = np.ones((count, 80), np.float32) if identical else islands(count)[0]
    positions = layout.arrange(points)
    assert positions.shape == (count, 2)
    assert np.isfinite(positions).all()
    assert len(np.unique(positions, axis=0)) == count


@pytest.mark.parametrize("installed", [True, False])
def test_sounds_outside_the_sample_land_on_their_own_island(monkeypatch, installed):
    if not installed:
        monkeypatch.setitem(sys.modules, "openTSNE", None)
    monkeypatch.setattr(layout, "SAMPLE", 150)
    points, labels = islands(1200)
    positions = layout.arrange(points)
    _, nearest = cKDTree(positions).query(positions, 6)
    assert (labels[nearest] == labels[:, None]).mean() > 0.99
    np.testing.assert_array_equal(positions, layout.arrange(points))


def test_a_sound_between_two_islands_joins_the_nearer():
    points = np.array([[0.0]] * 50 + [[1.0]] * 50 + [[0.49]], np.float32)
    points[:100, 0] += np.r_[-np.arange(50), np.arange(50)] * 1e-3
    spots = np.repeat([[-1.0, 0], [1.0, 0]], 50, axis=0)
    assert layout.place(points, np.array([100]), np.arange(100), spots)[0, 0] < -0.85


def test_arranging_can_be_cancelled_midway():
    pytest.importorskip("openTSNE")

    def cancel(stage, done, total):
        if done:
            raise Cancelled

    with pytest.raises(Cancelled):
        layout.arrange(islands(50)[0], cancel)
