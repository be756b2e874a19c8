"""The window's start, its answer to a click, and its longest stalls. Uses Xvfb if it is there."""

import json
import shutil
import sys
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


def main():
    large = corpus.indexed_home(100_000)
    starts = [drive(large, "start")[1] for _ in range(5)]
    usable, matched = (
        median(each[key] - each["started"] for each in starts) for key in ("usable", "matched")
    )
    memory = max(each["megabytes"] for each in starts)
    table(
        ["100,000 sounds, from start to", "median"],
        [
            ("rows on screen", f"{usable:.2f} s"),
            ("a first click's matches", f"{matched:.2f} s, {memory:.0f} MB"),
        ],
    )

    libraries = {
        "ESC-10": (fresh("home"), "clicks", SHARED_DATA / "esc10"),
        "100,000 sounds": (large, "clicks"),
    }
    clicks = {name: drive(*scene)[1] for name, scene in libraries.items()}
    rows = [
        (name, *("{:.0f} ms, {:.0f} ms".format(*each[key]) for key in ("matches", "sound")))
        for name, each in clicks.items()
    ]
    table(["median, p95", "click to painted matches", "key to first sample at the device"], rows)

    runs, before = [], psutil.cpu_times()
    for _ in range(3):
        shutil.move(large, WORK / "home-kept")
        try:
            shutil.copytree(WORK / "home-kept", large)  # at the same path, so its models apply
            runs.append(drive(large, "stalls", corpus.clips(4000))[1])
        finally:
            shutil.rmtree(large, ignore_errors=True)
            shutil.move(WORK / "home-kept", large)
    rows = [
        (name, *(f"{pick(run[name] for run in runs)} ms" for pick in (median, max)))
        for name in runs[0]
        if name != "started"
    ]
    table(["longest stall, 100,000 sounds", "median of three runs", "worst"], rows)
    after = psutil.cpu_times()
    stolen = getattr(after, "steal", 0) - getattr(before, "steal", 0)
    print(f"A virtual machine's host took {stolen / (sum(after) - sum(before)):.0%} of the time.")
