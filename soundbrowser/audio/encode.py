"""Writing sounds: files in the formats of `FORMATS`, and MP3 in memory for the robustness test."""

import io
import os
import struct
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.decode import BLOCK_SAMPLES
from soundbrowser.audio.reading.files import Span, reason_of
from soundbrowser.errors import UserError

MP3_KILOBITS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_LARGEST_RIFF = 0xFFFFFFFF
_LOUDEST_FOR_LAME = 4.0
"""Float files may go far past full scale, where LAME first distorts and then fails."""
_LOSSY_BLOCK = 4096
"""libvorbis takes a whole block onto the stack."""


@dataclass(frozen=True)
class Format:
    title: str
    depths: tuple[int, ...] = ()
    """32 is floating point. A lossy format has none."""
    most_channels: int = 256
    rates: Sequence[int] = range(1, 1 << 24)
    codec: str = ""

    def rate_for(self, rate: int) -> int:
        """`rate`, or the next one that the format has."""
        return self.rates[min(bisect_left(self.rates, rate), len(self.rates) - 1)]

    def described(self, bits: int | None) -> str:
        """As a decoder names it."""
        return f"{self.title} {bits}-bit{' float' * (bits == 32)}" if bits else self.title


_MP3_RATES = (8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000)
FORMATS = {
    "wav": Format("WAV", (16, 24, 32)),
    "aiff": Format("AIFF", (16, 24, 32)),
    "flac": Format("FLAC", (16, 24), 8, range(1, 655_351)),
    "mp3": Format("MP3", (), 2, _MP3_RATES, "MPEG_LAYER_III"),
    "ogg": Format("Ogg Vorbis", (), 255, range(8000, 192_001), "VORBIS"),
}
"""By the file's ending."""


def write_wav(path: str | Path, samples: Floats, rate: int) -> None:
    """Writes (n,) or (n, channels) samples as a 32-bit float WAV, whole or not at all."""
    _write(Path(path), [samples], rate, 1 if samples.ndim == 1 else samples.shape[1])


def _write(path: Path, blocks: Iterable[Floats], rate: int, channels: int) -> None:
    unfinished = path.parent / f".{os.urandom(6).hex()}.part"
    try:
        with unfinished.open("xb") as file:
            _write_floats(file, blocks, rate, channels)
        unfinished.replace(path)
    except OSError as error:
        raise UserError(f"cannot write {path}: {reason_of(error)}") from error
    finally:
        with suppress(OSError):
            unfinished.unlink()


def write_sound(
    file: BinaryIO,
    blocks: Callable[[], Iterable[Floats]],
    kind: Format,
    rate: int,
    channels: int,
    bits: int | None,
    frames: int = 0,
) -> float:
    """Writes (n, channels) blocks, about `frames` in all, and gives the factor it divided them by.

    That is 1 unless they pass full scale in a format that cannot: then they are asked for again.
    """
    if channels > kind.most_channels:
        raise UserError(f"{kind.title} cannot hold {channels} channels")
    if kind is FORMATS["wav"] and bits == 32:
        _write_floats(file, blocks(), rate, channels)
        return 1.0
    container = kind.title.split()[0].upper()
    if frames * channels * (bits or 0) // 8 > _LARGEST_RIFF - (1 << 20):
        if container == "AIFF":
            raise UserError("AIFF cannot hold more than 4 GB")
        container = container.replace("WAV", "RF64")
    elif container == "WAV" and channels > 2:
        container = "WAVEX"
    subtype = kind.codec or ("FLOAT" if bits == 32 else f"PCM_{bits}")
    peak = 0.0

    def measured() -> Iterator[Floats]:
        nonlocal peak
        for block in blocks():
            peak = max(peak, float(np.abs(block).max(initial=0)))
            yield block

    def encode(sound: Iterable[Floats]) -> None:
        file.seek(0)
        file.truncate()
        _through_libsndfile(file, _stored(sound, bits), rate, channels, container, subtype)

    encode(measured())
    if peak <= 1 or bits == 32:
        return 1.0
    encode(block / np.float32(peak) for block in blocks())
    return peak


def _stored(blocks: Iterable[Floats], bits: int | None) -> Iterator[Floats]:
    """As libsndfile should get them. 16 bits have triangular dither wherever they must round."""
    noise = np.random.default_rng(0)
    for block in blocks:
        if bits is None:
            for first in range(0, len(block), _LOSSY_BLOCK):
                yield block[first : first + _LOSSY_BLOCK].clip(-1, 1)
        elif bits == 32:
            yield block
        else:
            full = 1 << (bits - 1)
            steps: Floats = block * np.float32(full)
            if bits == 16 and (steps != np.rint(steps)).any():
                steps = steps + noise.triangular(-1, 0, 1, steps.shape)
            yield np.rint(steps).clip(-full, full - 1).astype(np.int32) << (32 - bits)


def _through_libsndfile(
    file: BinaryIO, blocks: Iterable[Floats], rate: int, channels: int, container: str, subtype: str
) -> None:
    sink = _Sink(file)
    quality = {"MP3": 0.0, "OGG": 0.2}.get(container)
    try:
        with soundfile.SoundFile(
            sink, "w", rate, channels, subtype, format=container, compression_level=quality
        ) as sound:
            for block in blocks:
                sound.write(block)
                sink.check()
    except soundfile.LibsndfileError as error:
        sink.check()
        raise UserError(f"{container} cannot hold this sound: {error.error_string}") from error
    sink.check()


class _Sink:
    """Keeps a failure for `check`: libsndfile reports a full disk as "System error", or never."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._failure: OSError | None = None
        self.tell = file.tell

    def write(self, data: bytes) -> int:
        self._try(lambda: self._file.write(data))
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> None:
        self._try(lambda: self._file.seek(offset, whence))

    def _try(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            self._failure = self._failure or error

    def check(self) -> None:
        if self._failure:
            raise self._failure


def _write_floats(file: BinaryIO, blocks: Iterable[Floats], rate: int, channels: int) -> None:
    file.write(_header(rate, channels, 0))
    frames = 0
    for block in blocks:
        file.write(np.ascontiguousarray(block, "<f4").tobytes())
        frames += len(block)
    file.seek(0)
    file.write(_header(rate, channels, frames))


def _header(rate: int, channels: int, frames: int) -> bytes:
    """A float WAV's header. Past 4 GB its spare chunk turns it into RF64 (EBU Tech 3306)."""
    data_size = 4 * channels * frames
    riff_size = 86 + data_size
    is_long = riff_size > _LARGEST_RIFF
    sizes = (riff_size, data_size, frames) if is_long else (0, 0, 0)
    layout = (3, channels, rate, 4 * channels * rate, 4 * channels, 32, 0)
    return b"".join(
        (
            b"RF64" if is_long else b"RIFF",
            struct.pack("<I4s", min(riff_size, _LARGEST_RIFF), b"WAVE"),
            struct.pack("<4sIQQQI", b"ds64" if is_long else b"JUNK", 28, *sizes, 0),
            struct.pack("<4sIHHIIHHH", b"fmt ", 18, *layout),
            struct.pack("<4sII", b"fact", 4, min(frames, _LARGEST_RIFF)),
            struct.pack("<4sI", b"data", _LARGEST_RIFF if is_long else data_size),
        )
    )


def mp3_round_trip(clip: Clip, kilobits: int) -> Clip:
    """The clip after LAME at a constant bit rate: same rate, same length, aligned to the sample."""
    import av

    from soundbrowser.audio.reading.ffmpeg import FFmpegDecoder

    if kilobits not in MP3_KILOBITS:
        choices = ", ".join(map(str, MP3_KILOBITS))
        raise UserError(f"MP3 has no bit rate of {kilobits} kbit/s; choose from {choices}")
    rates = [44100, 48000, 32000] if kilobits >= 32 else []
    rates += [22050, 24000, 16000] if kilobits <= 160 else []
    rate = clip.rate if clip.rate in rates else rates[0]
    excess = max(1.0, float(np.abs(clip.samples).max()) / _LOUDEST_FOR_LAME)
    # Silence after the end lets even a one-sample clip fill some frames.
    samples = np.pad(clip.at(rate) / excess, (0, 4608)).astype(np.float32)

    encoded = io.BytesIO()
    # With no LAME header, in which some versions of FFmpeg misstate the encoder's delay.
    with av.open(encoded, "w", format="mp3", options={"write_xing": "0"}) as output:
        stream = output.add_stream("libmp3lame", rate=rate, layout="mono", format="fltp")
        stream.codec_context.bit_rate = 1000 * kilobits
        frame = av.AudioFrame.from_ndarray(samples[None], format="fltp", layout="mono")
        frame.sample_rate, frame.pts = rate, 0
        packets = [*stream.encode(frame), *stream.encode(None)]
        delay = -(packets[0].pts or 0)
        output.mux(packets)

    decoder = FFmpegDecoder(Span(encoded), "mp3")
    try:
        decoded = np.concatenate(list(decoder.blocks(0, BLOCK_SAMPLES)))[delay:, 0] * excess
    finally:
        decoder.close()
    return Clip(Clip(decoded, rate).at(clip.rate)[: len(clip.samples)], clip.rate)
