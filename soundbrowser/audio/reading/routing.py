"""Which decoder reads which file. Each library misreads some ordinary files without a word."""

import struct
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading import aiff, ogg, unsupported
from soundbrowser.audio.reading.chunks import Chunk, byte_order, chunks, is_chunk_header
from soundbrowser.audio.reading.decoder import Decoder, DecoderFailure, check_limits, conformed
from soundbrowser.audio.reading.files import Span
from soundbrowser.audio.reading.formats import identify
from soundbrowser.audio.reading.sndfile import RawLayout, SndfileDecoder
from soundbrowser.errors import UnreadableSound

Opener = Callable[[], Decoder]

_SNDFILE_FIRST = {"au", "caf", "w64", "flac", "voc", "nistsphere"}
_PYTHONS_G722_BITS = 8
_VORBIS_IN_WAV = {0x674F, 0x6750, 0x6751, 0x676F, 0x6770, 0x6771}
_MPEG_IN_WAV = {0x50, 0x55}
_EXTENSIBLE = 0xFFFE
_RAW_SUBTYPES = {  # by encoding and bytes in a sample
    (1, 1): "PCM_U8",
    (1, 2): "PCM_16",
    (1, 3): "PCM_24",
    (1, 4): "PCM_32",
    (3, 4): "FLOAT",
    (3, 8): "DOUBLE",
    (6, 1): "ALAW",
    (7, 1): "ULAW",
}


def openers(path: str, file: Span) -> list[Opener]:
    """The decoders to try, best first."""
    if reason := unsupported.refusal(path, file):
        raise UnreadableSound(reason)
    found = identify(file)
    file.check()
    if found is None:
        raise UnreadableSound("not a known sound format" if file.size else "the file is empty")
    container, offset = found
    content = file.part(offset) if offset else file
    # By name libsndfile reads without calling back into Python.
    sndfile = partial(SndfileDecoder, content if offset else path)
    if container == "wav":
        return _for_wav(content, sndfile)
    if container == "ogg":
        return _for_ogg(content, sndfile)
    if container == "aiff":
        return _for_aiff(content, sndfile)
    if container in _SNDFILE_FIRST:
        return [sndfile, partial(_ffmpeg, content, container)]
    return [partial(_ffmpeg, content, container)]


def first_that_opens(candidates: Iterator[Opener]) -> Decoder:
    failure = DecoderFailure("the file is damaged")
    for opener in candidates:
        try:
            return opener()
        except DecoderFailure as error:
            failure = error
    raise failure


def _ffmpeg(file: Span, container: str, *, to_the_end: bool = False) -> Decoder:
    from soundbrowser.audio.reading.ffmpeg import FFmpegDecoder  # slow to import, and seldom needed

    return FFmpegDecoder(file, container, to_the_end=to_the_end)


def _for_aiff(file: Span, sndfile: Opener) -> list[Opener]:
    ffmpeg, layout = partial(_ffmpeg, file, "aiff"), aiff.common(file)
    if layout.encoding == "able":
        raise UnreadableSound(unsupported.ABLETON)
    if layout.encoding == "ima4":  # libsndfile restarts each packet inexactly
        return [ffmpeg, sndfile]
    if layout.encoding == "g722" and layout.bits == _PYTHONS_G722_BITS:
        return [partial(aiff.InterleavedAdpcm, file, layout)]
    if layout.encoding == "g722" and layout.channels > 1:  # FFmpeg would read it as one channel
        raise UnreadableSound("G.722 with more than one channel is not supported")

    def refuse() -> Decoder:
        raise DecoderFailure(f"its AIFC encoding, “{layout.encoding}”, is not supported")

    return [sndfile, ffmpeg] if layout.encoding in aiff.READABLE else [sndfile, ffmpeg, refuse]


def _for_wav(file: Span, sndfile: Opener) -> list[Opener]:
    ffmpeg = partial(_ffmpeg, file, "wav")
    layout = b""
    for chunk in chunks(file):
        if chunk.name == b"fmt ":
            layout = file.at(chunk.start, min(chunk.size, 26))
        if chunk.name != b"data":
            continue
        unfinished = _outgrew_its_header(file, chunk)
        data = file.part(chunk.start, None if unfinished else chunk.start + chunk.size)
        if not data.size:
            raise UnreadableSound("the file holds no sound")
        encoding = int.from_bytes(layout[:2], byte_order(file))
        if encoding in _VORBIS_IN_WAV:
            return _for_ogg(data, partial(SndfileDecoder, data))
        # libsndfile knows no BW64, and FFmpeg crawls through unannounced samples for chunks.
        if (unfinished or file.at(0, 4) == b"BW64") and (raw := _raw_layout(layout, file)):
            return [partial(SndfileDecoder, data, raw)]
        if unfinished:
            return [partial(ffmpeg, to_the_end=True), sndfile]
        if encoding in _MPEG_IN_WAV:
            return [ffmpeg]
        break
    return [sndfile, ffmpeg]


def _raw_layout(layout: bytes, file: Span) -> RawLayout | None:
    """How to read the samples that a "fmt " chunk describes, if they are uncompressed."""
    if len(layout) < 16 or byte_order(file) != "little":
        return None
    encoding, channels, rate, _, frame_bytes = struct.unpack_from("<HHIIH", layout)
    check_limits(rate, channels)
    if encoding == _EXTENSIBLE:
        encoding = int.from_bytes(layout[24:], "little")
    subtype = _RAW_SUBTYPES.get((encoding, frame_bytes // channels))
    return RawLayout(rate, channels, subtype) if subtype else None


def _outgrew_its_header(file: Span, data: Chunk) -> bool:
    """A recorder that lost power leaves the size at 0, and past 4 GB the size wraps round."""
    left_over = file.size - data.start - data.size
    if left_over <= 0:
        return False
    if data.size:
        return file.size > 2**32 > data.size and file.at(0, 4) == b"RIFF"
    following = file.at(data.start, 8)
    size = int.from_bytes(following[4:], "little")
    return not (is_chunk_header(following) and size + 8 <= left_over)


def _for_ogg(file: Span, sndfile: Opener) -> list[Opener]:
    links = ogg.links(file)
    if len(links) > 1:
        return [partial(_Chain, links)]
    return _for_link(file, sndfile)


def _for_link(link: Span, sndfile: Opener) -> list[Opener]:
    ffmpeg = partial(_ffmpeg, link, "ogg")
    return [sndfile, ffmpeg] if ogg.holds_vorbis(link) else [ffmpeg]


class _Chain:
    """The links of a chained Ogg file as one sound, in the shape of the first."""

    whole_numbers = False

    def __init__(self, links: list[Span]) -> None:
        self._links = links
        with closing(self._open(links[0])) as first:
            self.rate, self.channels, self.format = first.rate, first.channels, first.format
        self._lengths = [self._length(link) for link in links]
        self.frames_hint = sum(self._lengths) or None

    @staticmethod
    def _open(link: Span) -> Decoder:
        decoder = first_that_opens(iter(_for_link(link, partial(SndfileDecoder, link))))
        try:
            check_limits(decoder.rate, decoder.channels)
        except UnreadableSound:
            decoder.close()
            raise
        return decoder

    def _length(self, link: Span) -> int:
        try:
            with closing(self._open(link)) as decoder:
                return round((decoder.frames_hint or 0) * self.rate / decoder.rate)
        except UnreadableSound:
            return 0

    def blocks(self, start: int, size: int) -> Iterator[Floats]:
        for link, length in zip(self._links, self._lengths, strict=True):
            if start < length:
                with closing(self._open(link)) as decoder:
                    yield from conformed(
                        decoder.blocks(start * decoder.rate // self.rate, size),
                        rate=decoder.rate,
                        to_rate=self.rate,
                        to_channels=self.channels,
                    )
            start = max(0, start - length)

    def close(self) -> None:
        """Links are only open while they are read."""
