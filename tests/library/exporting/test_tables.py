import csv
import dataclasses
import os
import sys

import pytest

from soundbrowser.errors import UserError
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.exporting.tables import write_csv, write_matches_csv, write_playlist
from soundbrowser.library.searching.search import Match
from soundbrowser.library.store.store import Store
from tests.support.listed import listed


@pytest.fixture
def sound(tmp_path):
    with Store() as library:
        listed(library, tmp_path, "=1+1/é, a.wav")
        return dataclasses.replace(find_sound(library, tmp_path / "=1+1/é, a.wav"), seconds=2.4)


def test_matches_as_csv(sound, tmp_path):
    write_matches_csv(tmp_path / "m.csv", [Match(sound, 0.25), Match(sound, -0.5, span=(1, 2.5))])
    with (tmp_path / "m.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["rank", "path", "label", "distance", "start", "end"],
            ["1", sound.path, "'=1+1", "0.25", "", ""],
            ["2", sound.path, "'=1+1", "-0.5", "1", "2.5"],
        ]


@pytest.mark.skipif(sys.platform == "win32", reason="Wine, like Windows, has no POSIX paths")
def test_a_name_cannot_add_lines_to_a_playlist(sound, tmp_path):
    paths = [sound.path, "/a/b\n#EXTINF\u2028.wav", os.fsdecode(b"/a/\xe9.wav")]
    write_playlist(
        tmp_path / "m.m3u8", [Match(dataclasses.replace(sound, path=p), 0) for p in paths]
    )
    lines = (tmp_path / "m.m3u8").read_text(encoding="utf-8").splitlines()
    assert lines[:2] == ["#EXTM3U", "#EXTINF:2,é, a.wav"]
    assert lines[2::2] == [sound.path, "file:///a/b%0A%23EXTINF%E2%80%A8.wav", "file:///a/%E9.wav"]


def test_an_export_never_replaces_a_sound_or_a_library(sound, tmp_path):
    with Store() as library:
        for path in (sound.path, library.path, library.path.with_suffix(".sqlite.backup")):
            with pytest.raises(UserError, match="not overwritten"):
                write_csv(path, ["a"], [])
    with pytest.raises(UserError, match="No such folder"):
        write_csv(tmp_path / "mistyped" / "x.csv", ["a"], [])
