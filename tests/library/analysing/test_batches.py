import numpy as np
import pytest

from soundbrowser.library.analysing import analysis, batches
from soundbrowser.library.analysing.analysis import Task, analyse_file, analyse_files
from soundbrowser.library.processes.pool import CRASHED, Failure
from tests.support.folders import write
from tests.support.music import drum_loop, noise, note


def test_batches_are_bounded_and_hold_each_file_once():
    sizes = [1000] * 2000 + [2 * batches.MOST_BYTES] + [batches.MOST_BYTES // 3] * 7
    found = list(batches.batches(sizes))
    assert [number for batch in found for number in batch] == list(range(len(sizes)))
    assert [len(batch) for batch in found[-6:]] == [64, 16, 1, 3, 3, 1]
    assert [len(batch) for batch in batches.batches([1000] * 20)] == [1] * 20


def test_only_the_file_that_crashes_a_batch_is_blamed():
    def runner(function, work):
        for number, names in enumerate(work):
            yield number, Failure(CRASHED) if "c" in names else [name.upper() for name in names]

    outcomes = list(batches.analyse_in_batches(runner, "abcde", [range(2), range(2, 5)]))
    assert sorted(outcomes) == [(0, "A"), (1, "B"), (2, Failure(CRASHED)), (3, "D"), (4, "E")]


@pytest.mark.parametrize("held", [30_000, 10**9])
def test_files_give_the_same_together_as_alone(tmp_path, monkeypatch, held):
    monkeypatch.setattr(analysis, "_HELD_SAMPLES", held)
    sounds = [note(40), noise(0.2), drum_loop(120), note(70, 0.25), np.zeros(900), note(52, 0.9)]
    paths = [write(tmp_path / f"{n}.wav", 0.2 * samples) for n, samples in enumerate(sounds)]
    (tmp_path / "bad.wav").write_text("not a sound")
    paths.insert(2, tmp_path / "bad.wav")
    tasks = [Task(str(path), ("fused",), True, None, n != 1) for n, path in enumerate(paths)]
    together, alone = analyse_files(tasks), [analyse_file(task) for task in tasks]
    assert together.pop(2) == alone.pop(2) == Failure("not a known sound format")
    assert [each.heard is None for each in together] == [False, True, *[False] * 4]
    for ours, theirs in zip(together, alone, strict=True):
        assert ours.entry.facts == theirs.entry.facts
        assert ours.entry.arrays.keys() == theirs.entry.arrays.keys()
        for key, array in theirs.entry.arrays.items():
            np.testing.assert_allclose(ours.entry.arrays[key], array, rtol=1e-4, atol=1e-3)
