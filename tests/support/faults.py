"""Real processes to kill, real files to spoil, and what must hold afterwards."""

import signal
import sqlite3
import subprocess
import sys
import textwrap
import time
from contextlib import closing, suppress

import psutil
import pytest

from soundbrowser.library.basics.locations import default_library, log_file
from soundbrowser.library.organising.labels import set_class, set_favourite, sounds_at
from soundbrowser.library.store.store import Store
from tests.support.cli import run

PATIENCE = 200
PAGE = 4096
KILL = getattr(signal, "SIGKILL", None)

needs_signals = pytest.mark.skipif(not KILL, reason="Wine, like Windows, has no POSIX signals")
deletes_open_files = pytest.mark.skipif(
    sys.platform == "win32", reason="Wine, like Windows, lets nothing delete an open file"
)

MARKS = {"tone_0.wav": ("Mine", 0), "hiss_1.wav": ("Mine", 1), "thump_2.wav": (None, 1)}
"""The class and favourite that the `sounds` fixture has confirmed, by file name."""


def mark(library, path, label=None, favourite=False):
    ids = sounds_at(library, [str(path)])
    if label:
        set_class(library, ids, label)
    if favourite:
        set_favourite(library, ids, True)


def ask(sql, path=None):
    with closing(sqlite3.connect(path or default_library(), timeout=PATIENCE)) as connection:
        return connection.execute(sql).fetchall()


def marks(path=None):
    rows = ask(
        """SELECT relative, name, favourite FROM sounds LEFT JOIN classes ON classes.id = user_class
        WHERE user_class OR favourite""",
        path,
    )
    return {relative.decode().split("/")[-1]: tuple(rest) for relative, *rest in rows}


def assert_whole(expected=MARKS):
    """The library opens as it is, passes the integrity check and holds just these marks."""
    with Store() as library:
        assert library.notice is None
    assert ask("PRAGMA integrity_check") == [("ok",)]
    assert marks() == expected
    assert not log_file().exists(), log_file().read_text()


def assert_finishes(folder, count, expected=MARKS):
    """The next run indexes and searches all `count` sounds."""
    ran = run("index", folder, "--jobs", 1, "--json")
    assert (ran.json["failed"], ran.json["missing"], sum(ran.json.values())) == (0, 0, count)
    found = run("query", folder / "tone/tone_1.wav", "--method", "nn", "--top", 999, "--json")
    assert len(found.json["matches"]) == count - 1
    assert_whole(expected)


def assert_one_line(text, *words):
    assert len(text.strip().splitlines()) == 1, text
    assert all(word in text for word in words), text
    assert "unexpected" not in text


def enlarge():
    """Past the size up to which a library is checked on opening."""
    with Store() as library, library.database.writing() as connection:
        connection.execute("CREATE TABLE ballast AS SELECT zeroblob(8200000) AS weight")
        library.set_setting("ballast", True)


def spoil(path, start, data):
    """From another process: closing a file here would drop this one's locks on it."""
    write = f"f = open({str(path)!r}, 'rb+', 0); f.seek({start}); f.write({bytes(data)!r})"
    subprocess.run([sys.executable, "-I", "-S", "-"], input=write.encode(), check=True)


def spoil_table(name, path=None):
    path = path or default_library()
    ((page,),) = ask(f"SELECT rootpage FROM sqlite_master WHERE name = '{name}'", path)
    ask("PRAGMA wal_checkpoint(TRUNCATE)", path)
    spoil(path, (page - 1) * PAGE, b"\xff" * 64)


def start(command, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return psutil.Popen([str(part) for part in command], **pipes | options)


def start_script(source, *arguments, **options):
    return start([sys.executable, "-c", textwrap.dedent(source), *arguments], **options)


def heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a shell's background jobs ignore it


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def assert_all_end(processes):
    try:
        wait_for(lambda: not any(map(is_alive, processes)))
    finally:
        for process in filter(is_alive, processes):
            process.kill()
