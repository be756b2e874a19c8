"""Time and memory of every job at 1,000, 10,000 and 100,000 sounds."""

import sys

from tests.benchmarks import corpus
from tests.benchmarks.measuring import PRODUCT, fresh, medians, table, timed

SIZES = (1000, 10_000, 100_000)

_WITH_LIBRARY = "from soundbrowser.library.store.store import Store; library = Store()\n"
_MAP = (
    "from soundbrowser.library.map.positions import update_map; update_map(library, 'fused', True)"
)
_REFIT = (
    "from soundbrowser.library.searching.search_index import build_index\n"
    "build_index(library, library.feature_set())"
)


def measure(count):
    folder, home = corpus.short_sounds(count), fresh(f"home-{count}")
    query = next(folder.glob("*/*.wav"))

    def product(*arguments):
        return timed(*PRODUCT, *arguments, home=home)

    def script(text):
        return timed(sys.executable, "-c", _WITH_LIBRARY + text, home=home)

    return {
        "`index`": product("index", folder),
        **medians(
            {
                "rescan, nothing changed": lambda: product("index"),
                "`query`": lambda: product("query", query),
                "refit of the metric and index": lambda: script(_REFIT),
            }
        ),
        "`evaluate`": product("evaluate"),
        "`duplicates`": product("duplicates"),
        "map": script(_MAP),
        "`codebook`, with its analysis": product("codebook"),
    }


def main():
    runs = [measure(count) for count in SIZES]
    rows = [(job, *(each[job] for each in runs)) for job in runs[0]]
    table(["whole process", *(f"{count:,} sounds" for count in SIZES)], rows)
