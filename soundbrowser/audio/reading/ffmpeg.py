"""Decoding with FFmpeg through PyAV: compressed formats, and whatever libsndfile refuses."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from typing import Any

import av
import numpy as np
from av.audio.plane import AudioPlane

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading.decoder import DecoderFailure, check_limits, conformed, skipping
from soundbrowser.audio.reading.files import Span

_CONTAINERS = {"mov": "MP4", "matroska": "Matroska", "ogg": "Ogg", "asf": "", "wv": "", "mp3": ""}
_CODECS = {
    "opus": "Opus",
    "vorbis": "Vorbis",
    "wavpack": "WavPack",
    "wmav1": "WMA",
    "wmav2": "WMA",
    "wmapro": "WMA Pro",
    "wmalossless": "WMA Lossless",
    "pcm_u8": "8-bit",
    "pcm_s16le": "16-bit",
    "pcm_s24le": "24-bit",
    "pcm_s32le": "32-bit",
    "pcm_f32le": "32-bit float",
}
# Sample format: its type, the value of silence, and full scale.
_SAMPLES = {
    "u8": ("u1", 128, 2**7),
    "s16": ("i2", 0, 2**15),
    "s32": ("i4", 0, 2**31),
    "s64": ("i8", 0, 2**63),
    "flt": ("f4", 0, 1),
    "dbl": ("f8", 0, 1),
}
_RUN_UP_SECONDS = 0.5
"""Lossy codecs need some sound before the place sought to settle."""
_NEAR_SECONDS = 5.0
"""So near the start, counting frames is quick, and more exact than some formats' time stamps."""
_MOST_BAD_PACKETS = 2000
_ANY_TAGS: dict[str, Any] = (
    {"metadata_errors": "surrogateescape"} if int(av.__version__.split(".")[0]) < 19 else {}
)
"""Tags need not be UTF-8. PyAV 19 always reads them this way, and refuses the option."""


class FFmpegDecoder:
    whole_numbers = False

    def __init__(self, file: Span, container: str, *, to_the_end: bool = False) -> None:
        """`to_the_end` ignores the length that a WAV file's header gives."""
        self._file = file
        self._container = container
        self._options = {"ignore_length": "1"} if to_the_end else {}
        self._open()
        # Headers mislead (HE-AAC doubles its rate); decoded frames do not.
        self.rate: int = self._opening[0].sample_rate
        self.channels: int = self._opening[0].layout.nb_channels
        self._origin = self._opening[0].time or 0.0
        self.format = self._describe()
        self._is_dsd = self._stream.codec_context.name.startswith(("dsd", "dst"))
        if self._is_dsd:
            self._narrow_dsd()
        self.frames_hint = self._claimed_frames()

    def _open(self) -> None:
        self._file.seek(0)
        try:
            # Naming the demuxer keeps FFmpeg from following playlists to other files or hosts.
            self._input = av.open(
                self._file,
                "r",
                format=self._container,
                container_options=self._options,
                **_ANY_TAGS,
            )
        except (av.FFmpegError, ValueError) as error:
            raise DecoderFailure("the file is damaged or incomplete") from error
        try:
            self._opening = self._first_frames()
        except BaseException:
            self.close()
            raise
        self._used = False

    def _first_frames(self) -> list[av.AudioFrame]:
        if not self._input.streams.audio:
            raise DecoderFailure("the file holds no sound")
        self._stream = self._input.streams.audio[0]
        if self._stream.codec_context is None:
            raise DecoderFailure("its encoding is not supported")
        self._stream.codec_context.thread_count = 1
        self._frames = self._decode()
        frames = list(islice(self._frames, 2))
        if not frames:
            raise DecoderFailure("the file holds no sound that can be decoded")
        # In joined MP3s the very first frame may bear the rate of a later part.
        frames[0].sample_rate = frames[-1].sample_rate
        return frames

    def _describe(self) -> str:
        codec = self._stream.codec_context.codec.canonical_name
        container = _CONTAINERS.get(self._container, self._container.upper())
        if container == "Matroska" and b"webm" in self._file.at(0, 64):
            container = "WebM"
        encoding = _CODECS.get(codec, codec.upper().replace("_", " "))
        return encoding if container in ("", encoding) else f"{container} {encoding}"

    def _narrow_dsd(self) -> None:
        """FFmpeg gives a sample for each 8 bits, with all of DSD's loud noise above 40 kHz."""
        base = 48_000 if self.rate % 48_000 == 0 else 44_100
        container = "DSF" if self._container == "dsf" else "DSDIFF"
        self.format, self.rate = f"{container} DSD{8 * self.rate // base}", 2 * base

    def _claimed_frames(self) -> int | None:
        if self._stream.duration and self._stream.time_base:
            seconds = float(self._stream.duration * self._stream.time_base)
        else:
            seconds = (self._input.duration or 0) / av.time_base
        header = self._stream.codec_context.extradata or b""
        if self._container == "ogg" and header.startswith(b"OpusHead"):
            seconds -= int.from_bytes(header[10:12], "little") / 48000  # the encoder's delay
        return round(seconds * self.rate) if seconds > 0 else None

    def _decode(self) -> Iterator[av.AudioFrame]:
        """Every frame that decodes: a damaged packet, or the tag between joined MP3s, is left."""
        decode = self._stream.codec_context.decode
        bad_packets = 0
        try:
            for packet in self._input.demux(self._stream):
                try:
                    yield from decode(packet)
                    bad_packets = 0
                except av.FFmpegError:
                    bad_packets += 1
                    if bad_packets > _MOST_BAD_PACKETS:
                        return
        except (av.FFmpegError, IndexError):  # PyAV's IndexError: a stream that begins midway
            return

    def blocks(self, start: int, size: int) -> Iterator[Floats]:
        frames, position = self._frames_before(start)
        yield from skipping(self._gathered(frames, size), start - position)

    def _frames_before(self, start: int) -> tuple[Iterator[av.AudioFrame], int]:
        """The frames from some place at or before `start`, and that place."""
        for run_up in (_RUN_UP_SECONDS, 20 * _RUN_UP_SECONDS):
            seconds = start / self.rate - run_up
            if seconds > _NEAR_SECONDS and (found := self._seek(seconds)) and found[1] <= start:
                return found
        if self._used:
            self.close()
            self._open()
        self._used = True
        return chain(self._opening, self._frames), 0

    def _seek(self, seconds: float) -> tuple[Iterator[av.AudioFrame], int] | None:
        self._used = True
        try:
            timestamp = int((self._origin + seconds) / (self._stream.time_base or 1))
            self._input.seek(timestamp, stream=self._stream)
        except (av.FFmpegError, OverflowError):
            return None
        frames = self._decode()
        next(frames, None)  # the first frame after a seek may be cut short or wrongly stamped
        frame = next(frames, None)
        if frame is None or frame.time is None:
            return None
        return chain([frame], frames), round((frame.time - self._origin) * self.rate)

    def _gathered(self, frames: Iterable[av.AudioFrame], size: int) -> Iterator[Floats]:
        for (rate, channels, _), alike in groupby(frames, _shape):
            check_limits(rate // 8 if self._is_dsd else rate, channels)
            blocks = _joined(alike, size)
            yield from conformed(blocks, rate=rate, to_rate=self.rate, to_channels=self.channels)

    def metadata(self) -> list[tuple[str, str]]:
        fields = [*self._input.metadata.items(), *self._stream.metadata.items()]
        return [(_as_text(name), _as_text(value)) for name, value in fields]

    def close(self) -> None:
        self._input.close()


def _as_text(escaped: str) -> str:
    return escaped.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def _shape(frame: av.AudioFrame) -> tuple[int, int, str]:
    return frame.sample_rate, frame.layout.nb_channels, frame.format.name


def _joined(frames: Iterable[av.AudioFrame], size: int) -> Iterator[Floats]:
    """Codec frames are tiny; joining them in C spares a conversion for each."""
    queue = av.AudioFifo()
    for frame in frames:
        frame.pts = None
        try:
            queue.write(frame)
        except ValueError:  # as many channels as before, but under other names
            if rest := queue.read():
                yield _as_floats(rest)
            queue = av.AudioFifo()
            queue.write(frame)
        while queue.samples >= size and (block := queue.read(size)):
            yield _as_floats(block)
    if rest := queue.read():
        yield _as_floats(rest)


def _as_floats(frame: av.AudioFrame) -> Floats:
    kind, silence, full_scale = _SAMPLES[frame.format.packed.name]
    block = np.empty((frame.samples, frame.layout.nb_channels), np.float32)
    targets = block.T if frame.format.is_planar else block.reshape(1, -1)
    with np.errstate(over="ignore", invalid="ignore"):
        for number, target in enumerate(targets):
            # `frame.planes` runs past the last plane of a frame with eight or more of them.
            plane: Any = AudioPlane(frame, number)
            target[:] = np.frombuffer(plane, kind, len(target))
    if silence:
        block -= silence
    if full_scale != 1:
        block *= 1 / full_scale
    return block
