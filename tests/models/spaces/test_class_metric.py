import numpy as np

from soundbrowser.models.maths.principal_axes import principal_axes
from soundbrowser.models.spaces.class_metric import STRENGTHS, earned_strength


def strength(values, labels):
    values = (values - values.mean(0)).astype(np.float32)
    variances, axes = principal_axes(values, 512)
    return earned_strength(values @ axes, variances, labels, width=values.shape[1])


def test_classes_are_trusted_further_only_where_that_finds_more_classmates():
    chance, labels = np.random.default_rng(0), np.arange(900) // 90
    noise, centres = chance.normal(size=(900, 100)), chance.normal(size=(10, 100))[labels]
    assert strength(noise + 0.25 * centres, labels) != STRENGTHS[0]
    assert strength(noise + 3 * centres, labels) == STRENGTHS[0]  # nothing is left to gain
    assert strength(noise, labels) == STRENGTHS[0]
