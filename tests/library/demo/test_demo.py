from collections import Counter

import numpy as np
import pytest

from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.audio.tags.names import read_names
from soundbrowser.errors import Cancelled, UserError
from soundbrowser.library.demo import demo_folder, demo_sounds


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return demo_folder(tmp_path_factory.mktemp("demo") / "not yet there")


def test_a_dozen_classes_of_distinct_sounds_that_are_audible_and_end_cleanly(folder):
    paths = sorted(folder.glob("*/*"))
    assert list(Counter(path.parent for path in paths).values()) == [12] * 12
    assert len({path.read_bytes() for path in paths}) == len(paths)
    for path in paths:
        clip = read_clip(str(path))
        assert 0.1 < np.abs(clip.samples).max() < 0.9, path
        assert np.abs(clip.samples[-10:]).max() < 1e-3, path
        assert 0.05 < clip.seconds < 6, path


def test_notes_sound_at_the_pitch_in_their_name(folder):
    names = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"]
    for path in (folder / "mallets").iterdir():
        root, clip = read_names(str(path)).roots[0].value, read_clip(str(path))
        midi = names.index(root[:-1]) + 12 * (int(root[-1]) + 1)
        strongest = np.abs(np.fft.rfft(clip.samples)).argmax() / clip.seconds
        assert strongest == pytest.approx(440 * 2 ** ((midi - 69) / 12), rel=0.01)


def test_it_is_made_once_and_from_a_seed(folder):
    calls = []
    assert demo_folder(folder.parent, lambda *call: calls.append(call)) == folder
    assert not calls
    assert list(folder.parent.iterdir()) == [folder]
    label, name, samples = next(demo_sounds())
    stored = read_clip(str(folder / label / f"{name}.flac")).samples
    np.testing.assert_allclose(stored, samples[:, 0], atol=1e-4)


def test_cancelling_leaves_nothing_behind(tmp_path):
    def cancel(stage, done, total):
        if done == 3:
            raise Cancelled

    with pytest.raises(Cancelled):
        demo_folder(tmp_path, cancel)
    assert not list(tmp_path.iterdir())


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(UserError, match=r"Cannot write the demo sounds to .*file"):
        demo_folder(tmp_path / "file")
