"""What analysis found, keyed by file content and extractor version, for all libraries."""

import functools
import logging
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple, dataclass, field
from pathlib import Path
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.library.database import Database, chunks, is_damage, marks, with_companions

log = logging.getLogger(__name__)

_VERSION = 2
_TABLES = (
    """CREATE TABLE IF NOT EXISTS facts (
        content BLOB PRIMARY KEY, rate, channels, frames, format, thumbnail
    ) WITHOUT ROWID""",
    """CREATE TABLE IF NOT EXISTS arrays (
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


def _pack(array: Floats) -> tuple[bool, bytes]:
    """Small whole numbers, such as spectra in dB, take a tenth of the room."""
    if np.array_equal(array, np.clip(np.rint(array), -128, 127)):
        return True, zlib.compress(array.astype(np.int8).tobytes(), 1)
    return False, array.astype("<f4").tobytes()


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
        try:
            cache.prepare()
            return method(cache, *args, **kwargs)
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            if not (is_damage(error) or isinstance(error, UnicodeDecodeError)):
                raise
        log.warning("The analysis cache was damaged. It will be rebuilt.")
        cache.discard()
        cache.prepare()
        return method(cache, *args, **kwargs)

    return call


class AnalysisCache:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._database = Database(path, pragmas=("synchronous = NORMAL", "page_size = 16384"))
        self._file: int | None = None

    def prepare(self) -> None:
        if self._file is not None:
            if self._file == self._file_number():
                return
            self._forget_connections()  # another process rebuilt the cache
        self.path.parent.mkdir(parents=True, exist_ok=True)
        version = self._database.value("PRAGMA user_version")
        if version != _VERSION:
            if version:
                self.discard()
            self._database.use_wal()
            with self._database.writing() as connection:
                for statement in (*_TABLES, f"PRAGMA user_version = {_VERSION}"):
                    connection.execute(statement)
        self._file = self._file_number()

    def _file_number(self) -> int | None:
        try:
            return self.path.stat().st_ino
        except FileNotFoundError:
            return None

    def _forget_connections(self) -> None:
        # Another thread may be reading, so its connection is dropped rather than closed.
        self._database = Database(self.path, pragmas=self._database.pragmas)
        self._file = None

    def discard(self) -> None:
        self._forget_connections()
        for file in with_companions(self.path):
            file.unlink(missing_ok=True)

    def close(self) -> None:
        self._database.close()

    @_healing
    def store(self, entries: Sequence[Entry]) -> None:
        with self._database.writing() as connection:
            for entry in entries:
                connection.execute(
                    "REPLACE INTO facts VALUES (?, ?, ?, ?, ?, ?)",
                    (entry.content, *astuple(entry.facts)),
                )
                for key, array in entry.arrays.items():
                    packed, data = _pack(array)
                    connection.execute(
                        "REPLACE INTO arrays VALUES (?, ?, ?, ?, ?, ?)",
                        (key, entry.content, array.shape[1], packed, zlib.crc32(data), data),
                    )

    @_healing
    def facts(self, contents: Sequence[bytes]) -> dict[bytes, Facts]:
        return {
            content: Facts(*values)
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
                    if zlib.crc32(data) != checksum:
                        raise ValueError
                    found[content] = _unpack(packed, data).reshape(-1, width)
                except (TypeError, ValueError, zlib.error):
                    spoiled.append(content)
        self._drop(key, spoiled)
        return found

    def _drop(self, key: str, contents: Iterable[bytes]) -> None:
        for content in contents:
            self._database.execute(
                "DELETE FROM arrays WHERE key = ? AND content = ?", (key, content)
            )
