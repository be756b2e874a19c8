import numpy as np
import pytest

from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.organising import suggestions
from soundbrowser.library.organising.labels import set_class
from soundbrowser.library.organising.suggestions import suggest, suspects
from soundbrowser.library.store.store import Store
from tests.support.folders import RATE, small_folder, sound, write


@pytest.fixture
def library(tmp_path):
    folder = small_folder(tmp_path / "sounds", each=10)
    for kind in ("tone", "hiss", "thump"):
        (folder / kind / f"{kind}_4.wav").rename(folder / f"new {kind}.wav")
    time = np.arange(3 * RATE) / RATE
    write(folder / "siren.wav", np.sin(9000 * time + 900 * np.sin(9 * time)) * (time % 0.3 < 0.2))
    with Store() as library:
        index(library, [folder], jobs=1)
        yield library


def by_name(library, found):
    return {get_sounds(library, [each.sound_id])[0].name: each for each in found}


def test_new_sounds_get_their_class_and_a_stranger_gets_none(library):
    found = suggest(library)
    assert {name: each.label for name, each in by_name(library, found).items()} == {
        f"new {kind}.wav": kind for kind in ("tone", "hiss", "thump")
    }
    confidences = [each.confidence for each in found]
    assert confidences == sorted(confidences, reverse=True)
    assert 0.5 < confidences[-1] <= confidences[0] < 1


def test_only_the_mislabelled_sound_is_a_suspect(library):
    assert suspects(library) == []
    set_class(library, select_ids(library, SoundFilter("hiss_6")), "tone")
    found = by_name(library, suspects(library))
    assert {name: (each.label, each.likely) for name, each in found.items()} == {
        "hiss_6.wav": ("tone", "hiss")
    }


def test_copies_in_two_classes_are_not_told_to_swap(library, tmp_path):
    time = np.arange(RATE // 2) / RATE
    bell = np.sin(2 * np.pi * 3100 * time) * np.exp(-9 * time) / 2
    for name, samples in {"tone/a bell": bell, "hiss/z bell": bell / 2}.items():
        write(tmp_path / "sounds" / f"{name}.wav", samples)
    write(tmp_path / "sounds" / "thump" / "stray.wav", sound("hiss", 6))
    index(library, [], jobs=1)
    found = by_name(library, suspects(library))
    assert not {"a bell.wav", "z bell.wav"} <= set(found)
    assert (found["stray.wav"].likely, "hiss_6.wav" in found) == ("hiss", False)


def test_a_place_is_neither_doubted_nor_proposed(library):
    set_class(library, select_ids(library, SoundFilter("hiss_6")), "tone")
    with library.database.writing() as connection:
        connection.execute("UPDATE classes SET user_place = 1 WHERE name = 'tone'")
    assert suspects(library) == []
    assert set(by_name(library, suggest(library))) == {"new hiss.wav", "new thump.wav"}


def test_a_sampled_library_says_so_and_still_judges_every_sound(library, monkeypatch, caplog):
    monkeypatch.setattr(suggestions, "MOST_EXAMPLES", 18)
    set_class(library, select_ids(library, SoundFilter("hiss_6")), "tone")
    assert list(by_name(library, suspects(library))) == ["hiss_6.wav"]
    assert "a sample of 18 of the 27" in caplog.text


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("labelled", "expected"),
    [((), set()), (("tone",), {"tone"}), (("tone", "hiss"), {"tone", "hiss"})],
)
def test_one_example_per_class_or_none(tmp_path, labelled, expected):
    for kind in ("tone", "hiss", "thump"):
        for number in range(3):
            inside = kind if kind in labelled and number == 1 else ""
            write(tmp_path / inside / f"{kind}_{number}.wav", sound(kind, number))
    with Store() as library:
        assert suggest(library) == suspects(library) == []
        index(library, [tmp_path], jobs=1)
        found = by_name(library, suggest(library))
        assert {each.label for each in found.values()} == expected
        assert all(name.startswith(each.label) for name, each in found.items())
        assert suspects(library) == []
