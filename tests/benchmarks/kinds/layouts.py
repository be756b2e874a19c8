"""Do the matches follow the sound, however the folders are laid out?

    python -m tests.benchmarks.kinds.layouts [COLLECTION…]

Each collection is copied into folders in six ways, under its real names and under meaningless ones,
indexed, and searched by the defaults. The score is the share of a query's first ten matches from
other packs that are of its kind. Each half of the packs is searched with a network that learnt
from the other half, and the shipped network has seen none of the other collections.
"""

import os
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path
from unittest.mock import patch

import numpy as np

from soundbrowser.audio.tags.kind_words import DRUMS
from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.searching.probes import probe_file
from soundbrowser.library.searching.queries import search_method
from soundbrowser.library.searching.search import search
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.store import Store
from soundbrowser.models.kinds import network
from tests.benchmarks.kinds import real
from tests.benchmarks.measuring import WORK

LAYOUTS = ("flat", "type", "pack", "pack and type", "day", "mixed")
MATCHES = 10
MOST_QUERIES = 400
DAYS = 8


def laid_out(sounds, layout, *, named):
    """Each sound's path. Without real names, the folders' names mean nothing either."""
    packs, kinds = (sorted({getattr(s, field) for s in sounds}) for field in ("pack", "kind"))
    days = np.random.default_rng(0).integers(DAYS, size=len(sounds))
    numbers = np.random.default_rng(1).permutation(len(sounds))
    for sound, day, number in zip(sounds, days, numbers, strict=True):
        p, k = packs.index(sound.pack), kinds.index(sound.kind)
        pack, kind = (sound.pack, sound.kind.split("|")[0]) if named else (f"Vol {p}", f"Box {k}")
        folders = {
            "flat": "",
            "type": kind,
            "pack": pack,
            "pack and type": f"{pack}/{p:02} {kind}",
            "day": f"2024-05-{day + 1:02}",
        }
        folders["mixed"] = folders[LAYOUTS[1:5][p % 4]]
        # Some packs name a sound by its folder alone, so that goes into the name.
        name = " ".join(sound.relative.split("/")[-2:]) if named else f"ZOOM{sound.path.suffix}"
        yield Path(folders[layout], f"{number:04} {name}")


def queries(sounds, only):
    """Those that have ten right answers to find, thinned evenly."""
    counts, in_pack = Counter(s.kind for s in sounds), Counter((s.kind, s.pack) for s in sounds)
    rows = [
        row
        for row, each in enumerate(sounds)
        if counts[each.kind] - in_pack[each.kind, each.pack] >= MATCHES
        and each.kind in (only or counts)
    ]
    return sorted(np.random.default_rng(0).permutation(rows)[:MOST_QUERIES].tolist())


def copy(sounds, root, layout, *, named):
    paths = [root / path for path in laid_out(sounds, layout, named=named)]
    for sound, path in zip(sounds, paths, strict=True):
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(sound.path, path)
    return paths


def score(sounds, layout, *, named, only=None):
    with tempfile.TemporaryDirectory() as scratch, Store(Path(scratch, "library")) as library:
        paths = copy(sounds, Path(scratch, "sounds").resolve(), layout, named=named)
        index(library, [Path(scratch, "sounds")], jobs=1)
        features = library.feature_set()
        points, how = current_index(library, features), search_method(library, features)
        number = {each.path: each.id for each in get_sounds(library, select_ids(library))}
        ids, packs = np.array([number[str(p)] for p in paths]), np.array([s.pack for s in sounds])
        truth = dict(zip(ids.tolist(), sounds, strict=True))
        right = []
        for row in queries(sounds, only):
            probe = probe_file(library, points, paths[row], find_copies=False)
            found = search(library, points, probe, how, top=MATCHES, among=ids[packs != packs[row]])
            right += [sounds[row].kind in truth[m.sound.id].kind.split("|") for m in found.matches]
        shutil.rmtree(library.models_dir)
    return 100 * np.mean(right)


def collections():
    """Name: (sounds, the kinds that are asked for, the half that is kept from the network)."""
    halves = {
        f"packs-{n + 1}": (
            lambda n=n: [s for s in real.packs() if real.half(s.pack) == n],
            DRUMS,
            n,
        )
        for n in (0, 1)
    }
    return halves | {
        "hydrogen": (real.hydrogen, DRUMS, None),
        "esc10": (real.esc10, None, None),
        "instruments": (real.instruments, None, None),
    }


def main(names=()):
    from tests.benchmarks.kinds.training import without

    os.environ["SOUNDBROWSER_HOME"] = str(WORK / "kinds" / "home")
    print(f"| sounds | names | {' | '.join(LAYOUTS)} |\n|---|---|{'--:|' * len(LAYOUTS)}")
    for name in names or collections():
        read, only, half = collections()[name]
        sounds, model = read(), network.shipped() if half is None else without(real.half, half)
        with patch.object(network, "shipped", lambda model=model: model):
            for named in (False, True):
                scores = (f"{score(sounds, each, named=named, only=only):.1f}" for each in LAYOUTS)
                print(
                    f"| {name} | {'real' if named else 'meaningless'} | {' | '.join(scores)} |",
                    flush=True,
                )


if __name__ == "__main__":
    main(sys.argv[1:])
