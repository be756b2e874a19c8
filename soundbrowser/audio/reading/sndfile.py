"""Decoding with libsndfile: exact, quick to start, and right about uncompressed formats."""

import os
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import soundfile

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading.decoder import DecoderFailure, skipping
from soundbrowser.audio.reading.files import Span
from soundbrowser.paths import system_path

_CONTAINERS = {"WAVEX": "WAV", "RAW": "WAV", "OGG": "Ogg"}
_ENCODINGS = {
    "PCM_S8": "8-bit",
    "PCM_U8": "8-bit",
    "PCM_16": "16-bit",
    "PCM_24": "24-bit",
    "PCM_32": "32-bit",
    "FLOAT": "32-bit float",
    "DOUBLE": "64-bit float",
    "ULAW": "μ-law",
    "ALAW": "A-law",
    "VORBIS": "Vorbis",
}
_UNKNOWN_LENGTH = 2**62
_LONGEST_VORBIS_PAGE = 256 * 2048  # frames


class RawLayout(NamedTuple):
    """Describes the little-endian samples of a WAV file that are read without its header."""

    rate: int
    channels: int
    subtype: str


class _Sequential(soundfile.SoundFile):
    def seekable(self) -> bool:
        # Otherwise soundfile seeks after every read: slow, and fatal where the length is unknown.
        return False


class SndfileDecoder:
    def __init__(self, origin: str | Span, raw: RawLayout | None = None) -> None:
        self._origin, self._raw = origin, raw
        self._file = self._open()
        self._used = False
        self.rate: int = self._file.samplerate
        self.channels: int = self._file.channels
        container, encoding = self._file.format, self._file.subtype
        self.format = " ".join(
            (
                _CONTAINERS.get(container, container),
                _ENCODINGS.get(encoding, encoding.replace("_", " ")),
            )
        )
        frames = self._file.frames
        self.frames_hint: int | None = frames if 0 < frames < _UNKNOWN_LENGTH else None
        self.whole_numbers: bool = encoding.startswith("PCM")

    def _open(self) -> soundfile.SoundFile:
        origin: str | bytes | Span
        if isinstance(self._origin, Span):
            origin = self._origin
            origin.seek(0)
        else:
            origin = os.fsencode(self._origin) if os.name == "posix" else system_path(self._origin)
        try:
            if self._raw:
                return _Sequential(origin, "r", *self._raw, endian="LITTLE", format="RAW")
            return _Sequential(origin)
        except soundfile.LibsndfileError as error:
            raise DecoderFailure(error.error_string) from error
        except (TypeError, ValueError) as error:  # soundfile takes a name in .raw at its word
            raise DecoderFailure(str(error)) from error

    def blocks(self, start: int, size: int) -> Iterator[Floats]:
        if self._used:
            self._file.close()
            self._file = self._open()
        self._used = True
        if self.frames_hint is not None and start >= self.frames_hint:
            return
        position = start if soundfile.SoundFile.seekable(self._file) else 0
        if self._file.subtype == "VORBIS":  # a seek into the last page lands in the wrong place
            position = max(0, min(position, (self.frames_hint or 0) - _LONGEST_VORBIS_PAGE))
        try:
            if position:
                self._file.seek(position)
            yield from skipping(self._read(position, size), start - position)
        except soundfile.LibsndfileError as error:
            raise DecoderFailure(error.error_string) from error

    def _read(self, position: int, size: int) -> Iterator[Floats]:
        end = self.frames_hint or _UNKNOWN_LENGTH
        while position < end:
            block = np.empty((min(size, end - position), self.channels), np.float32)
            count = self._file.buffer_read_into(block, "float32")
            if count <= 0:
                return
            position += count
            yield block[:count]

    def close(self) -> None:
        self._file.close()
