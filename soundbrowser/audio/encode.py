"""Writing sounds: float WAV files, and MP3 in memory for the robustness test."""

import io
import os
import struct
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.decode import BLOCK_SAMPLES, open_sound
from soundbrowser.audio.reading.files import Span, reason_of
from soundbrowser.errors import UserError

MP3_KILOBITS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_LARGEST_RIFF = 0xFFFFFFFF
_LOUDEST_FOR_LAME = 4.0
"""Float files may go far past full scale, where LAME first distorts and then fails."""


def write_wav(path: str | Path, samples: Floats, rate: int) -> None:
    """Writes (n,) or (n, channels) samples as a 32-bit float WAV, whole or not at all."""
    _write(Path(path), [samples], rate, 1 if samples.ndim == 1 else samples.shape[1])


def write_region(
    source_path: str, start: float | None, end: float | None, out_path: str | Path
) -> None:
    """Copies all channels of a file between two times in seconds to a new float WAV."""
    with open_sound(source_path) as source:
        with suppress(OSError):
            if Path(out_path).samefile(source_path):
                raise UserError("a region cannot replace the sound that it is taken from")
        _write(Path(out_path), source.region(start, end), source.rate, source.channels)


def _write(path: Path, blocks: Iterable[Floats], rate: int, channels: int) -> None:
    # Not through libsndfile, which reports a full disk as "System error" or not at all.
    unfinished = path.parent / f".{os.urandom(6).hex()}.part"
    try:
        with unfinished.open("xb") as file:
            file.write(_header(rate, channels, 0))
            frames = 0
            for block in blocks:
                file.write(np.ascontiguousarray(block, "<f4").data)
                frames += len(block)
            file.seek(0)
            file.write(_header(rate, channels, frames))
        unfinished.replace(path)
    except OSError as error:
        raise UserError(f"cannot write {path}: {reason_of(error)}") from error
    finally:
        with suppress(OSError):
            unfinished.unlink()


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
