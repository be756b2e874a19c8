import shutil
from pathlib import Path

import numpy as np
import pytest

from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.searching.words import like_words, nearest_words
from soundbrowser.library.store.store import Store
from tests.support.cli import run
from tests.support.folders import small_folder, sound, write

UNNAMED = {f"ZOOM{n:04}.WAV": ("tone", "hiss", "thump")[n % 3] for n in range(6)}


@pytest.fixture
def folder(tmp_path):
    folder = small_folder(tmp_path / "sounds", each=6)
    for number, (name, kind) in enumerate(UNNAMED.items()):
        write(folder / name, sound(kind, 1 + number // 3, seconds=0.45))
    return folder


def names(ran):
    return [Path(match["path"]).name for match in ran.json["matches"]]


def test_words_find_the_unnamed_sounds_and_leave_out_the_hits(folder):
    write(folder / "thump" / "no hiss here.wav", sound("thump", 2, seconds=0.4))
    run("index", folder)
    ran = run("query", "--words", "HISS", "--top", 100, "--json")
    assert [UNNAMED.get(name) for name in names(ran)[:2]] == ["hiss", "hiss"]
    assert len(names(ran)) == 18
    assert not any("hiss" in name for name in names(ran))
    assert ran.json["label"] == "hiss"
    distances = [match["distance"] for match in ran.json["matches"]]
    assert distances == sorted(distances)
    assert Path(ran.json["matches"][0]["partner"]).parent.name == "hiss"

    ran = run("query", "--words", "tone", "--top", 2, "--features", "gaussian", "--json")
    assert [UNNAMED.get(name) for name in names(ran)] == ["tone", "tone"]

    with Store() as library:
        index = current_index(library, library.feature_set())
        among = select_ids(library, SoundFilter("tone"))
        result = like_words(library, index, "hiss", top=10, among=among)
    assert sorted(match.sound.id for match in result.matches) == among.tolist()


def test_hits_inside_other_words_are_not_taken_as_examples(folder):
    for number in range(10):
        write(folder / "thump" / f"stone {number}.wav", sound("thump", number, seconds=0.4))
    run("index", folder)
    ran = run("query", "--words", "tone", "--top", 2, "--json")
    assert [UNNAMED.get(name) for name in names(ran)] == ["tone", "tone"]


def test_a_long_recording_is_matched_by_its_stretch(folder):
    write(folder / "take.wav", np.r_[sound("hiss", 1, seconds=20), sound("tone", 1, seconds=8)])
    run("index", folder)
    matches = run("query", "--words", "tone", "--top", 30, "--json").json["matches"]
    (take,) = [match for match in matches if match["path"].endswith("take.wav")]
    assert take["start"] >= 17.5


def test_words_that_find_nothing_or_everything_say_so(folder):
    assert "no sounds yet" in run("query", "--words", "hiss").err
    (folder / "broken.wav").write_bytes(b"RIFF")
    run("index", folder)
    ran = run("query", "--words", "thumb", "--json")
    assert ran.json == {"label": None, "matches": []}
    assert 'No sound matches "thumb". Nearest words: thump.' in ran.err
    assert "unreadable" in run("query", "--words", "broken").err
    assert "already matches" in run("query", "--words", "wav").err
    assert run("query", "--words", "'%( \\", "--json").json["matches"] == []
    assert run("query", "--words", "  ").status == 1

    with Store() as library:
        assert nearest_words(library, "Tône hizs") == ["tone", "hiss"]
        assert "wav" not in nearest_words(library, "wave")
        run("index", write(folder / "Waves" / "1.wav", sound("hiss")).parents[1])
        assert nearest_words(library, "wawes") == ["waves"]


@pytest.mark.parametrize(
    ("features", "target"),
    [("fused", 0.88), ("deep", 0.94)],
)
@pytest.mark.on_request
def test_class_names_find_the_unnamed_folds_of_esc10(shared_data, tmp_path, features, target):
    folder, truth = tmp_path / "field", {}
    for number, path in enumerate(sorted((shared_data / "esc10").glob("*/*.ogg"))):
        name = path.parent.name.split(" - ")[1]
        copy = folder / name / path.name
        if path.name[0] in "45":
            copy = folder / f"ZOOM{number * 7919 % 10000:04}.ogg"
            truth[copy.name] = name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    run("index", folder)
    right = [
        truth.get(found) == name
        for name in sorted(set(truth.values()))
        for found in names(run("query", "--words", name, "--features", features, "--json"))
    ]
    print(f"{features}: {np.mean(right):.0%} of the top ten")
    assert len(right) == 100
    assert np.mean(right) >= target
