"""Opening files of unknown kind safely, and reading a part of one as if it were a file."""

import io
import os
import stat
from typing import BinaryIO

from soundbrowser.errors import UnreadableSound
from soundbrowser.paths import system_path

# Without O_NONBLOCK, opening a named pipe waits for a writer for ever.
_FLAGS = os.O_RDONLY | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)


def open_regular(path: str) -> BinaryIO:
    """Opens an ordinary file for reading, and refuses folders, pipes and devices at once."""
    try:
        descriptor = os.open(system_path(path), _FLAGS)
    except OSError as error:
        raise UnreadableSound(reason_of(error)) from error
    except ValueError as error:
        raise UnreadableSound("not a valid file name") from error
    mode = os.fstat(descriptor).st_mode
    if not stat.S_ISREG(mode):
        os.close(descriptor)
        raise UnreadableSound(
            "a folder, not a file" if stat.S_ISDIR(mode) else "not an ordinary file"
        )
    return os.fdopen(descriptor, "rb")


def reason_of(error: OSError) -> str:
    """The system's explanation without the path, to follow a colon."""
    text = error.strerror or str(error)
    return text[:1].lower() + text[1:]


class Span(io.RawIOBase):
    """The bytes of a file from `start` to `end`, with a position of their own.

    Decoders call it from C, where an exception cannot travel, so a failed read is kept for
    `check` and a seek never fails.
    """

    def __init__(self, file: BinaryIO, start: int = 0, end: int | None = None) -> None:
        self._file = file
        self._start = start
        self.size = max(0, (file.seek(0, os.SEEK_END) if end is None else end) - start)
        self._position = 0
        self._failure: OSError | None = None

    def part(self, start: int, end: int | None = None) -> "Span":
        end = self.size if end is None else min(end, self.size)
        return Span(self._file, self._start + start, self._start + end)

    def at(self, offset: int, count: int) -> bytes:
        """Up to `count` bytes from `offset`; the position stays where it is."""
        count = min(count, self.size - offset)
        if count <= 0 or offset < 0:
            return b""
        try:
            self._file.seek(self._start + offset)
            return self._file.read(count)
        except OSError as error:
            self._failure = error
            return b""

    def check(self) -> None:
        """Tells a failing disk from the end of the file."""
        if self._failure:
            raise UnreadableSound(reason_of(self._failure))

    def read(self, size: int = -1) -> bytes:
        data = self.at(self._position, self.size if size < 0 else size)
        self._position += len(data)
        return data

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        origin = (0, self._position, self.size)[whence]
        self._position = min(max(0, origin + offset), 2**62)
        return self._position

    def tell(self) -> int:
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True
