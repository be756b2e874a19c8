"""Indexing against the peers and release 1.0.0, and on two cores against one.

The release comes from this repository's history, or from the checkout that `BENCH_RELEASE` names.
"""

import compileall
import os
import shutil
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

from tests.benchmarks import corpus
from tests.benchmarks.measuring import ONE_THREAD, PRODUCT, fresh, medians, table, timed
from tests.conftest import SHARED_DATA

RELEASE_COMMIT = "3cc3291"
SHORT_SOUNDS = 10_000


def index(folder, cores):
    return timed(*PRODUCT, "index", folder, "--jobs", cores, home=fresh("home"), cores=cores)


@cache
def _release():
    folder = fresh("release")
    if checkout := os.environ.get("BENCH_RELEASE"):
        for name in ("soundbrowser", "resources"):
            shutil.copytree(Path(checkout) / name, folder / name)
    else:
        archive = subprocess.check_output(["git", "archive", RELEASE_COMMIT])
        subprocess.run(["tar", "-xC", folder], input=archive, check=True)
    compileall.compile_dir(folder / "soundbrowser", quiet=1)  # as installing it would
    return folder


def release_index(folder, cores):
    # Without -P, the package in the working directory would come first.
    command = sys.executable, "-P", "-m", "soundbrowser", "index", folder, "--jobs", cores
    where = {"PYTHONPATH": str(_release())}
    return timed(*command, home=fresh("home"), cores=cores, environment=where)


def peer(name):
    command = sys.executable, "-m", "tests.benchmarks.peers", name, SHARED_DATA / "esc10"
    return timed(*command, cores=1, environment=ONE_THREAD)


def main():
    peer("librosa_recipe")  # lets Numba compile and cache its kernels first
    runs = medians(
        {
            "`index --jobs 1`": partial(index, SHARED_DATA / "esc10", 1),
            "release 1.0.0": partial(release_index, SHARED_DATA / "esc10", 1),
            "librosa recipe": partial(peer, "librosa_recipe"),
            "Essentia": partial(peer, "essentia_recipe"),
            "decoding alone": partial(peer, "decoding"),
            "`index`, two cores": partial(index, SHARED_DATA / "esc10", 2),
        }
    )
    ours = runs["`index --jobs 1`"].seconds
    rows = [(name, run, f"{run.seconds / ours:.2f}") for name, run in runs.items()]
    table(["ESC-10, whole process, one core", "median, peak", "time against ours"], rows)

    rows = []
    for name, folder in (
        (f"{SHORT_SOUNDS:,} short WAVs", corpus.short_sounds(SHORT_SOUNDS)),
        ("the sample packs, Ogg", SHARED_DATA / "packs"),
    ):
        runs = medians({each: partial(each, folder, 2) for each in (index, release_index)})
        speed = runs[release_index].seconds / runs[index].seconds
        rows += [(name, *runs.values(), f"{speed:.2f}")]
    table(["two cores", "`index`", "release 1.0.0", "its time against ours"], rows)

    runs = medians({cores: partial(index, corpus.clips(4000), cores) for cores in (1, 2)})
    rows = [(cores, run, f"{runs[1].seconds / run.seconds:.2f}") for cores, run in runs.items()]
    table(["cores, 4,000 five-second FLACs", "median, peak", "speed-up"], rows)
