"""Against a real scheduler and real workers, on loopback."""

import os
import socket
import subprocess
import sys
import time

import numpy as np
import pytest

from soundbrowser.errors import UserError
from soundbrowser.library.analysing.descriptions import cached_descriptions
from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.indexing.indexer import IndexReport, index
from soundbrowser.library.store.store import Store
from soundbrowser.library.workers import cluster
from tests.support.folders import small_folder

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(
    sys.platform == "win32" and "WINEPREFIX" in os.environ,
    reason="Dask never finishes calibrating its timer against Wine's clock",
)

_WORKER = """
import sys, soundbrowser
soundbrowser.version.__version__ = sys.argv.pop(1) or soundbrowser.__version__
from distributed.cli.dask_worker import main
main()
"""


class Cluster:
    def __init__(self, folder):
        self._folder = folder
        self._scheduler = distributed.LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0", processes=True
        )
        self.address = self._scheduler.scheduler_address
        self.workers = []

    def add_workers(self, count, version=""):
        options = ["--host", "127.0.0.1", "--nthreads", "1", "--no-nanny", "--no-dashboard"]
        options += ["--dashboard-address", "127.0.0.1:0", "--local-directory", str(self._folder)]
        for _ in range(count):
            command = [sys.executable, "-c", _WORKER, version, self.address, *options]
            self.workers.append(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        deadline = time.monotonic() + 90
        while len(self._scheduler.scheduler.workers) < len(self.workers):
            assert time.monotonic() < deadline
            time.sleep(0.1)

    def close(self):
        for worker in self.workers:
            worker.kill()
            worker.wait()
        self._scheduler.close()


@pytest.fixture
def dask(tmp_path):
    started = Cluster(tmp_path / "dask")
    yield started
    started.close()


def contents(library):
    ids = select_ids(library, order="folder")
    described = cached_descriptions(library, library.feature_set(), ids)
    return get_sounds(library, ids), np.array(
        [described[number] for number in ids if number in described]
    )


def test_it_equals_a_local_run_even_with_a_worker_killed(dask, library, tmp_path, monkeypatch):
    folder = small_folder(tmp_path / "many", each=50)
    (folder / "bad.wav").write_text("no sound")
    dask.add_workers(2)

    def kill_one_midway(stage, done, total):
        if stage == "Analysing" and 0 < done < total:
            dask.workers[0].kill()

    assert index(library, [folder], kill_one_midway, scheduler=dask.address) == IndexReport(
        added=150, failed=1
    )
    assert dask.workers[0].wait(5) != 0
    monkeypatch.setenv("SOUNDBROWSER_HOME", os.fspath(tmp_path / "local"))
    with Store() as local:
        index(local, [folder])
        assert contents(local)[0] == contents(library)[0]
        np.testing.assert_array_equal(contents(local)[1], contents(library)[1])


def test_a_worker_of_another_version_is_refused(dask, library, folder):
    dask.add_workers(1, version="0.0.1")
    with pytest.raises(UserError, match=r"another version of Sound Browser \(0\.0\.1"):
        index(library, [folder], scheduler=dask.address)
    assert len(select_ids(library)) == 0


def test_a_cluster_with_no_workers_says_so(dask, library, folder, monkeypatch):
    monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 0.5)
    with pytest.raises(UserError, match="no workers"):
        index(library, [folder], scheduler=dask.address)


def test_an_unreachable_scheduler_is_named(library, folder, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(UserError, match=f"No Dask scheduler answers at {address}"):
            index(library, [folder], scheduler=address)
