"""Clears the cache of what no library has a use for.

Libraries share the cache and do not know of each other. So each leaves a claim beside its models:
its path, and the contents of all its sounds, whether or not their drives are connected. A content
goes when two sweeps in a row, a month or more apart, have found no claim on it.
"""

import os
import re
import shutil
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.registry import feature_set, listed_names
from soundbrowser.features.traits.hearing import TRAITS
from soundbrowser.library.analysing.analysis import cache_key, windows_key
from soundbrowser.library.analysing.content import CONTENT_BYTES
from soundbrowser.library.analysing.overviews import OVERVIEW_KEYS
from soundbrowser.library.analysing.windows import OUTLINE_KEY
from soundbrowser.library.basics.database import chunks
from soundbrowser.library.basics.files import load_arrays, save_arrays
from soundbrowser.library.basics.locations import cache_dir, models_root
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress, silent

_DAY = 86_400
_SWEEP_SECONDS = 30 * _DAY
_GONE_SECONDS = 365 * _DAY
"""A library whose file has not been seen for this long loses its claim and its models."""
_CLAIM = "claim.npz"
_STAGE = "Tidying the cache"
_VERSION = re.compile(r"/(\d+)(?=/|$)")


def stake_claim(library: Store) -> None:
    path, revision = library.models_dir / _CLAIM, library.revision("sounds")
    if (load_arrays(path) or {}).get("revision") == revision:
        return
    held = library.database.execute("SELECT content FROM sounds WHERE content IS NOT NULL")
    claim = {
        "library": np.frombuffer(os.fsencode(library.path), np.uint8),
        "contents": _packed(content for (content,) in held),
    }
    save_arrays(path, {**claim, "revision": revision, "time": time.time()})


def prune_when_due(library: Store, progress: Progress = silent) -> None:
    """It only saves room, so no fault in it fails the caller's work."""
    with suppress(OSError, sqlite3.Error):
        stake_claim(library)
        path = cache_dir() / "sweep.npz"
        last = load_arrays(path)
        if last and abs(time.time() - last["time"]) < _SWEEP_SECONDS:
            return
        unclaimed = _sweep(library, _unpacked(last["unclaimed"]), progress) if last else set()
        save_arrays(path, {"time": time.time(), "unclaimed": _packed(unclaimed)})


def _sweep(library: Store, unclaimed_before: set[bytes], progress: Progress) -> set[bytes]:
    """Returns the contents that the next sweep may drop."""
    progress(_STAGE, 0, 0)
    cache = library.cache
    for key in _outdated(cache.array_keys()):
        for some in chunks(list(cache.holders(key))):
            progress(_STAGE, 0, 0)
            cache.drop_arrays(key, some)
    unclaimed = cache.contents()
    for claimed in _claims():
        unclaimed -= claimed
    dropped = list(unclaimed & unclaimed_before)
    for key in cache.array_keys():
        for some in chunks(dropped):
            progress(_STAGE, 0, 0)
            cache.drop_arrays(key, some)
    cache.drop_facts(dropped)  # last, so that a sweep which is cut short is finished next time
    return unclaimed - unclaimed_before


def _outdated(keys: list[str]) -> list[str]:
    """Those that this release does not use, and of which it or the cache has a later version."""
    parts = [part for name in listed_names() for part in feature_set(name).parts]
    ours = {*map(cache_key, parts), *map(windows_key, parts), cache_key(TRAITS), OUTLINE_KEY}
    ours.update(OVERVIEW_KEYS)
    newest = {_stem(key): _versions(key) for key in sorted([*keys, *ours], key=_versions)}
    return [key for key in keys if key not in ours and _versions(key) < newest[_stem(key)]]


def _stem(key: str) -> str:
    return _VERSION.sub("", key)


def _versions(key: str) -> list[int]:
    return [int(number) for number in _VERSION.findall(key)]


def _claims() -> Iterator[set[bytes]]:
    """Each library's contents. On the way, it removes the folders of libraries that are gone."""
    found = [(folder, load_arrays(folder / _CLAIM)) for folder in models_root().iterdir()]
    seen = set()
    # The latest first: an earlier claim from the same path is that of a library since replaced.
    for folder, claim in sorted(found, key=lambda each: -each[1]["time"] if each[1] else 0):
        file = claim["library"].tobytes() if claim else b""
        if file not in seen and os.path.lexists(file):
            seen.add(file)
            os.utime(folder, (time.time(), time.time()))
        elif time.time() - folder.stat().st_mtime > _GONE_SECONDS:
            shutil.rmtree(folder, ignore_errors=True)
            continue
        if claim:
            yield _unpacked(claim["contents"])


def _packed(contents: Iterable[bytes]) -> Floats:
    return np.frombuffer(b"".join(contents), np.uint8).reshape(-1, CONTENT_BYTES)


def _unpacked(rows: Floats) -> set[bytes]:
    return set(map(bytes, rows))
