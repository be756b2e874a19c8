import numpy as np
import pytest

from soundbrowser.audio.pictures.picture import picture
from soundbrowser.library.analysing import overviews, pictures
from soundbrowser.library.analysing.analyser import analyse, lacking
from soundbrowser.library.analysing.overviews import OVERVIEW_COLUMNS, OVERVIEW_KEYS
from soundbrowser.library.contents.folders import add_folder
from soundbrowser.library.indexing.scan import scan
from soundbrowser.progress import silent
from tests.support.folders import write

RATE = 4000


def recording(path, seed=0, seconds=280):
    noise = np.random.default_rng(seed).normal(0, [0.01, 0.03], (seconds * RATE, 2))
    noise[RATE * 7 : RATE * 8, 0] += 0.5 * np.sin(np.arange(RATE))
    return str(write(path, noise, RATE))


def read_in(library, folder):
    def here(function, tasks):
        yield from enumerate(map(function, tasks))

    scan(library, [add_folder(library, folder)])
    wanted = lacking(library, [], windows=False, where="status = 'pending'")
    analyse(library, wanted, [], runner=here)


def shown(library, path):
    return pictures.Pictures(library).get(path, None, OVERVIEW_COLUMNS, silent)


def assert_shown_without_decoding(library, path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pictures, "picture", lambda *_, **__: pytest.fail("it was decoded"))
        kept = vars(shown(library, path))
    for name, value in vars(picture(path, columns=OVERVIEW_COLUMNS)).items():
        tolerance = 0.501 if name == "spectrogram" else 1e-4
        np.testing.assert_allclose(kept[name], value, atol=tolerance, strict=True)


def test_indexing_draws_a_long_recording_and_no_short_one(library, tmp_path, monkeypatch):
    path = recording(tmp_path / "day/long.wav")
    recording(tmp_path / "day/short.wav", seconds=30)
    read_in(library, tmp_path / "day")
    assert [len(library.cache.holders(key)) for key in OVERVIEW_KEYS] == [1, 1]
    assert_shown_without_decoding(library, path, monkeypatch)

    before = shown(library, path)
    recording(tmp_path / "day/long.wav", seed=1)
    assert not np.array_equal(shown(library, path).high, before.high)


@pytest.mark.parametrize("claim", [0, 0.5, 2])
def test_with_a_wrong_header_the_first_drawing_is_kept(library, tmp_path, monkeypatch, claim):
    path, begin = recording(tmp_path / "day/long.wav"), overviews.Overview.__init__

    def misled(overview, source, **options):
        source.frames_hint = int(claim * source.frames_hint) or None
        begin(overview, source, **options)

    monkeypatch.setattr(overviews, "OVERVIEW_SECONDS", 100)
    monkeypatch.setattr(overviews.Overview, "__init__", misled)
    read_in(library, tmp_path / "day")
    assert not library.cache.holders(OVERVIEW_KEYS[0])
    assert shown(library, path).end == 280
    assert_shown_without_decoding(library, path, monkeypatch)
