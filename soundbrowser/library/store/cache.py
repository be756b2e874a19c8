"""What analysis found, keyed by file content and extractor version, for all libraries."""

import functools
import sqlite3
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.library.basics.database import Database, chunks, marks
from soundbrowser.library.store.cache_file import CacheFile
from soundbrowser.library.store.safety.integrity import Damaged

_TRIES = 4
_VERSION = 3
_TABLES = (
    """CREATE TABLE facts (
        content BLOB PRIMARY KEY, rate, channels, frames, format, thumbnail
    ) WITHOUT ROWID""",
    """CREATE TABLE arrays (
        key TEXT NOT NULL, content BLOB NOT NULL, width, packed, checksum, data,
        UNIQUE (key, content)
    )""",
)


@dataclass(frozen=True)
class Facts:
    """What decoding a whole file tells."""

    rate: int
    channels: int
    frames: int
    format: str
    thumbnail: bytes

    @property
    def seconds(self) -> float:
        return self.frames / self.rate


@dataclass
class Entry:
    content: bytes
    facts: Facts
    arrays: dict[str, Floats] = field(default_factory=dict)


def _plausible(facts: Facts) -> Facts:
    counts = (facts.rate, facts.channels, facts.frames)
    if not (
        all(isinstance(count, int) and count > 0 for count in counts)
        and isinstance(facts.format, str)
        and isinstance(facts.thumbnail, bytes)
    ):
        raise Damaged
    return facts


def _pack(array: Floats) -> tuple[bool, bytes]:
    """Small whole numbers, such as spectra in dB, take a tenth of the room."""
    starts_whole = not array.size or array.item(0) == round(array.item(0), 0)
    if starts_whole and np.array_equal(array, np.clip(np.rint(array), -128, 127)):
        return True, zlib.compress(array.astype(np.int8).tobytes(), 1)
    return False, array.astype("<f4").tobytes()


def _checksum(key: str, content: bytes, data: bytes) -> int:
    """With whose it is: a damaged index can lead to another sound's row, which is whole."""
    return zlib.crc32(data, zlib.crc32(key.encode() + content))


def _unpack(packed: bool, data: bytes) -> Floats:
    if packed:
        return np.frombuffer(zlib.decompress(data), np.int8).astype(np.float32)
    return np.frombuffer(data, "<f4")


_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _healing(
    method: Callable[Concatenate["AnalysisCache", _Arguments], _Result],
) -> Callable[Concatenate["AnalysisCache", _Arguments], _Result]:
    """A damaged cache is emptied; callers then find nothing in it, and analyse again."""

    @functools.wraps(method)
    def call(
        cache: "AnalysisCache", /, *args: _Arguments.args, **kwargs: _Arguments.kwargs
    ) -> _Result:
        for _ in range(_TRIES - 1):
            try:
                cache.file.prepare()
                return method(cache, *args, **kwargs)
            except (sqlite3.DatabaseError, UnicodeDecodeError, FileNotFoundError) as error:
                cache.file.recover_from(error)
        cache.file.prepare()
        return method(cache, *args, **kwargs)

    return call


class AnalysisCache:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.file = CacheFile(path, _VERSION, _TABLES)

    @property
    def _database(self) -> Database:
        return self.file.database

    def close(self) -> None:
        self._database.close()

    @_healing
    def store(self, entries: Sequence[Entry]) -> None:
        with self._database.writing() as connection:
            for entry in entries:
                connection.execute(
                    "REPLACE INTO facts VALUES (?, ?, ?, ?, ?, ?)",
                    (entry.content, *vars(entry.facts).values()),
                )
                for key, array in entry.arrays.items():
                    packed, data = _pack(array)
                    checksum = _checksum(key, entry.content, data)
                    connection.execute(
                        "REPLACE INTO arrays VALUES (?, ?, ?, ?, ?, ?)",
                        (key, entry.content, array.shape[1], packed, checksum, data),
                    )

    @_healing
    def facts(self, contents: Sequence[bytes]) -> dict[bytes, Facts]:
        return {
            content: _plausible(Facts(*values))
            for some in chunks(contents)
            for content, *values in self._database.execute(
                f"SELECT * FROM facts WHERE content IN ({marks(some)})", some
            )
        }

    @_healing
    def holders(self, key: str) -> set[bytes]:
        """The contents that have an array under `key`."""
        found = self._database.execute("SELECT content FROM arrays WHERE key = ?", (key,))
        return {content for (content,) in found}

    @_healing
    def arrays(self, key: str, contents: Sequence[bytes]) -> dict[bytes, Floats]:
        """Read-only 2-D arrays. One that fails its checksum is dropped from the cache."""
        found, spoiled = {}, []
        for some in chunks(contents):
            for content, width, packed, checksum, data in self._database.execute(
                "SELECT content, width, packed, checksum, data FROM arrays "
                f"WHERE key = ? AND content IN ({marks(some)})",
                (key, *some),
            ):
                try:
                    if _checksum(key, content, data) != checksum:
                        raise ValueError
                    found[content] = _unpack(packed, data).reshape(-1, width)
                except (TypeError, ValueError, zlib.error):
                    spoiled.append(content)
        if spoiled:
            self.drop_arrays(key, spoiled)
        return found

    @_healing
    def contents(self) -> set[bytes]:
        return {content for (content,) in self._database.execute("SELECT content FROM facts")}

    @_healing
    def array_keys(self) -> list[str]:
        return [key for (key,) in self._database.execute("SELECT DISTINCT key FROM arrays")]

    @_healing
    def drop_arrays(self, key: str, contents: Sequence[bytes]) -> None:
        with self._database.writing() as connection:
            drop = "DELETE FROM arrays WHERE key = ? AND content = ?"
            connection.executemany(drop, ((key, content) for content in contents))

    @_healing
    def drop_facts(self, contents: Sequence[bytes]) -> None:
        with self._database.writing() as connection:
            connection.executemany("DELETE FROM facts WHERE content = ?", zip(contents))
