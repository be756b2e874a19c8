"""Sound files made for tests, by encoders other than the product's."""

import io
import struct

import numpy as np
import soundfile

from soundbrowser.audio.reading.decode import open_sound


def sweep(seconds, rate=44100, channels=2):
    """Rising tones: no stretch equals another, so a misplaced block shows, yet codecs keep it."""
    t = np.arange(round(seconds * rate))[:, None] / rate
    lowest = 200 + 130 * np.arange(channels)
    return (0.4 * np.sin(2 * np.pi * (lowest * t + 400 * t**2 / seconds))).astype(np.float32)


def by_sndfile(samples, rate=44100, container="WAV", encoding=None):
    encoded = io.BytesIO()
    channels = samples.shape[1] if samples.ndim == 2 else 1
    with soundfile.SoundFile(encoded, "w", rate, channels, encoding, format=container) as file:
        for start in range(0, len(samples), 65536):  # the Vorbis encoder crashes on long blocks
            file.write(samples[start : start + 65536])
    return encoded.getvalue()


def by_ffmpeg(samples, rate, container, codec, *, metadata=None, options=None):
    import av

    encoded = io.BytesIO()
    layout = {1: "mono", 2: "stereo", 8: "7.1"}[samples.shape[1]]
    with av.open(encoded, "w", format=container, options=options or {}) as output:
        output.metadata.update(metadata or {})
        stream = output.add_stream(codec, rate=rate, layout=layout)
        if codec in ("wavpack", "tta"):  # their default is 8 bits
            stream.codec_context.format = "s16p" if codec == "wavpack" else "s16"
        stream.codec_context.bit_rate = 80_000 * samples.shape[1]
        frame = av.AudioFrame.from_ndarray(samples.reshape(1, -1), format="flt", layout=layout)
        frame.sample_rate, frame.pts = rate, 0
        output.mux(stream.encode(frame))
        output.mux(stream.encode(None))
    return encoded.getvalue()


def chunk(name, content, order="<"):
    return name + struct.pack(f"{order}I", len(content)) + content + b"\0" * (len(content) % 2)


def id3(**frames):
    """An ID3v2.4 tag of short UTF-8 text frames."""
    body = b"".join(
        name.encode() + struct.pack(">IHB", len(text.encode()) + 1, 0, 3) + text.encode()
        for name, text in frames.items()
    )
    return b"ID3\4\0\0" + bytes(len(body) >> shift & 127 for shift in (21, 14, 7, 0)) + body


def saved(folder, content, name="sound"):
    (folder / name).write_bytes(content)
    return str(folder / name)


def decoded(path, start=0):
    with open_sound(str(path)) as source:
        return np.concatenate([np.zeros((0, source.channels), np.float32), *source.blocks(start)])
