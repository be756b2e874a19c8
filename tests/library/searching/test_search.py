import shutil

import numpy as np
import pytest

from soundbrowser.library.contents.filters import ORDERS, SoundFilter, select_ids
from soundbrowser.library.contents.sounds import find_sound, get_sounds
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.organising import labels
from soundbrowser.library.searching.probes import blend, probe_file
from soundbrowser.library.searching.queries import query_file
from soundbrowser.library.searching.search import search
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.models.methods import METHODS
from soundbrowser.models.ranking.lines import SHORT_GAIN, SHORT_REACH
from tests.benchmarks.long_recordings import located_share
from tests.models.ranking.test_lines import brute_force
from tests.support.folders import RATE, small_folder, sound, write


def names(result):
    return [match.sound.name for match in result.matches]


@pytest.fixture
def indexed(library, folder):
    index(library, [folder])
    return current_index(library, library.feature_set())


def test_every_method_names_the_class_and_no_sound_matches_itself(library, tmp_path):
    folder = small_folder(tmp_path / "sounds", each=6)
    index(library, [folder])
    for name in METHODS:
        _, result = query_file(library, folder / "hiss/hiss_2.wav", method=name, top=50)
        assert result.label == "hiss" or name == "random", name
        assert len(result.matches) == 17
        assert all(each.startswith("hiss") for each in names(result)[:5]), name
        assert "hiss_2.wav" not in names(result)
        assert np.all(np.diff([match.distance for match in result.matches]) >= 0)


def test_the_search_gives_the_distances_of_a_brute_force_projection(library, folder, indexed):
    indexed = current_index(library, library.feature_set("percceps8"))
    probe = probe_file(library, indexed, write(folder.parent / "q.wav", sound("tone", 5)))
    result = search(library, indexed, probe, METHODS["nfl"], top=9)
    exact = brute_force(
        probe.point.astype(float), indexed.sound_points.astype(float), indexed.labels
    )
    rows = indexed.rows_of(np.array([match.sound.id for match in result.matches]))
    np.testing.assert_allclose([match.distance for match in result.matches], exact[rows], rtol=1e-4)


def test_the_learned_space_gives_the_distances_of_walking_its_short_lines(library, folder, indexed):
    probe = probe_file(library, indexed, write(folder.parent / "q.wav", sound("tone", 5)))
    matches = search(library, indexed, probe, METHODS["nfl"], top=9).matches
    rows = indexed.rows_of(np.array([match.sound.id for match in matches]))
    offsets = indexed.sound_points.astype(float) - probe.point
    steps = np.linspace(0, SHORT_REACH, 2001)[:, None, None]
    assert len(rows) == 9
    for row, match in zip(rows, matches, strict=True):
        own, classmates = offsets[row], offsets[indexed.labels == indexed.labels[row]]
        walked = np.linalg.norm(own + steps * (classmates - own), axis=2).min()
        expected = max(walked, SHORT_GAIN * np.linalg.norm(own))
        assert match.distance == pytest.approx(expected, rel=1e-4)


def test_a_copy_from_outside_ranks_first(library, folder, tmp_path, indexed):
    shutil.copy(folder / "thump/thump_1.wav", tmp_path / "copy.wav")
    for features in ("fused", "percceps8"):
        _, result = query_file(library, tmp_path / "copy.wav", features=features)
        assert names(result)[0] == "thump_1.wav"
        assert result.matches[0].distance < 1e-3 < result.matches[1].distance


def test_a_library_with_no_classes_has_lines_too(library, folder, tmp_path):
    (tmp_path / "flat").mkdir()
    for file in folder.glob("*/*.wav"):
        shutil.copy(file, tmp_path / "flat")
    index(library, [tmp_path / "flat"])
    _, result = query_file(library, tmp_path / "flat/tone_1.wav")
    assert result.label is None
    assert sorted(names(result)[:2]) == ["tone_0.wav", "tone_2.wav"]
    assert all(match.partner for match in result.matches)


def test_a_change_of_class_reaches_the_search(library, folder, indexed):
    tones = select_ids(library, SoundFilter("tone"))
    labels.set_class(library, tones, "Notes")
    assert query_file(library, folder / "tone/tone_1.wav")[1].label == "Notes"
    assert current_index(library, library.feature_set()).build != indexed.build


def test_a_filter_narrows_the_matches(library, folder, indexed):
    among = select_ids(library, SoundFilter(directory="thump"))
    probe = probe_file(library, indexed, folder / "tone/tone_0.wav")
    result = search(library, indexed, probe, METHODS["nfl"], top=9, among=among)
    assert {match.sound.label for match in result.matches} == {"thump"}


def test_sliding_between_two_sounds_leads_from_one_kind_to_the_other(library, folder, indexed):
    ends = [
        probe_file(library, indexed, folder / name)
        for name in ("tone/tone_1.wav", "hiss/hiss_1.wav")
    ]
    for mu, kind in [(-0.3, "tone"), (0.2, "tone"), (0.8, "hiss"), (1.3, "hiss")]:
        result = search(library, indexed, blend(indexed, ends, (1 - mu, mu)), METHODS["nn"], top=9)
        assert result.matches[0].sound.label == kind
        assert not {"tone_1.wav", "hiss_1.wav"} & set(names(result))


def test_weights_choose_between_the_same_pitch_and_the_same_envelope(library, tmp_path):
    time = np.arange(RATE) / RATE

    def note(hertz, decay):
        return (
            0.2
            * sum(np.sin(2 * np.pi * n * hertz * time) / n for n in (1, 2, 3))
            * np.exp(-decay * time)
        )

    for hertz in (110, 220, 440, 880):
        for decay in (0, 6, 25):
            write(tmp_path / f"notes/{hertz} {decay}.wav", note(hertz, decay))
    index(library, [tmp_path / "notes"])
    built = current_index(library, library.feature_set())
    probe = probe_file(library, built, tmp_path / "notes/220 6.wav")

    def best(aspect):
        weights = dict.fromkeys(built.space.aspect_slices, 0) | {aspect: 1}
        return search(library, built, probe, METHODS["nn"], top=1, weights=weights).matches[0]

    assert best("pitch").sound.name.startswith("220 ")
    assert best("envelope").sound.name.endswith(" 6.wav")
    assert best("envelope").closeness["envelope"] > best("pitch").closeness["envelope"]


def test_a_long_file_matches_once_with_the_place_of_what_is_alike(library, folder, tmp_path):
    parts = [
        sound("hiss", 5, seconds=14),
        sound("tone", 4, seconds=8),
        sound("hiss", 6, seconds=10),
    ]
    long = write(folder / "long.wav", np.concatenate(parts))
    index(library, [folder])
    _, result = query_file(library, write(tmp_path / "q.wav", sound("tone", 5, seconds=5)), top=20)
    (match,) = (match for match in result.matches if match.sound.name == "long.wav")
    assert 14 <= match.span[0] < match.span[1] <= 22
    assert all(match.span is None for match in result.matches if match.sound.name != "long.wav")

    _, by_region = query_file(library, long, start=15, end=15.5)
    assert by_region.label == "tone"
    assert "long.wav" not in names(by_region)


@pytest.mark.on_request
def test_real_hits_joined_end_to_end_are_located(shared_data, tmp_path):
    hits, count, _ = located_share(shared_data / "sonic-pi", tmp_path, gap=0, seconds=45, others=40)
    assert count >= 15
    assert hits >= 0.9 * count


def test_every_order_sorts_and_names_sort_as_numbers(library, tmp_path):
    for number, name in enumerate(["kick 10", "Kick 2", "kick 1"], 1):
        write(tmp_path / f"kit/{name}.wav", sound("thump", seconds=number / 4))
    index(library, [tmp_path / "kit"])

    def ordered(order, descending=False):
        return [
            each.name[:-4]
            for each in get_sounds(library, select_ids(library, order=order, descending=descending))
        ]

    assert ordered("name") == ["kick 1", "Kick 2", "kick 10"]
    assert ordered("name", descending=True) == ["kick 10", "Kick 2", "kick 1"]
    assert ordered("seconds") == ["kick 10", "Kick 2", "kick 1"]
    assert all(len(ordered(order)) == 3 for order in ORDERS)
    assert (
        len(select_ids(library, SoundFilter(shortest=0.3, longest=0.6, rate=RATE, channels=1))) == 1
    )
    assert find_sound(library, tmp_path / "kit/../kit/kick 1.wav")
