from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.models.percussion.smoothing import best_path, vote, without_short_gaps


def voted(frames):
    """`o` and `p` are decisions; `.` is a quiet frame that the tree called percussion."""
    letters = np.array(list(frames))
    return "".join("op"[int(p)] for p in vote(letters != "o", letters == "."))


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        ("ooooopppooooo", "ooooooooooooo"),
        ("ooooopppppp", "ooooooooppp"),
        ("ooooopopopopop", "oooooooooooooo"),
        ("oooooppopp", "ooooooooop"),
        ("ooooo.......o", "ooooooooooooo"),
        ("ppp", "ppp"),
        ("opppp", "ppppp"),
        ("..", "oo"),
    ],
)
def test_the_vote_switches_only_on_four_of_five(frames, expected):
    assert voted(frames) == expected


@given(st.lists(st.tuples(st.floats(-3, 3), st.booleans()), min_size=1, max_size=8))
def test_no_path_beats_the_best_path(frames):
    scores, quiet = (np.array(column) for column in zip(*frames, strict=True))

    def worth(path):
        path = np.array(path)
        return (scores * path)[~quiet].sum() - 2 * ((path[1:] != path[:-1]) & ~quiet[1:]).sum()

    best = max(map(worth, product([False, True], repeat=len(frames))))
    assert worth(best_path(scores, quiet, cost=2)) == pytest.approx(best)


def test_the_best_path_drops_a_blip_and_switches_without_delay():
    scores = np.repeat([-3.0, 3, -3, 3], [20, 3, 19, 20])
    assert best_path(scores, np.zeros(62, bool)).tolist() == [False] * 42 + [True] * 20


def test_only_short_gaps_between_sounds_are_closed():
    quiet = np.array([1, 0, 1, 1, 0, 1, 1, 1, 0, 1], bool)
    assert without_short_gaps(quiet, 2).tolist() == [1, 0, 0, 0, 0, 1, 1, 1, 0, 1]
