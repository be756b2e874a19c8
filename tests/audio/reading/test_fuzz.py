"""Damaged files: every reader answers, with sound or a reason, in bounded memory."""

import io
import struct
import tracemalloc

import numpy as np
import pytest

from soundbrowser.audio.reading.decode import LOUDEST_SAMPLE, open_sound
from soundbrowser.audio.reading.files import Span
from soundbrowser.audio.tags import names
from soundbrowser.audio.tags.containers import embedded_fields
from soundbrowser.audio.tags.file_tags import MOST_TEXT, read_tags
from soundbrowser.audio.tags.tag_chunks import CHUNK_READERS
from soundbrowser.errors import UnreadableSound
from tests.support.sound_files import by_ffmpeg, by_sndfile, chunk, id3, saved, sweep

AWKWARD = [b"\0\0\0\0", b"\xff\xff\xff\xff", b"\xff\xff\xff\x7f", b"\x7f\xff\xff\xff", b"\1\0\0\0"]
TAG_CHUNKS = {
    b"bext": b"sSCENE=rain".ljust(602, b"\0"),
    b"iXML": b"<BWFXML><NOTE>a &amp; &#66;</NOTE><ATTR><NAME>x</NAME><VALUE>y</VALUE></BWFXML>",
    b"LIST": b"INFO" + chunk(b"INAM", b"name\0") + chunk(b"IBPM", b"120\0"),
    b"acid": struct.pack("<IHHfIHHf", 2, 60, 0, 0, 8, 4, 4, 120),
    b"smpl": struct.pack("<9I", 0, 0, 0, 50, 0, 0, 0, 0, 0),
    b"inst": bytes([60, 0, 0, 0, 127, 1, 127]),
    b"COMT": b"\0\1" + bytes(6) + b"\0\4text",
}


@pytest.fixture(scope="module")
def originals():
    sound, title = sweep(0.1, 48000), {"title": "title"}
    wav, vorbis = by_sndfile(sound[:200]), by_sndfile(sound, container="OGG")
    tagged = b"".join(chunk(*pair) for pair in TAG_CHUNKS.items()) + chunk(b"id3 ", id3(TKEY="Am"))
    files = [
        wav[:36] + tagged + wav[36:],
        wav[:40] + bytes(4) + wav[44:],
        wav[:20] + b"\x4f\x67" + wav[22:36] + chunk(b"data", vorbis),
        b"BW64" + by_sndfile(sound[:200], container="RF64")[4:],
        id3(TIT2="title") + by_sndfile(sound, container="FLAC"),
        vorbis + vorbis,
        *(by_sndfile(sound[:200], container=c, encoding="FLOAT") for c in ("AIFF", "AU", "W64")),
    ]
    for container, codec in (
        ("mp3", "libmp3lame"),
        ("adts", "aac"),
        ("ipod", "aac"),
        ("ogg", "libopus"),
        ("webm", "libopus"),
        ("asf", "wmav2"),
        ("wv", "wavpack"),
        ("caf", "alac"),
        ("aiff", "adpcm_ima_qt"),
    ):
        files.append(by_ffmpeg(sound, 48000, container, codec, metadata=title))
    return files


def mutated(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 5)):
        # Most of what is parsed lies near the start.
        place = int(len(content) * rng.random() ** rng.choice([1, 4]))
        match rng.integers(8):
            case 0:
                del content[place:]
            case 1:
                del content[place : place + rng.integers(1, 9)]
            case 2:
                content[place:place] = content[: rng.integers(200)]
            case 3 | 4:
                content[place : place + 4] = AWKWARD[rng.integers(len(AWKWARD))]
            case _:
                content[place : place + 1] = rng.bytes(1)
    return bytes(content)


def is_readable(path):
    tags = read_tags(path)
    assert len(tags.text.encode()) <= 4 * MOST_TEXT
    try:
        with open_sound(path) as source:
            for start in (0, 1000):
                for block, _ in zip(source.blocks(start), range(20), strict=False):
                    assert (block.dtype, block.shape[1]) == (np.float32, source.channels)
                    assert np.abs(block).max() <= LOUDEST_SAMPLE
    except UnreadableSound:
        return False
    return True


@pytest.mark.parametrize(
    "seeds",
    [range(360), pytest.param(range(360, 20_000), marks=pytest.mark.on_request)],
    ids=["some", "many"],
)
@pytest.mark.filterwarnings("error")
def test_damaged_files(tmp_path, originals, seeds):
    readable = 0
    tracemalloc.start()
    try:
        for seed in seeds:
            content = mutated(originals[seed % len(originals)], np.random.default_rng(seed))
            readable += is_readable(saved(tmp_path, content))
            assert tracemalloc.get_traced_memory()[1] < 100e6, seed
    finally:
        tracemalloc.stop()
    assert 0.2 < readable / len(seeds) < 0.9


@pytest.mark.parametrize("name", TAG_CHUNKS)
def test_damaged_chunks_raise_nothing_even_before_the_safety_net(name):
    rng = np.random.default_rng(list(name))
    for _ in range(400):
        for field, value in CHUNK_READERS[name](mutated(TAG_CHUNKS[name], rng)):
            assert field in ("text", "bpm", "key", "root", "loop", "pitch class", "category")
            assert isinstance(value, str)


@pytest.mark.timeout(60)  # a parser that went back over its input would need hours
@pytest.mark.parametrize(
    "pattern", [b"<a ", b"<a>", b"<ATTR> ", b" ", b"&#1", b"&", b"\0", b"\xff"]
)
def test_a_megabyte_of_repetition_does_not_stall_a_parser(tmp_path, pattern):
    filler = pattern * (2**20 // len(pattern))
    wav = by_sndfile(sweep(0.01))
    for extra in (chunk(b"iXML", b"<ATTR><b>" + filler), chunk(b"LIST", filler), filler):
        assert len(list(embedded_fields(Span(io.BytesIO(wav + extra))))) == 0
    assert not is_readable(saved(tmp_path, filler))
    assert names.read_names(filler[:50_000].decode("latin-1").lower()).roots == ()


def test_an_endless_chain_of_empty_ogg_links_is_refused(tmp_path):
    page = b"OggS\0\2" + bytes(20) + b"\1\1x" + b"gap"
    assert not is_readable(saved(tmp_path, page * 100_000))
