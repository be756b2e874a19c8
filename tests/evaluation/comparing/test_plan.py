import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.errors import UserError
from soundbrowser.evaluation.comparing import plan as planning
from soundbrowser.evaluation.comparing.plan import make_plan
from soundbrowser.evaluation.comparing.protocols import PROTOCOLS, Protocol


def plan_of(sizes, protocol=None, groups=7, contents=None):
    """Class c has sizes[c] sounds, named `GROUP-NUMBER.wav`."""
    sounds = [(c, n) for c, size in sizes.items() for n in range(size)]
    paths = [f"/sounds/{c}/{n % groups}-{n:03}.wav" for c, n in sounds]
    return make_plan(paths, [c for c, _ in sounds], contents or paths, protocol or Protocol())


def groups_in(plan, rows):
    return {plan.paths[row].split("/")[-1].split("-")[0] for row in rows}


@given(st.lists(st.integers(2, 23), min_size=2, max_size=6), st.integers(2, 12))
def test_folds_test_every_sound_once_and_share_out_each_class(sizes, folds):
    plan = plan_of({f"c{n}": size for n, size in enumerate(sizes)}, Protocol(folds=folds))
    assert len(plan.tests) == min(folds, sum(sizes))
    assert sorted(np.concatenate(plan.tests)) == list(range(sum(sizes)))
    counts = np.array([np.bincount(plan.labels[t], minlength=len(sizes)) for t in plan.tests])
    assert np.ptp(counts, axis=0).max() <= 1
    assert np.ptp(counts.sum(1)) <= 1
    for fold in plan.folds:
        assert sorted([*fold.train, *fold.test]) == list(range(sum(sizes)))


@pytest.mark.parametrize("name", PROTOCOLS)
@given(groups=st.integers(2, 14))
def test_a_group_is_never_on_both_sides(name, groups):
    plan = plan_of({"a": 30, "b": 17, "c": 3}, Protocol(name, groups=r"^(\d+)-"), groups)
    for fold in plan.folds:
        assert len(fold.train)
        assert len(fold.test)
        assert not groups_in(plan, fold.train) & groups_in(plan, fold.test)


def test_as_many_groups_as_folds_are_the_folds():
    plan = plan_of({"a": 20, "b": 11}, Protocol(groups=r"^(\d)-"), groups=5)
    assert [groups_in(plan, test) for test in plan.tests] == [{n} for n in "01234"]
    assert plan.notes == []


@pytest.mark.parametrize("name", PROTOCOLS)
@pytest.mark.parametrize("groups", [None, r"^\d"])
def test_identical_files_are_never_on_both_sides(name, groups):
    plan = plan_of(
        {"a": 20, "b": 20}, Protocol(name, groups=groups), contents=[*range(30), *range(10)]
    )
    for fold in plan.folds:
        assert not set(plan.contents[fold.train]) & set(plan.contents[fold.test])
    assert "10 sounds identical" in plan.notes[0]


def test_alternate_tests_every_second_name_of_each_class():
    plan = plan_of({"a": 5, "b": 2}, Protocol("alternate"))
    assert sorted(plan.paths[row][8:] for row in plan.tests[0]) == [
        "a/1-001.wav",
        "a/3-003.wav",
        "b/1-001.wav",
    ]


def test_random_tests_a_tenth_ten_times_differently():
    plan = plan_of({"a": 40, "b": 20}, Protocol("random"))
    assert [np.bincount(plan.labels[test]).tolist() for test in plan.tests] == [[4, 2]] * 10
    assert len({tuple(test) for test in plan.tests}) == 10


def test_repeats_draw_new_folds_and_the_same_ones_next_time():
    first, second = (plan_of({"a": 20, "b": 20}, Protocol(repeats=3)) for _ in range(2))
    assert len({tuple(test) for test in first.tests}) == 15
    assert np.array_equal(first.tests, second.tests)


@pytest.mark.parametrize(
    ("sizes", "protocol", "note", "sounds"),
    [
        ({"a": 5, "b": 5, None: 3}, Protocol(), "3 sounds with no class", 10),
        ({"a": 5, "b": 5, "lone": 1}, Protocol(), "cannot be tested: lone", 10),
        ({"a": 2, "b": 2}, Protocol(), "Used 4 folds, not 5", 4),
        ({"a": 5, "b": 5}, Protocol(groups="^[0-2]"), "4 sounds that the groups pattern", 6),
        ({"a": 5, "b": 2}, Protocol(groups="-00(?=[01])|wav"), "count as errors: b", 7),
        ({"a": 5, "b": 5}, Protocol("loo", repeats=3), "Ran once", 10),
    ],
)
def test_a_plan_says_what_it_left_out_or_changed(sizes, protocol, note, sounds):
    plan = plan_of(sizes, protocol)
    assert note in " ".join(plan.notes)
    assert len(plan.paths) == sounds


@pytest.mark.parametrize(
    ("sizes", "settings", "message"),
    [
        ({}, {}, "no sounds"),
        ({None: 4}, {}, "one subfolder per class"),
        ({"a": 4}, {}, "only 'a'"),
        ({"a": 1, "b": 1}, {}, "two classes"),
        ({"a": 4, "b": 4}, {"groups": "^kit"}, "matches no file name"),
        ({"a": 4, "b": 4}, {"groups": "wav"}, "one group"),
        ({"a": 4, "b": 4}, {"groups": "("}, "not a regular expression"),
        ({"a": 4, "b": 4}, {"folds": 1}, "at least 2"),
        ({"a": 4, "b": 4}, {"repeats": 0}, "at least 1"),
        ({"a": 4, "b": 4}, {"name": "best"}, "kfold, loo"),
    ],
)
def test_what_cannot_be_tested_says_what_to_do(sizes, settings, message):
    with pytest.raises(UserError, match=message):
        plan_of(sizes, Protocol(**settings))


def test_a_large_library_is_sampled_with_a_note(monkeypatch):
    monkeypatch.setattr(planning, "MOST_SOUNDS", 60)
    monkeypatch.setattr(planning, "MOST_CLASSES", 3)
    plan = plan_of({"a": 500, "b": 100, "c": 3, "d": 2})
    assert plan.classes == ["a", "b", "c"]
    assert len(plan.paths) == 60
    assert (plan.labels == 2).sum() == 3
    assert plan.notes == [
        "Used the 3 largest of 4 classes.",
        "Used a sample of 60 of the 603 labelled sounds.",
    ]
