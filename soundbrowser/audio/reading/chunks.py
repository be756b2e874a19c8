"""The chunks of WAV and AIFF files."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from soundbrowser.audio.reading.files import Span

MOST_CHUNKS = 4096


class Chunk(NamedTuple):
    name: bytes
    start: int
    """Where the content begins."""
    size: int
    """As declared: the file may end sooner."""


def byte_order(file: Span) -> Literal["big", "little"]:
    return "big" if file.at(0, 4) in (b"RIFX", b"FORM") else "little"


def chunks(file: Span) -> Iterator[Chunk]:
    """The top-level chunks. The size in the file's own header is often wrong, and is ignored."""
    order = byte_order(file)
    position = 12
    long_data_size = None
    for _ in range(MOST_CHUNKS):
        header = file.at(position, 8)
        if not is_chunk_header(header):
            return
        name, size = header[:4], int.from_bytes(header[4:], order)
        if name == b"ds64":
            long_data_size = int.from_bytes(file.at(position + 16, 8), "little")
        elif name == b"data" and size == 0xFFFFFFFF and long_data_size is not None:
            size = long_data_size
        yield Chunk(name, position + 8, size)
        position += 8 + size
        # An odd chunk is followed by a padding byte, which some writers forget.
        if size % 2 and not is_chunk_header(file.at(position, 8)):
            position += 1


def is_chunk_header(header: bytes) -> bool:
    return len(header) == 8 and header[0] > 32 and all(32 <= byte < 127 for byte in header[:4])
