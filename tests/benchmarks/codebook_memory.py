"""Peak memory and time of `soundbrowser codebook` on a large library, and of studying a sound.

    python -m tests.benchmarks.codebook_memory FOLDER [--sounds 100000]

The library is FOLDER's sounds, repeated: each copy has its own cache entry, with its events
moved by a few bands and decibels. So the figures cover the build, not the decoding before it.
Linux only.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time

import numpy as np

from soundbrowser.features.seyerlehner.cent_bands import FLOOR_DB
from soundbrowser.features.seyerlehner.events import EVENTS
from soundbrowser.library.analysing.analysis import cache_key
from soundbrowser.library.analysing.descriptions import described
from soundbrowser.library.codebook.stored import codebook_features
from soundbrowser.library.codebook.study import study
from soundbrowser.library.codebook.variants import standing
from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.store.cache import Entry
from soundbrowser.library.store.store import Store

COPY = """
    INSERT INTO sounds (folder_id, relative, content, size, modified, status, folder_class,
        rate, channels, frames, directory, sort_name, path_words)
    SELECT folder_id, ?, ?, size, modified, status, folder_class,
        rate, channels, frames, directory, sort_name, path_words FROM sounds WHERE id = ?
"""


def grow(library, count):
    sounds = get_sounds(library, select_ids(library, searchable=True))
    real = described(library, codebook_features(library), sounds)
    facts = library.cache.facts([sound.content for sound in real.sounds])
    random = np.random.default_rng(0)
    for first in range(len(sounds), count, 1000):
        entries, rows = [], []
        for number in range(first, min(first + 1000, count)):
            sound = real.sounds[number % len(real.sounds)]
            events = np.roll(real.descriptions[number % len(real.sounds)], random.integers(9), 1)
            events = np.maximum(events - random.integers(6), FLOOR_DB).astype(np.float32)
            content = random.bytes(len(sound.content))
            entries.append(Entry(content, facts[sound.content], {cache_key(EVENTS): events}))
            rows.append((b"copy%d.wav" % number, content, sound.id))
        library.cache.store(entries)
        with library.database.writing() as connection:
            connection.executemany(COPY, rows)
    return real.sounds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--sounds", type=int, default=100_000)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        os.environ["SOUNDBROWSER_HOME"] = home
        with Store() as library:
            index(library, [given.folder])
            real = grow(library, given.sounds)
        print(f"cache: {library.cache.path.stat().st_size / 1e6:.0f} MB", flush=True)
        child = subprocess.Popen([sys.executable, "-m", "soundbrowser", "codebook"])
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0
        seconds = usage.ru_utime + usage.ru_stime
        print(f"build: peak {usage.ru_maxrss * 1024 / 1e6:.0f} MB, {seconds:.0f} s of CPU")
        with Store() as library:
            times = []
            for sound in real[:: max(len(real) // 10, 1)]:
                started = time.process_time()
                study(library, standing(library).book, sound.path)
                times.append(time.process_time() - started)
        print(f"study: median {np.median(times):.3f} s of CPU, longest {max(times):.3f} s")


if __name__ == "__main__":
    main()
