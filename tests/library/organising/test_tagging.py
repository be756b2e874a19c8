import pytest

from soundbrowser.errors import UserError
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.contents.summary import summarise
from soundbrowser.library.organising import edits, tagging
from soundbrowser.library.organising.saved_searches import save_search
from soundbrowser.library.store.store import Store
from tests.support.cli import run
from tests.support.listed import ids, listed, rescan

NAMES = ("a.wav", "b.wav", "c.wav")


def tags(library):
    return {each.name: each.tags for each in get_sounds(library, select_ids(library))}


@pytest.fixture
def three(library, tmp_path):
    listed(library, tmp_path / "s", *NAMES)
    return ids(library, tmp_path / "s", *NAMES)


def test_tags_are_one_whatever_their_case_and_are_undone(library, three):
    a, b, _ = three
    tagging.add_tag(library, [a], " Dark ")
    tagging.add_tag(library, [a], "a, b")
    before = tags(library)
    edit = tagging.add_tag(library, [a, b], "DARK")
    assert edit.sounds == 1
    assert tags(library) == {"a.wav": ("a, b", "Dark"), "b.wav": ("Dark",), "c.wav": ()}
    assert summarise(library).tags == {"a, b": 1, "Dark": 2}
    edits.undo(library, edit)
    assert tags(library) == before
    assert tagging.remove_tag(library, three, "dark").sounds == 1
    assert summarise(library).tags == {"a, b": 1}
    for bad in (" \n", "x" * 256):
        with pytest.raises(UserError, match="A tag"):
            tagging.add_tag(library, three, bad)


def test_renaming_merges_and_saved_searches_follow(library, three):
    tagging.add_tags(library, dict(zip(three, [["old"], ["old", "New"], ["other"]], strict=True)))
    save_search(library, "Mine", SoundFilter(tag="old"))
    before = tags(library), summarise(library).saved_searches
    edit = tagging.rename_tag(library, "old", "new")
    assert summarise(library).tags == {"New": 2, "other": 1}
    assert summarise(library).saved_searches["Mine"]["tag"] == "New"
    edits.undo(library, edit)
    assert (tags(library), summarise(library).saved_searches) == before
    tagging.rename_tag(library, "old", None)
    assert summarise(library).tags == {"New": 1, "other": 1}


def test_tags_follow_a_move(library, three, tmp_path):
    tagging.add_tag(library, three[:1], "kept")
    (tmp_path / "s/a.wav").rename(tmp_path / "s/z.wav")
    rescan(library)
    assert tags(library) == {"z.wav": ("kept",), "b.wav": (), "c.wav": ()}


def test_tags_go_by_csv_to_another_machine(library, three, tmp_path):
    a, b, _ = (tmp_path / "s" / name for name in NAMES)
    assert run("tags", "add", "=1+1, «été»", a, b, a, "--json").json == {
        "changed": 2,
        "unchanged": 0,
    }
    assert run("tags", "add", "two\nlines", a, "--json").json["changed"] == 1
    assert run("tags", "add", "lost", a, tmp_path / "absent.wav").status == 1
    assert len(run("tags", "export", tmp_path / "tags.csv", "--json").json) == 3
    assert len(run("list", "été", "-lines", "--json").json) == 1
    with Store(tmp_path / "other.sqlite") as other:
        listed(other, tmp_path / "elsewhere/s", *NAMES)
        run("tags", "import", tmp_path / "tags.csv", "--library", other.path)
        assert tags(other) == tags(library)
    assert tags(library)["a.wav"] == ("=1+1, «été»", "two lines")
    (tmp_path / "labels.csv").write_text(f"path,label\n{a},Kick\n")
    assert "“path” and “tag”" in run("tags", "import", tmp_path / "labels.csv").err
