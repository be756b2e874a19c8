"""Times whole processes, and watches their memory."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import psutil

WORK = Path(os.environ.get("BENCH_DIR") or Path(tempfile.gettempdir()) / "soundbrowser-bench")
PRODUCT = [sys.executable, "-m", "soundbrowser"]
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak of all its processes together, with shared pages counted once."""
    out: str = ""

    def __str__(self):
        return f"{self.seconds:.{2 if self.seconds < 10 else 1}f} s, {self.megabytes:.0f} MB"


def hardware():
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = psutil.virtual_memory().total / 2**30
    cpu = model[1] if model else platform.machine()
    return f"{cpu}, {os.cpu_count()} cores, {memory:.0f} GB, Python {platform.python_version()}"


def fresh(name):
    shutil.rmtree(WORK / name, ignore_errors=True)
    (WORK / name).mkdir(parents=True)
    return WORK / name


def _tree_megabytes(process):
    """Each process's own pages, and the largest set of shared ones."""
    with suppress(psutil.Error):
        sizes = [each.memory_info() for each in [process, *process.children(recursive=True)]]
        return (
            sum(size.rss - size.shared for size in sizes) + max(size.shared for size in sizes)
        ) / 1e6
    return 0


def timed(*command, home=None, cores=None, environment=None):
    variables = os.environ | (environment or {})
    if home:
        variables["SOUNDBROWSER_HOME"] = str(home)
    pinned = (
        ["taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))]
        if cores
        else []
    )
    started, peaks, ended = time.perf_counter(), [0], threading.Event()
    process = psutil.Popen(
        [*pinned, *map(str, command)], env=variables, stdout=subprocess.PIPE, text=True
    )

    def watch():
        while not ended.wait(0.1):
            peaks.append(_tree_megabytes(process))

    watcher = threading.Thread(target=watch)
    watcher.start()
    out, _ = process.communicate()
    seconds = time.perf_counter() - started
    ended.set()
    watcher.join()
    if process.returncode:
        raise RuntimeError(f"{command} ended with status {process.returncode}")
    return Run(seconds, max(peaks), out)


def medians(contestants, rounds=3):
    """Takes turns, so that a drift in the machine's speed touches all alike."""
    runs = [{name: run() for name, run in contestants.items()} for _ in range(rounds)]
    return {
        name: Run(
            median(each[name].seconds for each in runs), max(each[name].megabytes for each in runs)
        )
        for name in contestants
    }


def table(headers, rows):
    print("| " + " | ".join(headers) + " |\n|" + "---|" * len(headers))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
