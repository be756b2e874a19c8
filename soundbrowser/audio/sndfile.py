"""Decoding with libsndfile: exact, quick to start, and right about uncompressed formats."""

import os
from collections.abc import Iterator

import numpy as np
import soundfile

from soundbrowser.arrays import Floats
from soundbrowser.audio.decoder import DecoderFailure, skipping
from soundbrowser.audio.files import Span

_CONTAINERS = {"WAVEX": "WAV", "OGG": "Ogg"}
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


class _Sequential(soundfile.SoundFile):
    def seekable(self) -> bool:
        # Otherwise soundfile seeks after every read: slow, and fatal where the length is unknown.
        return False


class SndfileDecoder:
    def __init__(self, origin: str | Span) -> None:
        self._origin = origin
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
        origin: str | bytes | Span = self._origin
        if isinstance(origin, Span):
            origin.seek(0)
        elif os.name == "posix":
            origin = os.fsencode(origin)
        try:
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
        try:
            if start and not soundfile.SoundFile.seekable(self._file):
                yield from skipping(self._read(0, size), start)
                return
            if start:
                self._file.seek(start)
            yield from self._read(start, size)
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
