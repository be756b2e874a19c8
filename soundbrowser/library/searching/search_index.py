"""Every sound as a point of one space, in one memory-mapped matrix."""

import json
import math
import os
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.features.base import FeatureSet
from soundbrowser.library.analysing.analyser import ensure_analysed
from soundbrowser.library.analysing.descriptions import (
    cached_descriptions,
    cached_windows,
    class_numbers,
)
from soundbrowser.library.analysing.pruning import stake_claim
from soundbrowser.library.analysing.windows import LONG_SECONDS, WINDOWS_VERSION
from soundbrowser.library.basics.files import load_arrays, remove_abandoned, replacing, save_arrays
from soundbrowser.library.contents.filters import SoundFilter, rows_of, select_ids
from soundbrowser.library.contents.kinds import record_heard_kinds
from soundbrowser.library.searching.fitting import kept_revision, recipe, space_for_search
from soundbrowser.library.searching.patched import Matrix, products
from soundbrowser.library.searching.roll import NO_MARK, Roll, roll_call
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store
from soundbrowser.models.ranking.sketches import Cells, Sketcher
from soundbrowser.models.space_types import space_type
from soundbrowser.models.spaces.space import UNLABELLED, Space
from soundbrowser.progress import Progress, silent

_CHUNK = 1000
_STAGE = "Preparing the search"
_TRIES = 3
_MATRICES = ("points", "aspects", "sketches")
_SKETCHED_FROM = 50_000
"""Fewer sounds than this are all measured exactly, which is quick enough."""
_SKETCHER_SAMPLE = 10_000
_READ_WHOLE_BYTES = 16_000_000
"""A smaller matrix is read and checksummed. A larger one is mapped, and a sample is checked."""


@dataclass(frozen=True, eq=False)
class SearchIndex:
    """Row i of `points` is the sound `ids[i]`. The windows of long sounds follow all those."""

    space: Space
    revision: str
    """The state of the library that it was built from."""
    build: str
    """Differs between any two builds."""
    mark: int
    """Of its `roll`; `NO_MARK` if it lacks any of that roll's sounds."""
    ids: Ints
    """Ascending."""
    labels: Ints
    """Per sound: an index into `class_ids`, or `UNLABELLED`."""
    class_ids: Ints
    contents: Ints
    """Per sound: the start of its file's hash."""
    points: Matrix
    norms: Floats
    """Each point's squared length."""
    aspects: Matrix | None
    """Each point's `Placed.aspects`, where the space offers them."""
    sketcher: Sketcher | None
    sketches: Matrix | None
    """Each point's, in a large library."""
    cells: Ints
    """Each sketch's; empty if there are none."""
    owners: Ints
    """Per window: its sound's row. Ascending."""
    spans: Floats
    """Per window: start and end in seconds."""

    @property
    def sound_points(self) -> Floats:
        return self.points[: len(self.ids)]

    @property
    def roll(self) -> Roll:
        classes = np.r_[self.class_ids, NO_CLASS][self.labels]
        return Roll(self.ids, classes, self.contents, self.mark)

    @cached_property
    def sound_rows(self) -> Ints:
        rows = np.arange(len(self.ids), dtype=np.int32)
        rows.flags.writeable = False
        return rows

    @cached_property
    def sounds_by_cell(self) -> Cells:
        assert self.sketcher
        return Cells(self.sketcher, self.cells[: len(self.ids)])

    @property
    def typical_rows(self) -> Ints:
        """An even sample."""
        return np.arange(0, len(self.points), 1 + len(self.points) // 1000)

    def squared_distances(self, point: Floats, first: int = 0) -> Floats:
        """To every row from `first` on, with float32's cancellation. For Euclidean spaces."""
        # On one core, row by row is over twice as fast as BLAS's matrix-vector product.
        along = products(self.points, point, np.vecdot, first)
        return self.norms[first:] - 2 * along + point @ point

    def line_labels(self, rows: Ints) -> Ints:
        """The classes in which lines are drawn: none for a sound whose class is just a place."""
        labels = self.labels[rows]
        is_place = np.isin(self.class_ids, self.space.state.get("place_ids", ()))
        return np.where(np.r_[is_place, False][labels], UNLABELLED, labels)

    def rows_of(self, ids: Ints) -> Ints:
        """The rows of those of the sounds that are in the index."""
        return rows_of(ids, self.ids)


def current_revision(library: Store, features: FeatureSet) -> str:
    tokens = [library.revision("sounds"), library.revision("classes")]
    return json.dumps(
        [recipe(features), WINDOWS_VERSION, *tokens, kept_revision(library, features)]
    )


def current_index(library: Store, features: FeatureSet, progress: Progress = silent) -> SearchIndex:
    """The index of the library as it is now. Analyses and fits whatever that takes."""
    index = stored_index(library, features)
    if index and index.revision == current_revision(library, features):
        return index
    # Reading the cache may show that some or all of it is lost; the second round mends that.
    ensure_analysed(library, [features], progress=progress, windows=True)
    with suppress(UserError):
        index = build_index(library, features, progress, accept_gaps=False)
        if index.revision:
            return index
    ensure_analysed(library, [features], progress=progress, windows=True)
    return build_index(library, features, progress)


def _manifest(library: Store, features: FeatureSet) -> Path:
    return library.models_dir / f"{features.name}.index.npz"


def stored_stamp(library: Store, features: FeatureSet) -> object:
    """Changes whenever an index is stored. None while there is none."""
    try:
        status = _manifest(library, features).stat()
    except OSError:
        return None
    return recipe(features), status.st_ino, status.st_mtime_ns, status.st_size


def discard_if_spoiled(library: Store, features: FeatureSet) -> None:
    """Checks every byte of the stored index."""
    if not stored_index(library, features, thorough=True):
        _manifest(library, features).unlink(missing_ok=True)


def _matrix(path: Path, shape: tuple[int, int], checksum: int, thorough: bool) -> Floats:
    if 4 * shape[0] * shape[1] < _READ_WHOLE_BYTES:
        matrix = np.frombuffer(path.read_bytes(), "<f4").reshape(shape)
        is_whole = zlib.crc32(matrix.data) == checksum
    else:
        matrix = np.asarray(np.memmap(path, "<f4", "r", shape=shape))
        is_whole = not thorough or _checksum(path) == checksum
    if not is_whole:
        raise ValueError
    return matrix


def _checksum(path: Path) -> int:
    """In blocks: reading the map would leave all of it in this process's memory."""
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum


def stored_index(
    library: Store, features: FeatureSet, *, thorough: bool = False
) -> SearchIndex | None:
    """The last index that was built, which may lag behind the library. None if it is unusable."""
    stored = load_arrays(_manifest(library, features))
    if stored is None or str(stored.get("recipe")) != recipe(features):
        return None
    norms = stored["norms"]
    files = (stored[key].tolist() for key in ("files", "widths", "checksums"))
    try:
        matrices = {
            name.rpartition(".")[2]: _matrix(
                library.models_dir / name, (len(norms), width), checksum, thorough
            )
            for name, width, checksum in zip(*files, strict=True)
        }
    except (OSError, ValueError):
        return None
    points, sketches = matrices["points"], matrices.get("sketches")
    sketcher = None
    if sketches is not None:
        sketcher = Sketcher(stored["centre"], stored["axes"], stored["cell_centres"])
    sample = slice(None, None, 1 + len(norms) // 512)
    with np.errstate(all="ignore"):
        if not np.allclose(squared_lengths(points[sample]), norms[sample], rtol=1e-3):
            return None
        if sketcher and not np.allclose(
            sketcher.sketches(points[sample]), matrices["sketches"][sample], atol=1e-3
        ):
            return None
    state = {key[6:]: value for key, value in stored.items() if key.startswith("space.")}
    return SearchIndex(
        space_type(features)(features, state),
        str(stored["revision"]),
        str(stored["files"][0]),
        int(stored["mark"]),
        stored["ids"],
        *class_numbers(stored["classes"]),
        stored["contents"],
        points,
        norms,
        matrices.get("aspects"),
        sketcher,
        sketches,
        stored["cells"],
        stored["owners"],
        stored["spans"],
    )


def squared_lengths(points: Floats) -> Floats:
    return np.einsum("ij,ij->i", points, points)


def build_index(
    library: Store, features: FeatureSet, progress: Progress = silent, *, accept_gaps: bool = True
) -> SearchIndex:
    """Fits the space to whatever is cached, and writes the points a chunk at a time.

    Unless it may `accept_gaps`, an index that lacks any sound is never taken for current.
    """
    for _ in range(_TRIES):
        # Another process may replace the files meanwhile, or the user empty the cache folder.
        with suppress(FileNotFoundError):
            if index := _build(library, features, progress, accept_gaps):
                return index
    raise UserError(f"The search could not be prepared in {library.models_dir}. Try again.")


def _build(
    library: Store, features: FeatureSet, progress: Progress, accept_gaps: bool
) -> SearchIndex | None:
    progress(_STAGE, 0, 0)
    sounds_before = library.revision("sounds"), library.revision("classes")
    space = space_for_search(library, features, progress)
    revision = current_revision(library, features)
    if sounds_before != (library.revision("sounds"), library.revision("classes")):
        revision = ""  # changed during the fit: usable, but never taken for current
    ids, classes, contents, mark = roll_call(library)
    layout = _Layout(library, features, ids)
    token = os.urandom(6).hex()
    sketcher = _fit_sketcher(library, space, ids)
    wanted = compress(_MATRICES, (True, space.aspect_slices, sketcher))
    names = [f"{features.name}.{token}.{kind}" for kind in wanted]
    norms, widths, checksums = [], [], [0] * len(names)
    kinds: list[Ints] = []
    cells = [np.empty(0, np.int16)]
    remove_abandoned(library.models_dir, f"{features.name}.")
    with ExitStack() as stack:
        partials = [stack.enter_context(replacing(library.models_dir / name)) for name in names]
        files = [stack.enter_context(partial.open("wb")) for partial in partials]
        for descriptions in layout.descriptions(progress):
            placed = space.place(descriptions)
            blocks = [placed.points]
            if space.aspect_slices:
                blocks.append(placed.aspects)
            if sketcher:
                blocks.append(sketcher.sketches(blocks[0]))
                cells.append(sketcher.cells(blocks[-1]))
            if placed.kinds is not None and not layout.in_windows:
                kinds.append(placed.kinds)
            for number, block in enumerate(blocks):
                data = np.ascontiguousarray(block, "<f4").data
                files[number].write(data)
                checksums[number] = zlib.crc32(data, checksums[number])
            norms.append(squared_lengths(blocks[0]))
            widths = [block.shape[1] for block in blocks]
    if not norms:
        return None
    if layout.has_gaps and not accept_gaps:
        revision = ""
    kept = np.array(layout.kept, np.int64)
    if kinds:
        record_heard_kinds(library, kept, np.concatenate(kinds))
    save_arrays(
        _manifest(library, features),
        {
            "recipe": recipe(features),
            "revision": revision,
            "mark": mark if len(kept) == len(ids) else NO_MARK,
            "files": names,
            "widths": widths,
            "checksums": checksums,
            "ids": kept,
            "classes": classes[np.searchsorted(ids, kept)],
            "contents": contents[np.searchsorted(ids, kept)],
            "norms": np.concatenate(norms),
            "cells": np.concatenate(cells),
            "owners": np.searchsorted(kept, np.concatenate(layout.owners)),
            "spans": np.concatenate(layout.spans),
            **(vars(sketcher) if sketcher else {}),
            **{f"space.{key}": value for key, value in space.state.items()},
        },
    )
    stake_claim(library)
    index = stored_index(library, features)
    _remove_older(library, features, names)
    return index


def _fit_sketcher(library: Store, space: Space, ids: Ints) -> Sketcher | None:
    """Li's lines may end anywhere in a class, so only a space with short ones is sketched."""
    if len(ids) < _SKETCHED_FROM or not space.short_lines:
        return None
    found = cached_descriptions(library, space.features, ids[:: 1 + len(ids) // _SKETCHER_SAMPLE])
    return Sketcher.fit(space.transform(list(found.values()))) if found else None


class _Layout:
    """Reads descriptions in the order of the index's rows, noting whose they are."""

    def __init__(self, library: Store, features: FeatureSet, ids: Ints) -> None:
        self._library, self._features, self._ids = library, features, ids
        self.kept: list[int] = []
        self.has_gaps = self.in_windows = False
        self.owners: list[Ints] = [np.empty(0, np.int64)]
        self.spans: list[Floats] = [np.empty((0, 2), np.float32)]

    def descriptions(self, progress: Progress) -> Iterator[list[Floats]]:
        for first in range(0, len(self._ids), _CHUNK):
            progress(_STAGE, first, len(self._ids))
            found = cached_descriptions(
                self._library, self._features, self._ids[first : first + _CHUNK]
            )
            if found:
                self.kept += sorted(found)
                yield [found[number] for number in sorted(found)]
        self.has_gaps = len(self.kept) < len(self._ids)
        self.in_windows = True
        for number in self._long_sounds():
            progress(_STAGE, len(self._ids), len(self._ids))
            windows = cached_windows(self._library, self._features, [number])
            self.has_gaps |= not windows
            for rows in windows.values():
                self.owners.append(np.full(len(rows), number))
                self.spans.append(rows[:, :2].copy())
                yield list(rows[:, None, 2:])

    def _long_sounds(self) -> list[int]:
        longer = math.nextafter(LONG_SECONDS, math.inf)
        long = select_ids(self._library, SoundFilter(shortest=longer))
        return list(np.intersect1d(long, self.kept).tolist()) if self._features.windowed else []


def _remove_older(library: Store, features: FeatureSet, names: list[str]) -> None:
    with suppress(OSError):
        newest = (library.models_dir / names[0]).stat().st_mtime
        for kind in _MATRICES:
            for file in library.models_dir.glob(f"{features.name}.*.{kind}"):
                # Windows refuses while a window still maps the file; a later build tries again.
                with suppress(OSError):
                    if file.name not in names and file.stat().st_mtime <= newest:
                        file.unlink()
