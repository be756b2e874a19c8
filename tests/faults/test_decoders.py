from pathlib import Path

from soundbrowser.library.processes import pool
from tests.support.cli import run
from tests.support.faults import assert_one_line, assert_whole
from tests.support.folders import sound, write


def reasons():
    listed = run("list", "--json").json
    return {Path(each["path"]).name: each["reason"] for each in listed if each["reason"]}


def add(sounds, bad):
    for number, name in enumerate(["a.wav", bad, "x.wav", "y.wav"]):
        write(sounds / "new" / name, sound("hiss", 10 + number))


def test_a_file_that_crashes_the_decoder_is_a_problem_and_the_rest_go_on(sounds, sabotage):
    add(sounds, "crashes.wav")
    ran = run("index", "--jobs", 1, "--json")
    assert (ran.json["added"], ran.json["failed"]) == (3, 1)
    assert_one_line(ran.err, "crashes.wav", "crashed")
    assert reasons() == {"crashes.wav": pool.CRASHED}
    assert not run("index").err  # it is not tried again and again
    assert_one_line(run("query", sounds / "new/crashes.wav").err, "crashed")
    assert_whole()


def test_a_file_that_hangs_the_decoder_is_a_problem_and_the_rest_go_on(
    sounds, sabotage, monkeypatch
):
    add(sounds, "hangs.wav")
    end_hung_workers = pool.Pool._end_hung_workers

    def impatiently(self):
        """Spares the test the minute, without hurrying workers that are merely slow."""
        for child, shift in self._shifts.items():
            if (sabotage / f"hanging-{child._process.pid}").exists():
                shift.idle_ticks += 100
        return end_hung_workers(self)

    monkeypatch.setattr(pool.Pool, "_end_hung_workers", impatiently)
    ran = run("index", "--jobs", 1, "--json")
    assert (ran.json["added"], ran.json["failed"]) == (3, 1)
    assert_one_line(ran.err, "hangs.wav", "hung")
    assert reasons() == {"hangs.wav": pool.HUNG}
    assert_whole()


def test_workers_that_die_on_starting_get_no_file_blamed(sounds, sabotage):
    (sabotage / "sitecustomize.py").write_text("import os; os.kill(os.getpid(), 9)")
    add(sounds, "b.wav")
    ran = run("index", "--jobs", 1)
    assert ran.status == 1
    assert_one_line(ran.err, "cannot start")
    assert reasons() == {}
    assert_whole()
