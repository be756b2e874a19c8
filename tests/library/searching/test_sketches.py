from dataclasses import replace

import numpy as np
import pytest

from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.organising import labels
from soundbrowser.library.searching import measure, search_index
from soundbrowser.library.searching.catching_up import caught_up
from soundbrowser.library.searching.measure import Measure
from soundbrowser.library.searching.probes import Probe, probe_file
from soundbrowser.library.searching.search import search
from soundbrowser.library.searching.search_index import (
    current_index,
    squared_lengths,
    stored_index,
)
from soundbrowser.library.searching.words import like_words
from soundbrowser.models.methods import METHODS
from soundbrowser.models.ranking.sketches import Sketcher
from soundbrowser.models.spaces.space import UNLABELLED
from tests.support.folders import sound, write


@pytest.fixture
def sketched(library, folder, monkeypatch):
    monkeypatch.setattr(search_index, "_SKETCHED_FROM", 5)
    write(folder / "long.wav", np.r_[sound("hiss", 1, seconds=13), sound("tone", 1, seconds=9)])
    index(library, [folder], jobs=1)
    return stored_index(library, library.feature_set())


def test_a_sketched_index_answers_as_a_plain_one_also_after_a_change(library, folder, sketched):
    assert sketched.sketcher
    library.database.execute("DELETE FROM sounds WHERE id = 2")
    labels.set_class(library, [3], "Other")
    for each in (sketched, caught_up(library, sketched)):
        np.testing.assert_allclose(
            each.sketches[:], each.sketcher.sketches(each.points[:]), atol=1e-5
        )
        np.testing.assert_array_equal(each.cells, each.sketcher.cells(each.sketches[:]))
        probe = probe_file(library, each, folder / "tone/tone_1.wav")
        for among in (None, select_ids(library, SoundFilter("hiss OR long"))):
            quick, plain = (
                search(library, one, probe, METHODS["nfl"], top=20, among=among)
                for one in (each, replace(each, sketcher=None))
            )
            assert quick.matches
            assert quick == plain
        plain = like_words(library, replace(each, sketcher=None), "thump", top=20)
        assert like_words(library, each, "thump", top=20) == plain


def test_the_first_pass_keeps_the_near_the_allowed_and_the_labelled(sketched, monkeypatch):
    monkeypatch.setattr(measure, "_LEAST_MEASURED", 1000)
    monkeypatch.setattr(measure, "_LEAST_READ", 0)
    chance, count = np.random.default_rng(0), 20_000
    turn = np.linalg.qr(chance.normal(size=(96, 96)))[0]
    points = ((chance.normal(size=(count, 96)) / np.arange(3, 99)) @ turn + 1).astype(np.float32)
    sketcher, query = Sketcher.fit(points[::10]), points[0]
    exact = np.linalg.norm(points - query, axis=1)
    classes = np.where(exact > np.quantile(exact, 0.9), 0, UNLABELLED)
    large = replace(
        sketched,
        **{"ids": np.arange(count), "labels": classes, "points": points},
        **{"norms": squared_lengths(points), "sketcher": sketcher},
        sketches=sketcher.sketches(points),
        cells=sketcher.cells(sketcher.sketches(points)),
    )
    measuring = Measure(large, Probe(query, np.zeros(96), None, False), {})
    for allowed in (None, exact > np.median(exact), np.arange(count) % 1000 == 3):
        found = measuring.scan_near(allowed, 10)
        assert np.isfinite(found).mean() < 0.2
        rows = np.argsort(exact)
        rows = rows if allowed is None else rows[allowed[rows]]
        wanted = np.r_[rows[1:11], rows[classes[rows] == 0][:1]]
        np.testing.assert_allclose(found[wanted], exact[wanted], atol=1e-3)


def test_spoiled_or_lost_sketches_are_made_again(library, sketched, monkeypatch):
    monkeypatch.setattr(search_index, "_READ_WHOLE_BYTES", 0)
    features = library.feature_set()
    for spoil in (lambda data: bytes(len(data)), lambda data: data[:100], None):
        (file,) = library.models_dir.glob("*.sketches")
        file.write_bytes(spoil(file.read_bytes())) if spoil else file.unlink()
        assert stored_index(library, features) is None
        assert current_index(library, features).sketcher


def test_a_refit_leaves_mapped_files_that_cannot_be_removed(library, folder, sketched, monkeypatch):
    """As on Windows, while a window has them. The next refit tidies up."""

    def refit(label):
        labels.set_class(library, [1], label)
        return current_index(library, library.feature_set())

    def refuse(path, missing_ok=False):
        raise PermissionError

    with monkeypatch.context() as windows:
        windows.setattr(type(folder), "unlink", refuse)
        assert refit("One").build != sketched.build
    assert len(list(library.models_dir.glob("*.sketches"))) == 2
    refit("Two")
    assert len(list(library.models_dir.glob("fused.*.*s"))) == 3
