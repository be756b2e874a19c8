import pytest

from soundbrowser.errors import UserError
from soundbrowser.library.percussion.trials import halves


def test_folders_stay_whole_and_the_halves_are_even():
    assert halves(["ab", "cdefg", "hij"], "orchestra") == (["cdefg"], ["hij", "ab"])


def test_a_lone_folder_is_cut_in_the_middle():
    assert halves(["abcde"], "orchestra") == (["ab"], ["cde"])
    with pytest.raises(UserError, match="two percussion sounds"):
        halves(["a"], "percussion")
