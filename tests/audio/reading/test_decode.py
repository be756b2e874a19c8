import csv
import hashlib
import json
import os
import struct
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

from soundbrowser.audio.reading import decode, ogg
from soundbrowser.audio.reading.decode import LOUDEST_SAMPLE, open_sound
from soundbrowser.audio.reading.formats import is_sound_name, looks_like_sound
from soundbrowser.errors import UnreadableSound
from tests.support.sound_files import by_ffmpeg, by_sndfile, chunk, decoded, id3, saved, sweep

posix = pytest.mark.skipif(
    sys.platform != "linux", reason="Wine, like Windows, has no such names or pipes"
)
SOUND = sweep(1)


def test_every_reference_file_has_its_rate_channels_and_length(shared_data):
    with (shared_data / "formats/expected.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) > 50
    for row in rows:
        path = shared_data / "formats" / row["file"]
        assert is_sound_name(path.name), row
        assert looks_like_sound(str(path)), row
        with open_sound(str(path)) as source:
            assert (source.rate, source.channels) == (int(row["rate"]), int(row["channels"])), row
            frames = sum(len(block) for block in source.blocks())
        assert abs(frames - int(row["frames"])) <= (2304 if "lossy" in row["source"] else 0), row


def test_aiff_and_au_give_their_suites_first_and_last_samples(shared_data):
    paths = [
        path for path in (shared_data / "formats").glob("toisto-*/*") if is_sound_name(path.name)
    ]
    assert len(paths) == 19
    for path in paths:
        facts = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
        is_float = facts["codec"].endswith("f")
        scale = 1 if is_float else 2 ** ((facts["sampleSize"] or 16) - 1)
        if not facts["codec"].startswith("pcm"):
            scale = 2**15
        samples = decoded(path).T
        first, last = (np.array(facts[key], float) for key in ("startSamples", "endSamples"))
        for ours, theirs in (
            (samples[:, : first.shape[1]], first),
            (samples[:, -last.shape[1] :], last),
        ):
            theirs = np.nan_to_num(theirs, posinf=0, neginf=0) / scale
            tolerance = facts.get("tolerance", 0) / scale + 2e-6
            np.testing.assert_allclose(ours, theirs, atol=tolerance, err_msg=path.name)


def test_flac_matches_its_own_md5(shared_data):
    paths = list((shared_data / "formats/flac").glob("*.flac"))
    assert len(paths) == 6
    for path in paths:
        header = path.read_bytes()[:42]
        bits = (int.from_bytes(header[20:22]) >> 4 & 31) + 1
        whole = np.round(decoded(path).astype(float) * 2 ** (bits - 1)).astype("<i4")
        packed = whole.reshape(-1, 1).view(np.uint8)[:, : (bits + 7) // 8]
        assert hashlib.md5(packed.tobytes()).digest() == header[26:42], path.name


@pytest.mark.parametrize(
    ("container", "codec", "name", "error"),
    [
        ("flac", "flac", "FLAC 16-bit", 1e-4),
        ("wv", "wavpack", "WavPack", 1e-4),
        ("ipod", "alac", "MP4 ALAC", 1e-4),
        ("ipod", "aac", "MP4 AAC", 0.02),
        ("adts", "aac", "AAC", None),
        ("mp3", "libmp3lame", "MP3", 0.02),
        ("wav", "libmp3lame", "WAV MP3", None),
        ("ogg", "libopus", "Ogg Opus", 0.02),
        ("webm", "libopus", "WebM Opus", 0.02),
        ("asf", "wmav2", "WMA", None),
        ("ac3", "ac3", "AC3", None),
        ("tta", "tta", "TTA", 1e-4),
        ("voc", "pcm_s16le", "VOC 16-bit", 1e-4),
    ],
)
def test_compressed_formats_decode_and_seek(tmp_path, container, codec, name, error):
    sound = sweep(9, 48000, 1)
    path = saved(tmp_path, by_ffmpeg(sound, 48000, container, codec), "misnamed.txt")
    whole = decoded(path)
    assert abs(len(whole) - len(sound)) <= 2304
    if error:  # the other containers do not record the encoder's delay
        assert np.std(whole[: len(sound)] - sound) < error
    with open_sound(path) as source:
        assert source.format == name
        # WebM and WMA stamp their packets in milliseconds.
        slack = 48 if container in ("webm", "asf") else 0
        for start in (380_001, 1000, 300_000, 0):
            part = next(source.blocks(start, size=20_000))[:2000]
            shifts = range(-slack, slack + 1) if start > 1000 else [0]
            errors = [np.std(part - whole[start + shift :][: len(part)]) for shift in shifts]
            assert min(errors) < 1e-3, start
        assert not list(source.blocks(10**7))


@pytest.mark.parametrize(
    ("container", "encoding"),
    [("OGG", "VORBIS"), ("WAV", "PCM_24"), ("WAV", "GSM610"), ("AU", "G721_32"), ("W64", "DOUBLE")],
)
def test_seeking_is_exact(tmp_path, container, encoding):
    sound = sweep(40 if container == "OGG" else 1, 22050, 1)
    sound[::3001] = 0.9  # makes Vorbis change its block size
    path = saved(tmp_path, by_sndfile(sound, 22050, container, encoding))
    whole = decoded(path)
    for start in (1, *np.random.default_rng(0).integers(len(whole), size=12), len(whole) - 5):
        np.testing.assert_allclose(decoded(path, int(start)), whole[start:], atol=1e-6)


def test_eight_planar_channels_keep_their_order(tmp_path):
    sound = sweep(0.2, channels=8)
    path = saved(tmp_path, by_ffmpeg(sound, 44100, "wv", "wavpack"))
    np.testing.assert_allclose(decoded(path), sound, atol=1e-4)


def test_bw64(tmp_path):
    content = b"BW64" + by_sndfile(SOUND, container="RF64", encoding="PCM_24")[4:]
    np.testing.assert_allclose(decoded(saved(tmp_path, content)), SOUND, atol=1e-6)


@pytest.mark.parametrize("size", [0, 0xFFFFFFFF, 0x7FFFFFFF])
def test_wav_whose_writer_never_finished_the_header(tmp_path, size):
    content = bytearray(by_sndfile(SOUND))
    content[40:44] = struct.pack("<I", size)
    np.testing.assert_allclose(decoded(saved(tmp_path, content)), SOUND, atol=1e-4)


@posix
def test_wav_past_four_gigabytes_is_read_beyond_its_wrapped_size(tmp_path):
    content = by_sndfile(SOUND)
    path = saved(tmp_path, content[:44])
    with (tmp_path / "sound").open("r+b") as file:
        file.seek(44 + 2**32)  # a hole, which takes no room
        file.write(content[44:])
    np.testing.assert_allclose(decoded(path, 2**30), SOUND, atol=1e-4)


def test_chunks_after_empty_data_are_not_played_as_sound(tmp_path):
    content = by_sndfile(SOUND[:0]) + chunk(b"LIST", b"INFO" + chunk(b"INAM", b"empty take"))
    with pytest.raises(UnreadableSound, match="holds no sound"):
        decoded(saved(tmp_path, content))


def test_flac_with_no_length(tmp_path):
    content = bytearray(by_sndfile(SOUND, container="FLAC"))
    content[22:42] = bytes(20)
    path = saved(tmp_path, content)
    np.testing.assert_allclose(decoded(path), SOUND, atol=1e-4)
    np.testing.assert_allclose(decoded(path, 30000), SOUND[30000:], atol=1e-4)
    assert not len(decoded(path, 10**6))


@pytest.mark.parametrize("container", ["WAV", "AIFF", "FLAC"])
@pytest.mark.parametrize("padding", [0, 100])
def test_a_leading_id3_tag_is_skipped(tmp_path, container, padding):
    content = id3(TIT2="title") + bytes(padding) + by_sndfile(SOUND, container=container)
    np.testing.assert_allclose(decoded(saved(tmp_path, content)), SOUND, atol=1e-4)


def test_mp3_cut_out_of_a_stream(tmp_path):
    content = by_ffmpeg(SOUND, 44100, "mp3", "libmp3lame")
    assert len(decoded(saved(tmp_path, content[1234:]))) > 0.9 * len(SOUND)


def test_joined_mp3s_of_different_shapes_keep_their_pitch_and_length(tmp_path):
    tone = 0.4 * np.sin(2 * np.pi * 1000 * np.arange(22050, dtype=np.float32)[:, None] / 22050)
    parts = (
        by_ffmpeg(SOUND, 44100, "mp3", "libmp3lame"),
        by_ffmpeg(tone, 22050, "mp3", "libmp3lame"),
    )
    whole = decoded(saved(tmp_path, b"".join(parts)))
    assert whole.shape == (pytest.approx(88200, abs=5000), 2)
    assert np.abs(np.fft.rfft(whole[55000:77050, 1])).argmax() == 500


@pytest.mark.parametrize("searched_at_once", [1 << 22, 4096])
def test_chained_ogg(tmp_path, monkeypatch, searched_at_once):
    monkeypatch.setattr(ogg, "_STEP", searched_at_once)
    vorbis = by_sndfile(SOUND, container="OGG")
    opus = by_ffmpeg(sweep(1, 48000, 1), 48000, "ogg", "libopus")
    one = decoded(saved(tmp_path, vorbis, "one"))
    path = saved(tmp_path, vorbis + vorbis + opus + vorbis)
    whole = decoded(path)
    assert len(whole) == 4 * 44100
    np.testing.assert_array_equal(whole[44100:88200], one)
    np.testing.assert_array_equal(whole[-44100:], one)
    assert np.std(whole[88200:132300, 1] - SOUND[:, 0]) < 0.02
    np.testing.assert_allclose(decoded(path, 50000), whole[50000:], atol=1e-6)
    np.testing.assert_allclose(decoded(path, 140000), whole[140000:], atol=1e-6)


@pytest.mark.parametrize("container", ["WAV", "AIFF", "CAF", "FLAC", "OGG", "MP3"])
def test_a_truncated_file_gives_what_it_holds(tmp_path, container):
    noise = np.random.default_rng(1).uniform(-0.3, 0.3, (100_000, 2))
    content = by_sndfile(noise, container=container)
    whole = decoded(saved(tmp_path, content, "whole"))
    part = decoded(saved(tmp_path, content[: len(content) * 6 // 10]))
    assert 45_000 < len(part) < 62_000
    np.testing.assert_allclose(part[:45_000], whole[:45_000], atol=1e-5)


def test_damage_in_the_middle_of_a_flac_loses_only_that_place(tmp_path):
    sound = sweep(4)
    content = bytearray(by_sndfile(sound, container="FLAC"))
    content[len(content) // 2 : len(content) // 2 + 200] = bytes(200)
    samples = decoded(saved(tmp_path, content))
    assert len(samples) >= len(sound) - 3 * 4096
    np.testing.assert_allclose(samples[-40000:], sound[-40000:], atol=1e-4)


@pytest.mark.parametrize("encoding", ["FLOAT", "DOUBLE"])
def test_impossible_samples_are_mended_and_hot_ones_kept(tmp_path, encoding):
    samples = np.array([0.5, np.nan, np.inf, -np.inf, -1e30, 4.0])
    path = saved(tmp_path, by_sndfile(samples, encoding=encoding))
    assert decoded(path)[:, 0].tolist() == [0.5, 0, 0, 0, -LOUDEST_SAMPLE, 4.0]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "empty"),
        (b"just words\n" * 100, "not a known sound format"),
        (b"#EXTM3U\n#EXTINF:1,\nother.wav\n", "not a known sound format"),
        (np.random.default_rng(0).bytes(50000), "not a known sound format"),
        (b"RIFF\4\0\0\0WAVE", "damaged"),
        (b"fLaC" + bytes(50), "damaged|no sound"),
        (id3(TIT2="only a tag"), "damaged|no sound"),
        (by_sndfile(np.zeros((4, 300))), "300 channels"),
        (by_sndfile(np.zeros(4), rate=5), "5 Hz"),
        (by_sndfile(np.zeros(4), rate=50_000_000), "50000000 Hz"),
    ],
    ids=range(10),
)
def test_an_unreadable_file_says_why(tmp_path, content, reason):
    with pytest.raises(UnreadableSound, match=reason):
        decoded(saved(tmp_path, content, "sound.wav"))


def test_a_sound_past_the_longest_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(decode, "LONGEST_HOURS", 0.5 / 3600)
    with pytest.raises(UnreadableSound, match="longer than"):
        decoded(saved(tmp_path, by_sndfile(SOUND)))


@posix
def test_what_is_not_a_file_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe.wav")
    for name, reason in (("pipe.wav", "ordinary"), (".", "folder"), ("gone.wav", "no such file")):
        assert not looks_like_sound(str(tmp_path / name))
        with pytest.raises(UnreadableSound, match=reason):
            open_sound(str(tmp_path / name))


@posix
@pytest.mark.parametrize("name", ["caf\udce9", "a\nb %d 🥁'\"", "concat:a|b", "take.raw"])
@pytest.mark.parametrize("container", ["WAV", "MP3"])
def test_odd_names(tmp_path, name, container):
    path = saved(tmp_path, by_sndfile(SOUND, container=container), name)
    assert len(decoded(path)) == len(SOUND)


@posix
def test_no_file_stays_open(tmp_path):
    contents = by_sndfile(SOUND), by_sndfile(SOUND, container="MP3"), by_sndfile(SOUND, rate=5)
    paths = [saved(tmp_path, content, str(number)) for number, content in enumerate(contents)]
    before = len(os.listdir("/proc/self/fd"))  # noqa: PTH208
    sources = [open_sound(path) for path in paths[:2]]
    for source in sources:
        next(source.blocks(100))
        source.close()
    with pytest.raises(UnreadableSound):
        open_sound(paths[2])
    assert len(os.listdir("/proc/self/fd")) == before  # noqa: PTH208


def test_names_alone():
    names = ["Kick.WAV", "._Kick.wav", "Kick.wav.asd", "notes.txt", "wav", "take.001", "a.webm"]
    assert [is_sound_name(name) for name in names] == [True, False, False, False, None, None, None]


def test_memory_does_not_grow_with_length(tmp_path):
    path = saved(tmp_path, by_sndfile(np.zeros(8_000_000, np.int16), container="FLAC"))
    tracemalloc.start()
    with open_sound(path) as source:
        frames = sum(len(block) for block in source.blocks())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert frames == 8_000_000
    assert peak < 5e6


def test_common_formats_do_not_pay_for_importing_ffmpeg(tmp_path):
    paths = [saved(tmp_path, by_sndfile(SOUND, container=c), c) for c in ("WAV", "FLAC", "OGG")]
    script = (
        "import sys; from soundbrowser.audio.reading import mono\n"
        "from soundbrowser.audio.tags import file_tags as tags\n"
        "for path in sys.argv[1:]: mono.read_clip(path), tags.read_tags(path)\n"
        "sys.exit('av' in sys.modules or 'scipy' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, *paths], check=True)
