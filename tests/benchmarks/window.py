"""The window's start, its answer to a click, and its longest stalls. Uses Xvfb if it is there."""

import json
import shutil
import sys
from contextlib import contextmanager
from statistics import median

import psutil

from tests.benchmarks import corpus
from tests.benchmarks.measuring import WORK, fresh, table, timed
from tests.conftest import SHARED_DATA
from tests.support.alsa import FileCard


def drive(home, *arguments):
    card = FileCard(fresh("card"))
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24"] if shutil.which("xvfb-run") else []
    (home / "window.ini").unlink(missing_ok=True)
    variables = card.environment | {"QT_QPA_PLATFORM": "xcb" if screen else "offscreen"}
    # The shell notes the time, so that Xvfb's own start is not counted and Python's is.
    stamp = ["sh", "-c", f'date +%s.%N > "{WORK}/started"; exec "$@"', "sh"]
    command = [*screen, *stamp, sys.executable, "-m", "tests.benchmarks.driven_window", *arguments]
    run = timed(*command, home=home, environment=variables)
    return run, json.loads(run.out) | {"started": float((WORK / "started").read_text())}


def starts(home, title, rounds):
    runs = [drive(home, "start")[1] for _ in range(rounds)]
    stages = {"usable": "rows on screen", "counted": "the sidebar", "matched": "a click's matches"}
    rows = [
        (stage, f"{median(run[key] - run['started'] for run in runs):.2f} s")
        for key, stage in stages.items()
    ]
    rows.append(("the window's memory by then", f"{max(run['megabytes'] for run in runs):.0f} MB"))
    table([f"{title}, from start to", "median"], rows)


@contextmanager
def put_back(home):
    """The copy that is changed lies at the same path, so that its models apply."""
    kept = WORK / "home-kept"
    shutil.move(home, kept)
    try:
        shutil.copytree(kept, home)
        yield
    finally:
        shutil.rmtree(home, ignore_errors=True)
        shutil.move(kept, home)


def clicks(large):
    libraries = {
        "ESC-10": (fresh("home"), "clicks", SHARED_DATA / "esc10"),
        "100,000 sounds": (large, "clicks"),
    }
    runs = {name: drive(*scene)[1] for name, scene in libraries.items()}
    rows = [
        (name, *("{:.0f} ms, {:.0f} ms".format(*each[key]) for key in ("matches", "sound")))
        for name, each in runs.items()
    ]
    table(["median, p95", "click to painted matches", "key to first sample at the device"], rows)


def _medians_and_worst(title, runs, unit):
    rows = [
        (name, *(unit.format(pick(values)) for pick in (median, max)))
        for name, values in runs.items()
        if name != "started"
    ]
    table([title, "median of three", "worst"], rows)


def changes(large):
    new, files = fresh("new"), sorted(corpus.clips(4000).glob("*/*"))
    for number, file in enumerate(files[::100][:30]):
        (new / str(number // 10)).mkdir(exist_ok=True)
        shutil.copy(file, new / str(number // 10))
    with put_back(large):
        runs = drive(large, "changes", *sorted(new.iterdir()))[1]
    _medians_and_worst("until matches reflect it, 100,000 sounds", runs, "{:.2f} s")


def stalls(large, rounds=3):
    runs, before = [], psutil.cpu_times()
    for _ in range(rounds):
        with put_back(large):
            runs.append(drive(large, "stalls", corpus.clips(4000))[1])
    by_name = {name: [run[name] for run in runs] for name in runs[0]}
    _medians_and_worst("longest stall, 100,000 sounds", by_name, "{} ms")
    after = psutil.cpu_times()
    stolen = getattr(after, "steal", 0) - getattr(before, "steal", 0)
    print(f"A virtual machine's host took {stolen / (sum(after) - sum(before)):.0%} of the time.")


def main():
    large = corpus.indexed_home(100_000)
    starts(large, "100,000 sounds", 3)
    clicks(large)
    changes(large)
    stalls(large)
