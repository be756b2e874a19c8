"""The default's promises, on real recordings."""

import pytest

from tests.benchmarks.fused import collection, copies_found, nfl_accuracy

pytestmark = pytest.mark.usefixtures("shared_data")


@pytest.mark.parametrize(
    ("name", "least"),
    [pytest.param("esc10", 0.92, marks=pytest.mark.on_request), ("instruments", 0.81)],
)
def test_accuracy_on_held_out_groups(name, least):
    assert nfl_accuracy(collection(name)) >= least


def test_an_altered_drum_hit_finds_its_original_first():
    assert min(copies_found(16_000, 64)) >= 0.9
