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
from soundbrowser.models.ranking.lines import rank_by_lines
from tests.benchmarks import corpus
from tests.benchmarks.measuring import PRODUCT, fresh, medians, table, timed
from tests.conftest import SHARED_DATA

QUERIES = 200


def percentiles(ask, paths):
    times = []
    for path in paths:
        started = time.perf_counter()
        ask(path)
        times.append(1000 * (time.perf_counter() - started))
    return [f"{value:.1f} ms" for value in np.percentile(times, [50, 95])]


def speed(library, index, paths):
    import faiss

    flat = faiss.IndexFlatL2(index.points.shape[1])
    flat.add(np.ascontiguousarray(index.points))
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
    with threadpool_limits(1):
        return [
            (f"{len(index.ids):,}", name, *percentiles(ask, paths)) for name, ask in ways.items()
        ]


def tenfold(index):
    """Each vector, and nine more between it and other members of its class."""
    chance, by_class = np.random.default_rng(0), np.argsort(index.labels, kind="stable")
    parts = [index.points]
    for shift in range(1, 10):
        others = np.empty_like(by_class)
        others[by_class] = np.roll(by_class, shift)
        share = chance.uniform(0.2, 0.8, (len(others), 1)).astype(np.float32)
        mixed = share * index.points + (1 - share) * index.points[others]
        parts.append(mixed / np.linalg.norm(mixed, axis=1, keepdims=True))
    points = np.concatenate(parts)
    return dataclasses.replace(
        index,
        ids=np.r_[index.ids, index.ids[-1] + 1 + np.arange(9 * len(index.ids))],
        labels=np.tile(index.labels, 10),
        points=points,
        norms=np.einsum("ij,ij->i", points, points),
        aspects=np.tile(index.aspects, (10, 1)),
    )


def agreement(library, index, paths):
    """The share of the exact top ten, over every line of every class, that the search finds."""
    shared = []
    for path in paths:
        probe = probe_file(library, index, path)
        others = np.flatnonzero(~np.isin(index.ids, probe.own_ids))
        exact = rank_by_lines(probe.point, index.points[others], index.labels[others]).rows[:10]
        found = search(library, index, probe, METHODS["nfl"], top=10).matches
        shared.append(np.isin([match.sound.id for match in found], index.ids[others[exact]]).mean())
    return f"{np.mean(shared):.1%}"


def main():
    os.environ["SOUNDBROWSER_HOME"] = str(corpus.indexed_home(100_000))
    with Store() as library:
        index = current_index(library, library.feature_set())
        chance = np.random.default_rng(0)
        paths = [sound.path for sound in get_sounds(library, chance.choice(index.ids, QUERIES))]
        rows = speed(library, index, paths) + speed(library, tenfold(index), paths[:50])
        table(["sounds", "on one core", "median", "p95"], rows)
        outside = chance.choice(corpus.sources("esc10", "instruments", "sonic-pi"), 100)
        rows = [("100 of the library's sounds", agreement(library, index, paths[:100]))]
        rows.append(("100 unaltered sounds from outside it", agreement(library, index, outside)))
        table(["queries, 100,000 sounds", "top ten the same as exact NFL"], rows)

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
