"""SIGKILL at seeded moments. They are counted in CPU time, so a busy machine does not move them."""

import os
import random
import signal
import time
from contextlib import suppress

import psutil
import pytest

from soundbrowser.library.basics.locations import default_library
from soundbrowser.library.store import schema
from soundbrowser.library.store.safety.backup import backup_path
from soundbrowser.library.store.store import Store
from tests.support.cli import COMMAND, run
from tests.support.faults import (
    KILL,
    MARKS,
    PATIENCE,
    ask,
    assert_all_end,
    assert_finishes,
    assert_one_line,
    assert_whole,
    heed_ctrl_c,
    is_alive,
    marks,
    needs_signals,
    start,
    start_script,
    wait_for,
)
from tests.support.folders import sound, write
from tests.support.listed import invented

SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.on_request) for seed in range(1, 51))]

# Runs its command lines, with "#" standing for the round, until it is killed.
REPEAT = """
    import itertools, sys
    from soundbrowser.cli.main import run
    for number in itertools.count():
        assert run([each.replace("#", str(number)) for each in sys.argv[1:]] + ["--json"]) == 0
"""


def cpu_seconds(process):
    total = 0
    for each in [process, *process.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            total += sum(each.cpu_times()[:4])
    return total


def kill_within(process, seconds, seed):
    """Returns its output, once it and all its workers are gone."""
    chance = random.Random(seed)
    moment = cpu_seconds(process) + chance.uniform(0, seconds)
    wait_for(lambda: not is_alive(process) or cpu_seconds(process) >= moment)
    time.sleep(chance.uniform(0, 0.01))
    workers = process.children(recursive=True)
    process.kill()
    assert_all_end([process, *workers])
    out, err = process.stdout.read(), process.stderr.read()
    process.communicate()
    assert not err
    return out


@pytest.mark.parametrize("seed", SEEDS)
def test_killed_while_indexing(sounds, seed):
    for number in range(40):
        write(sounds / f"new/{number}.wav", sound("hiss", 10 + number, 2))
    (sounds / "hiss/hiss_1.wav").rename(sounds / "new/hiss_1.wav")
    script = """
        import sys
        import soundbrowser.library.indexing.indexer
        from soundbrowser.cli.main import run
        print(flush=True)
        run(sys.argv[1:])
    """
    process = start_script(script, "index", "--jobs", 1)
    process.stdout.readline()
    kill_within(process, 1.5, seed)
    assert_whole()
    assert_finishes(sounds, 52)


@pytest.mark.parametrize("seed", SEEDS)
def test_killed_while_labelling(sounds, seed):
    files = sorted(sounds.glob("tone/tone_[123].wav"))
    process = start_script(REPEAT, "labels", "set", "round #", *files)
    process.stdout.readline()
    confirmed = kill_within(process, 0.15, seed).count("\n")
    (label,) = {marks()[file.name][0] for file in files}
    assert label in (f"round {confirmed}", f"round {confirmed + 1}")
    assert_whole(MARKS | {file.name: (label, 0) for file in files})
    # Merely opening the library has made up for a backup that the kill prevented.
    assert marks(backup_path(default_library())) == marks()
    assert run("labels", "set", "last", *files, "--json").json["changed"] == 3
    assert not list(default_library().parent.glob("*.partial*"))


@pytest.mark.parametrize("seed", SEEDS)
def test_killed_while_importing(sounds, tmp_path, seed):
    names = [f"{number}.wav" for number in range(300)]
    with Store() as library:
        invented(library, tmp_path / "many", names)
    for sheet in range(100):
        rows = [f"{tmp_path}/many/{name},round {sheet} {n % 9}\n" for n, name in enumerate(names)]
        (tmp_path / f"{sheet}.csv").write_text("".join(["path,label\n", *rows]))

    def after(sheet):
        return MARKS | {name: (f"round {sheet} {n % 9}", 0) for n, name in enumerate(names)}

    process = start_script(REPEAT, "labels", "import", tmp_path / "#.csv")
    process.stdout.readline()
    confirmed = kill_within(process, 0.15, seed).count("\n")
    assert_whole(after(confirmed if marks() == after(confirmed) else confirmed + 1))
    assert run("labels", "import", tmp_path / "99.csv", "--json").json["changed"] == 300
    assert_whole(after(99))


def extra_migration(number):
    return (
        f"CREATE TABLE extra_{number} (value)",
        f"INSERT INTO extra_{number} SELECT 1 FROM sounds, sounds AS b, sounds AS c",
        "UPDATE sounds SET percussive = ifnull(percussive, 0) + 1",
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_killed_while_migrating(sounds, monkeypatch, seed):
    extra = [schema.Migration(f"step{number}", extra_migration(number)) for number in range(30)]
    script = f"""
        import filelock
        from soundbrowser.library.store.schema import MIGRATIONS, Migration
        from soundbrowser.library.store.store import Store
        MIGRATIONS += {extra!r}
        print(flush=True)
        Store().close()
    """
    process = start_script(script)
    process.stdout.readline()
    kill_within(process, 0.15, seed)
    steps = ask("PRAGMA user_version")[0][0] - len(schema.MIGRATIONS)
    assert len(ask("SELECT * FROM sqlite_master WHERE name LIKE 'extra%'")) == steps
    assert ask("SELECT DISTINCT ifnull(percussive, 0) FROM sounds") == [(steps,)]

    first = len(schema.MIGRATIONS)
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, *extra])
    assert_whole()
    assert ask("SELECT DISTINCT percussive FROM sounds") == [(30,)]
    for version, step in enumerate(extra, first):
        before = backup_path(default_library(), f"before-{step.name}")
        assert (ask("PRAGMA user_version", before), marks(before)) == ([(version,)], MARKS)


def test_a_failing_migration_changes_nothing(sounds, monkeypatch):
    failing = schema.Migration("bad", ("DELETE FROM sounds", "ALTER TABLE nowhere ADD x"))
    with monkeypatch.context() as patch:
        patch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, failing])
        ran = run("list")
    assert ran.status == 1
    assert_one_line(ran.err, "could not be upgraded")
    assert marks(backup_path(default_library(), "before-bad")) == MARKS
    assert_whole()


@needs_signals
@pytest.mark.parametrize("stop", [signal.SIGINT, KILL], ids=["ctrl-c", "kill"])
def test_a_worker_stuck_in_a_decoder_ends_with_its_command(sounds, sabotage, stop):
    stuck = write(sounds / "new/hangs.wav", sound("hiss", 9))
    process = start([*COMMAND, "index"], start_new_session=True, preexec_fn=heed_ctrl_c)
    wait_for(lambda: list(sabotage.glob("hanging-*")))
    workers = process.children(recursive=True)
    # A terminal sends Ctrl-C to the whole group.
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    _, err = process.communicate(timeout=PATIENCE)
    assert workers
    assert_all_end(workers)
    if stop == signal.SIGINT:
        assert process.returncode == 130
        assert_one_line(err, "Stopped")
    assert ask("SELECT count(*) FROM sounds WHERE status = 'pending'") == [(1,)]
    stuck.unlink()
    assert_whole()


def test_a_migration_may_make_a_table_anew(sounds, monkeypatch):
    anew = (
        "CREATE TABLE next (id INTEGER PRIMARY KEY, path, class_rule, problem, volume, on_volume)",
        "INSERT INTO next SELECT * FROM folders",
        "DROP TABLE folders",
        "ALTER TABLE next RENAME TO folders",
    )
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, schema.Migration("anew", anew)])
    with Store() as library:
        assert library.database.value("PRAGMA foreign_keys") == 1
    assert_whole()
