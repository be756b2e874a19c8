import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.gui.kit.plotting.pooling import pooled


@given(st.integers(1, 300), st.integers(1, 60))
def test_no_peak_is_skipped(count, size):
    values = np.random.default_rng(count).normal(size=(3, count))
    edges = np.arange(min(size, count)) * count // min(size, count)
    np.testing.assert_array_equal(
        pooled(values, size, axis=1), np.maximum.reduceat(values, edges, 1)
    )
