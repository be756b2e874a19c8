"""A library of 1,000,000 sounds, made from that of 100,000 without analysing any.

Its files are ten hard links to each sound, and its rows are copies. Nine in ten descriptions are
blends of a sound's own with a classmate's, so no two points are the same.
"""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

from soundbrowser.features.fused import FUSED
from soundbrowser.library.analysing.analysis import cache_key
from soundbrowser.library.contents.folders import add_folder
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.cache import AnalysisCache, Entry
from soundbrowser.library.store.store import Store
from tests.benchmarks import corpus, window
from tests.benchmarks.measuring import WORK, table, timed

BASE, COPIES = 100_000, 10
FOLDER, HOME = WORK / f"short-{BASE * COPIES}", WORK / f"home-{BASE * COPIES}"
KEY = cache_key(FUSED)


def indexed_home():
    timed(sys.executable, "-m", __name__, corpus.indexed_home(BASE), home=HOME)
    return HOME


def main():
    home = indexed_home()
    window.starts(home, "1,000,000 sounds", 3)
    run, found = window.drive(home, "everyday")
    del found["started"]
    rows = [
        (name, f"{seconds:.2f} s", "" if stall is None else f"{stall} ms")
        for name, (seconds, stall) in found.items()
    ]
    table(["1,000,000 sounds", "until it shows", "longest stall"], rows)
    print(f"The peak of all processes, with the rescan, check and refit: {run.megabytes:.0f} MB.")


def _content(content, copy):
    return hashlib.blake2b(content + bytes([copy]), digest_size=len(content)).digest()


def _link_files():
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    for copy in range(COPIES):
        subprocess.run(["cp", "-al", corpus.short_sounds(BASE), FOLDER / str(copy)], check=True)


def _blend_descriptions(base):
    listed = "SELECT content FROM sounds WHERE status = 'ok' ORDER BY class_id, id"
    with Store(base / "library.sqlite") as library:
        contents = [content for (content,) in library.database.execute(listed)]
    source, cache = (AnalysisCache(home / "cache" / "analysis.sqlite") for home in (base, HOME))
    found, facts = source.arrays(KEY, contents), source.facts(contents)
    values, chance = np.array([found[content] for content in contents]), np.random.default_rng(0)
    cache.file.prepare()
    cache.file.database.execute("PRAGMA cache_size = -500000")
    for copy in range(COPIES):
        share = chance.uniform(0.2, 0.8, (len(values), 1, 1)).astype(np.float32)
        mixed = share * values + (1 - share) * np.roll(values, copy, axis=0)
        cache.store(
            [
                Entry(_content(content, copy), facts[content], {KEY: rows})
                for content, rows in zip(contents, mixed, strict=True)
            ]
        )
    cache.close()


def _copy_rows(base):
    corpus.remove_library(HOME)
    with Store() as library:
        library.database.execute("ATTACH ? AS base", (str(base / "library.sqlite"),))
        _insert_copies(library)
        library.database.execute("DETACH base")


def _insert_copies(library):
    def stored(name):
        return [row[1] for row in library.database.execute(f"PRAGMA base.table_info({name})")]

    folder = add_folder(library, FOLDER)
    last = library.database.value("SELECT max(id) FROM base.sounds")
    changed = {
        "id": f"id + :copy * {last}",
        "sound_id": f"sound_id + :copy * {last}",
        "folder_id": str(folder.id),
        "relative": "CAST(:copy || '/' || relative AS BLOB)",
        "directory": ":copy || '/' || directory",
        "path_words": f"replace(path_words, '{BASE}/', '{BASE * COPIES}/' || :copy || '/')",
        "content": "iif(content IS NULL, NULL, copied(content, :copy))",
    }
    with library.database.writing() as connection:
        connection.create_function("copied", 2, _content)
        connection.execute("INSERT INTO classes SELECT * FROM base.classes")
        for copy in range(COPIES):
            for name in ("sounds", "evidence"):
                columns = stored(name)
                values = ", ".join(changed.get(column, column) for column in columns)
                connection.execute(
                    f"INSERT INTO {name} ({', '.join(columns)}) SELECT {values} FROM base.{name}",
                    {"copy": copy},
                )


def _make(base):
    corpus.once(FOLDER.name, _link_files)
    corpus.once(f"{HOME.name}-cache", lambda: _blend_descriptions(base), KEY)
    corpus.once(HOME.name, lambda: _copy_rows(base), corpus.LIBRARY_FORMAT)
    with Store() as library:
        current_index(library, library.feature_set())


if __name__ == "__main__":
    _make(Path(sys.argv[1]))
