import json

from soundbrowser.library.basics.database import with_companions
from soundbrowser.library.basics.locations import default_library
from soundbrowser.library.store.safety.backup import backup_path
from soundbrowser.library.store.store import Store
from tests.support.cli import run_process
from tests.support.faults import (
    MARKS,
    PATIENCE,
    assert_finishes,
    assert_one_line,
    assert_whole,
    mark,
    marks,
    spoil,
    start_script,
)
from tests.support.folders import sound, write

# Runs command lines when it is told to, so that several processes start them together.
ON_CUE = """
    import json, sys, filelock
    import soundbrowser.library.indexing.indexer
    from soundbrowser.cli.main import run
    for line in sys.stdin:
        print("exit", run(json.loads(line)), flush=True)
"""


class Crowd:
    def __init__(self, size):
        self.processes = [start_script(ON_CUE, stdin=-1) for _ in range(size)]
        self.run(lambda _: ["--version"])

    def run(self, command):
        for number, process in enumerate(self.processes):
            print(json.dumps(list(map(str, command(number)))), file=process.stdin, flush=True)
        for process in self.processes:
            status = next(line for line in process.stdout if line.startswith("exit"))
            assert status == "exit 0\n", self.finish()

    def finish(self):
        """All that they wrote to standard error."""
        return "".join(process.communicate(timeout=PATIENCE)[1] for process in self.processes)


def test_first_opens_labels_and_restores_from_three_processes_at_once(sounds, tmp_path, home):
    crowd = Crowd(3)
    (tmp_path / "empty").mkdir()
    for number in range(15):
        crowd.run(
            lambda _, number=number: [
                "index",
                tmp_path / "empty",
                "--library",
                tmp_path / f"new/{number}",
            ]
        )
    files = [sounds / f"tone/tone_{number}.wav" for number in (1, 2, 3)]
    for number in range(15):
        crowd.run(lambda own, number=number: ["labels", "set", f"Round {number}", files[own]])
        expected = MARKS | {file.name: (f"Round {number}", 0) for file in files}
        assert marks(backup_path(default_library())) == expected  # none put an older one over it
    spoil(default_library(), 0, b"\xff" * 100)
    crowd.run(lambda _: ["list"])
    assert_one_line(crowd.finish(), "restored from its backup")
    assert len(list(home.glob("*.damaged-*"))) == 1
    assert not list(tmp_path.glob("new/*.damaged-*"))
    assert_whole(expected)


def test_two_index_runs_at_once_on_a_damaged_cache(sounds, home):
    for number in range(12):
        write(sounds / f"new/{number}.wav", sound("hiss", 10 + number))
    (sounds / "hiss/hiss_1.wav").rename(sounds / "new/hiss_1.wav")
    spoil(home / "cache/analysis.sqlite", 0, b"\xff" * 100)
    crowd = Crowd(2)
    crowd.run(lambda _: ["index", "--jobs", 1])
    assert all("cache was damaged" in line for line in crowd.finish().splitlines())
    assert_finishes(sounds, 24)


def test_no_edit_is_lost_after_this_process_has_read_the_librarys_files(sounds):
    """As a file dialog does to all that it lists. That drops SQLite's POSIX locks."""
    companions = with_companions(default_library())
    with Store() as library:
        Store().close()
        mark(library, sounds / "tone/tone_1.wav", "Before")
        for file in companions:
            file.read_bytes()
        assert run_process("labels", "set", "Other", sounds / "tone/tone_2.wav").status == 0
        mark(library, sounds / "tone/tone_3.wav", "After")
        listed = {each["label"] for each in run_process("list", "--json").json}
        assert listed >= {"Before", "Other", "After"}
    assert [file.exists() for file in companions] == [True, False, False]
