"""The time of a query, and how far the shortlist departs from the exact ranking."""

import dataclasses
import os
import time

import numpy as np
from threadpoolctl import threadpool_limits

from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.searching.probes import probe_file
from soundbrowser.library.searching.search import search
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.store import Store
from soundbrowser.models.methods import METHODS
from soundbrowser.models.ranking.lines import SHORT_GAIN, SHORT_REACH
from soundbrowser.models.spaces.space import UNLABELLED
from tests.benchmarks import corpus, million
from tests.benchmarks.measuring import PRODUCT, fresh, medians, table, timed
from tests.conftest import SHARED_DATA

QUERIES = 200
COMPARED = 50


def speed(library, index, paths):
    import faiss

    flat = faiss.IndexFlatL2(index.points.shape[1])
    flat.add(index.points)
    points = {path: probe_file(library, index, path).point[None] for path in paths}

    def product(name):
        return lambda path: search(
            library, index, probe_file(library, index, path), METHODS[name], top=10
        )

    ways = {
        "NFL": product("nfl"),
        "NN": product("nn"),
        "FAISS flat scan": lambda path: flat.search(points[path], 10),
    }
    times = {name: [] for name in ways}
    with threadpool_limits(1):
        for turn in np.array_split(paths, 10):
            for name, ask in ways.items():
                for path in turn.tolist():
                    started = time.perf_counter()
                    ask(path)
                    times[name].append(1000 * (time.perf_counter() - started))
    return [
        (f"{len(index.ids):,}", name, *(f"{ms:.1f} ms" for ms in np.percentile(each, [50, 95])))
        for name, each in times.items()
    ]


def exact_top_ten(index, probe):
    """By every short line of every class. Only sounds too far for any line to help are skipped."""
    own = index.squared_distances(probe.point).astype(float)
    own[index.rows_of(np.array(probe.own_ids, int))] = np.inf
    labels, best = index.line_labels(np.arange(len(own))), own.copy()
    hopeful = np.flatnonzero(SHORT_GAIN**2 * own <= np.partition(own, 9)[9])
    hopeful, tenth = hopeful[np.argsort(own[hopeful])], np.inf
    for first in hopeful[np.sort(np.unique(labels[hopeful], return_index=True)[1])]:
        if SHORT_GAIN**2 * own[first] > tenth:
            break
        assert labels[first] != UNLABELLED
        mates = np.flatnonzero((labels == labels[first]) & np.isfinite(own))
        rows = mates[SHORT_GAIN**2 * own[mates] <= min(tenth, np.partition(best[hopeful], 9)[9])]
        products = (index.points[rows] - probe.point) @ (index.points[mates] - probe.point).T
        a = own[rows, None].astype(np.float32)
        along, length = a - products, np.maximum(a + own[mates].astype("f4") - 2 * products, 1e-5)
        mu = np.clip(along / length, 0, SHORT_REACH)
        walked = (a - mu * (2 * along - mu * length)).min(1)
        best[rows] = np.maximum(walked, SHORT_GAIN**2 * own[rows])
        tenth = np.partition(best[hopeful], 9)[9]
    return index.ids[hopeful[np.argsort(best[hopeful], kind="stable")[:10]]]


def agreement(library, index, paths):
    """The shares of the top ten that are those of an exact scan, and those of all lines."""
    shared = []
    for path in paths:
        probe = probe_file(library, index, path)
        found, scanned = (
            [
                match.sound.id
                for match in search(library, each, probe, METHODS["nfl"], top=10).matches
            ]
            for each in (index, dataclasses.replace(index, sketcher=None))
        )
        shared.append(
            [np.isin(found, ids).mean() for ids in (scanned, exact_top_ten(index, probe))]
        )
    return [f"{share:.1%}" for share in np.mean(shared, axis=0)]


def measure(home):
    os.environ["SOUNDBROWSER_HOME"] = str(home)
    with Store() as library:
        index = current_index(library, library.feature_set())
        chance = np.random.default_rng(0)
        paths = [sound.path for sound in get_sounds(library, chance.choice(index.ids, QUERIES))]
        table(["sounds", "on one core", "median", "p95"], speed(library, index, paths))
        outside = chance.choice(corpus.sources("esc10", "instruments", "sonic-pi"), COMPARED)
        queries = {"of the library's sounds": paths[:COMPARED], "sounds from outside": outside}
        table(
            ["queries", "top ten as with no first pass", "as by every line of every class"],
            [(f"{COMPARED} {n}", *agreement(library, index, each)) for n, each in queries.items()],
        )


def main():
    measure(corpus.indexed_home(100_000))
    measure(million.indexed_home())
    home, folder = fresh("home"), SHARED_DATA / "esc10"
    timed(*PRODUCT, "index", folder, home=home)
    files = {
        "a library sound": corpus.sources("esc10")[0],
        "another file": corpus.sources("sonic-pi")[0],
    }
    runs = medians(
        {
            name: lambda file=file: timed(*PRODUCT, "query", file, home=home)
            for name, file in files.items()
        },
        7,
    )
    table(["`query` on ESC-10, whole process", "median, peak"], runs.items())
