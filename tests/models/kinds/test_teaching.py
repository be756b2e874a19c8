import numpy as np
import pytest
from sklearn.linear_model import Ridge

from soundbrowser.models.kinds import teaching


@pytest.mark.parametrize("sounds", [10, 60])
def test_the_correction_is_a_weighted_ridge_regression(sounds):
    chance = np.random.default_rng(0)
    clues, errors = (chance.normal(size=(sounds, n)).astype("f4") for n in (30, teaching.COLUMNS))
    weights = chance.uniform(0.2, 30, sounds)
    expected = Ridge(3, fit_intercept=False).fit(clues, errors, weights).coef_.T
    assert teaching._regressions(clues, errors, weights, [3])[0] == pytest.approx(
        expected, abs=1e-4
    )


def test_near_neighbours_outvote_a_doubt_and_strangers_do_not():
    clues = np.eye(8)[[0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7]]
    chances = np.array([[0.45, 0.55], *[[0.9, 0.1]] * 4, [0.45, 0.55], *[[0.9, 0.1]] * 6])
    voted = teaching.with_neighbours(chances, clues)
    assert voted[0, 0] > 0.65
    assert voted[5] == pytest.approx(chances[5], abs=0.01)
    assert voted.sum(1) == pytest.approx(1)
