"""Matches follow the sound, and not the folders."""

import numpy as np
import pytest

from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.contents.summary import summarise
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.organising import edits
from soundbrowser.library.organising.labels import set_kind, set_place
from soundbrowser.library.searching.queries import query_file
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.store import Store
from tests.benchmarks.kinds import layouts, real, synthetic
from tests.support.folders import RATE, sound, write

DRUMS = ("kick", "snare", "clap", "hat")


def kits(root, folder):
    """Synthesised hits under names that say only their number: the drum is that modulo 4."""
    chance = np.random.default_rng(99)
    for number in range(48):
        hit = synthetic.MAKERS[DRUMS[number % 4]](chance)
        write(root / folder(number) / f"{number:02}.wav", 0.9 * hit / np.abs(hit).max())
    return root


def everything(library):
    return get_sounds(library, select_ids(library, order="name"))


def refit(library):
    return current_index(library, library.feature_set())


def test_kits_are_places_and_rank_as_one_flat_folder_does(library, tmp_path):
    index(library, [kits(tmp_path / "a", lambda n: f"Vol {n // 12}")], jobs=1)
    assert [each.is_place for each in summarise(library).classes] == [True] * 4
    query = everything(library)[0]
    _, by_kit = query_file(library, query.path, top=8)
    assert {int(match.sound.name[:2]) % 4 for match in by_kit.matches} == {0}
    assert by_kit.label == by_kit.matches[0].sound.label
    likenesses = [match.likeness for match in query_file(library, query.path, top=47)[1].matches]
    assert likenesses == sorted(likenesses, reverse=True)
    assert likenesses[0] > 0.6 > 0.2 > likenesses[-1]

    with Store(tmp_path / "flat.sqlite") as flat:
        index(flat, [kits(tmp_path / "b", lambda n: "")], jobs=1)
        _, plain = query_file(flat, everything(flat)[0].path, top=8)
    assert [m.sound.name for m in plain.matches] == [m.sound.name for m in by_kit.matches]

    edit = set_place(library, [query.class_id], False)
    assert len(refit(library).space.state["place_ids"]) == 3
    edits.undo(library, edit)
    assert len(refit(library).space.state["place_ids"]) == 4


def test_folders_by_type_have_their_say_and_the_audio_tells_kinds(library, tmp_path):
    index(library, [kits(tmp_path / "a", lambda n: f"Box {n % 4}")], jobs=1)
    assert not any(each.is_place for each in summarise(library).classes)
    sounds = everything(library)
    assert np.mean([s.kind == DRUMS[n % 4] for n, s in enumerate(sounds)]) > 0.85
    assert {each.kind_source for each in sounds} <= {"audio", None}


def test_corrections_teach_and_leave_other_kinds_alone(library, tmp_path):
    index(library, [kits(tmp_path / "a", lambda n: "")], jobs=1)
    before = everything(library)
    set_kind(library, [each.id for each in before[2:24:4]], "snare")  # half of the claps
    refit(library)
    after = everything(library)
    assert sum(each.kind == "snare" for each in before[26::4]) == 0
    assert sum(each.kind == "snare" for each in after[26::4]) >= 3
    assert [each.kind for each in after[::4]] == [each.kind for each in before[::4]]


def test_what_is_no_instrument_gets_no_kind(library, tmp_path):
    time = np.arange(4 * RATE) / RATE
    odd = (0 * time, 0 * time + 0.3, 0.3 * np.sin(6283 * time), sound("hiss", seconds=4), [0.5])
    for number, samples in enumerate(odd):
        write(tmp_path / "odd" / f"{number}.wav", np.array(samples))
    index(library, [tmp_path / "odd"], jobs=1)
    assert [each.kind for each in everything(library)] == [None] * len(odd)


@pytest.mark.usefixtures("shared_data")
@pytest.mark.parametrize(
    "read", [real.instruments, pytest.param(real.esc10, marks=pytest.mark.on_request)]
)
def test_real_sounds_kept_by_pack_match_as_well_as_in_one_folder(read):
    sounds = read()[:180]
    flat, by_pack = (layouts.score(sounds, each, named=False) for each in ("flat", "pack"))
    assert by_pack >= flat - 1.5 > 30
