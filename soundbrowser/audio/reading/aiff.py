"""AIFC's encodings, among them the one that Python's `aifc` module mistakenly calls G722."""

import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading.chunks import chunks
from soundbrowser.audio.reading.decoder import check_limits, skipping
from soundbrowser.audio.reading.files import Span

_READABLE_NAMES = """
    none twos sowt raw in24 in32 42ni 23ni 42n1 fl32 fl64 ulaw alaw ima4 g722 g726 gsm dwvw
    mac3 mac6 qdm2 qdmc qclp adp4 sdx2 cbd2
"""
READABLE = frozenset(_READABLE_NAMES.split())


class Common(NamedTuple):
    """The COMM chunk."""

    channels: int = 0
    bits: int = 0
    rate: int = 0
    encoding: str = "none"


def common(file: Span) -> Common:
    chunk = next((chunk for chunk in chunks(file) if chunk.name == b"COMM"), None)
    content = file.at(chunk.start, min(chunk.size, 22)) if chunk else b""
    if len(content) < 22 or file.at(8, 4) != b"AIFC":
        return Common()
    channels, bits, exponent, mantissa, name = struct.unpack(">H4xHHQ4s", content)
    rate = round(mantissa * 2.0 ** min(exponent - 16383 - 63, 0))  # an 80-bit float
    encoding = "".join(chr(byte) for byte in name if 32 < byte < 127).lower()
    return Common(channels, bits, rate, encoding or "none")


class InterleavedAdpcm:
    """Python's "G722": IMA ADPCM, with the channels' samples in turn as a single stream."""

    format = "AIFF IMA ADPCM"
    whole_numbers = True

    def __init__(self, file: Span, layout: Common) -> None:
        check_limits(layout.rate, layout.channels)
        self.rate, self.channels = layout.rate, layout.channels
        sound = next((chunk for chunk in chunks(file) if chunk.name == b"SSND"), None)
        self._data = (
            file.part(sound.start + 8, sound.start + sound.size) if sound else file.part(0, 0)
        )
        self.frames_hint: int | None = 2 * self._data.size // self.channels or None

    def blocks(self, start: int, size: int) -> Iterator[Floats]:
        return skipping(self._from_the_start(size), start)

    def _from_the_start(self, size: int) -> Iterator[Floats]:
        import av

        codec: Any = av.CodecContext.create("adpcm_ima_ssi", "r")  # the same steps and order
        codec.sample_rate, codec.layout = self.rate, "mono"
        step = (size + 1) // 2 * self.channels
        for first in range(0, self._data.size, step):
            for frame in codec.decode(av.Packet(self._data.at(first, step))):
                samples = frame.to_ndarray()[0]
                whole = samples[: len(samples) - len(samples) % self.channels]
                yield whole.reshape(-1, self.channels) / np.float32(2**15)

    def close(self) -> None:
        """It holds nothing open."""
