"""How often a clip, joined with others into one long file, is located by its own query.

    python -m tests.benchmarks.long_recordings

The library holds the long file and all the collection's other sounds, with their classes.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from soundbrowser import open_library
from soundbrowser.audio.reading.mono import read_clip
from tests.conftest import SHARED_DATA

RATE = 44100


def join(files, target, *, gap, seconds=600):
    """Writes `files` one after another. Returns the start and end of each that fitted."""
    chance = np.random.default_rng(1)
    places, now = {}, 0
    with soundfile.SoundFile(target, "w", RATE, 1) as joined:
        for file in files:
            pause, samples = (
                np.zeros(int(gap * RATE * chance.random())),
                read_clip(str(file)).at(RATE),
            )
            if now / RATE > seconds:
                break
            for piece in (pause, samples.clip(-1, 1)):
                for first in range(0, len(piece), RATE):
                    joined.write(piece[first : first + RATE])
            now += len(pause) + len(samples)
            places[file] = (now - len(samples)) / RATE, now / RATE
    return places


def located_share(collection, work, *, gap, suffix="flac", seconds=600, others=None):
    files = sorted(file for file in collection.glob("*/*") if file.suffix in (".ogg", ".flac"))
    files = [files[n] for n in np.random.default_rng(0).permutation(len(files))]
    (work / "sounds").mkdir()
    long = work / "sounds" / f"joined.{suffix}"
    places = join(files[: 2 * len(files) // 3], long, gap=gap, seconds=seconds)
    for file in [file for file in files if file not in places][:others]:
        (work / "sounds" / file.parent.name).mkdir(exist_ok=True)
        (work / "sounds" / file.parent.name / file.name).write_bytes(file.read_bytes())
    hits = 0
    with open_library(work / "library.sqlite") as library:
        library.index(work / "sounds")
        for file, (start, end) in places.items():
            best = library.query(file, top=1).matches[0]
            if best.path == str(long.resolve()) and best.start is not None:
                overlap = min(end, best.end) - max(start, best.start)
                hits += overlap > 0.5 * min(end - start, best.end - best.start)
    return hits, len(places), max(end for _, end in places.values())


def main():
    print("| clips | joined | coded as | minutes | located at the top |\n|---|---|---|--:|--:|")
    for name, gap, suffix in [
        ("esc10", 0, "flac"),
        ("esc10", 2, "mp3"),
        ("sonic-pi", 0, "flac"),
        ("sonic-pi", 1, "mp3"),
    ]:
        with tempfile.TemporaryDirectory() as work:
            os.environ["SOUNDBROWSER_HOME"] = work
            hits, count, seconds = located_share(
                SHARED_DATA / name, Path(work), gap=gap, suffix=suffix
            )
        how = f"with pauses up to {gap} s" if gap else "end to end"
        print(f"| {name} | {how} | {suffix} | {seconds / 60:.1f} | {hits} of {count} |", flush=True)


if __name__ == "__main__":
    main()
