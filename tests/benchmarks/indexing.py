"""Indexing against the peers, and on two cores against one."""

import sys
from functools import partial

from tests.benchmarks import corpus
from tests.benchmarks.measuring import ONE_THREAD, PRODUCT, fresh, medians, table, timed
from tests.conftest import SHARED_DATA


def index(folder, cores):
    return timed(*PRODUCT, "index", folder, "--jobs", cores, home=fresh("home"), cores=cores)


def peer(name):
    command = sys.executable, "-m", "tests.benchmarks.peers", name, SHARED_DATA / "esc10"
    return timed(*command, cores=1, environment=ONE_THREAD)


def main():
    peer("librosa_recipe")  # lets Numba compile and cache its kernels first
    runs = medians(
        {
            "`index --jobs 1`": partial(index, SHARED_DATA / "esc10", 1),
            "librosa recipe": partial(peer, "librosa_recipe"),
            "Essentia": partial(peer, "essentia_recipe"),
            "decoding alone": partial(peer, "decoding"),
            "`index`, two cores": partial(index, SHARED_DATA / "esc10", 2),
        }
    )
    ours = runs["`index --jobs 1`"].seconds
    rows = [(name, run, f"{run.seconds / ours:.2f}") for name, run in runs.items()]
    table(["ESC-10, whole process, one core", "median, peak", "time against ours"], rows)

    runs = medians({cores: partial(index, corpus.clips(4000), cores) for cores in (1, 2)})
    rows = [(cores, run, f"{runs[1].seconds / run.seconds:.2f}") for cores, run in runs.items()]
    table(["cores, 4,000 five-second FLACs", "median, peak", "speed-up"], rows)
