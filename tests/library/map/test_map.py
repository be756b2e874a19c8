import numpy as np
import pytest

from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.map.positions import current_map, kept_map
from soundbrowser.library.map.values import column_values
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.store import Store
from tests.support.folders import small_folder, sound, write


@pytest.fixture
def library(tmp_path):
    with Store() as opened:
        index(opened, [small_folder(tmp_path / "sounds", each=2)])
        yield opened


def mapped(library, features=None):
    return current_map(library, current_index(library, library.feature_set(features)))


def nearest(found):
    apart = np.linalg.norm(found.positions[:, None] - found.positions, axis=2)
    return np.argsort(apart, axis=1)[:, 1]


def test_the_map_is_kept_until_the_library_outgrows_it(library, tmp_path):
    first = mapped(library)
    np.testing.assert_array_equal(kept_map(library, "fused").positions, first.positions)

    write(tmp_path / "sounds" / "tone" / "new.wav", sound("tone", 2))
    (tmp_path / "sounds" / "hiss" / "hiss_0.wav").unlink()
    index(library, [])
    second = mapped(library)
    stayed = second.ids[:-1]
    assert len(stayed) == 5
    np.testing.assert_array_equal(second.positions[:-1], first.positions[first.rows_of(stayed)])
    classes = column_values(library, second.ids, "class_id")
    assert classes[nearest(second)[-1]] == classes[-1]

    small_folder(tmp_path / "sounds", each=8)
    index(library, [])
    third = mapped(library)
    np.testing.assert_array_equal(third.arranged, third.ids)


def test_a_damaged_map_is_made_again(library):
    first = mapped(library)
    (library.models_dir / "fused.map.npz").write_bytes(b"PK damaged")
    assert kept_map(library, "fused") is None
    np.testing.assert_array_equal(mapped(library).positions, first.positions)


def test_a_space_that_is_not_euclidean_keeps_classes_together(library):
    found = mapped(library, "gaussian")
    classes = column_values(library, found.ids, "class_id")
    assert (classes[nearest(found)] == classes).mean() > 0.6
