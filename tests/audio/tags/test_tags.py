import struct

import pytest

from soundbrowser.audio.tags.file_tags import MOST_TEXT, Tags, read_tags
from tests.support.sound_files import by_ffmpeg, by_sndfile, chunk, id3, saved, sweep

SOUND = sweep(0.1, 48000)
WAV = by_sndfile(SOUND)


def acid(flags, note, tempo):
    return chunk(b"acid", struct.pack("<IHHfIHHf", flags, note, 0, 0, 8, 4, 4, tempo))


def sampler(note):
    return chunk(b"smpl", struct.pack("<9I", 0, 0, 0, note, 0, 0, 0, 0, 0))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("wavinfo/A101_3.WAV", ["MKH516 A", "Boom", "BMH"]),
        ("wavinfo/new_camera bumb 1.wav", ["microphone, bump", "© 2010"]),
        ("wavinfo/wavinfo Test Project - Audio - 5.1.wav", ["Nuendo output", "LFE"]),
        ("tinytag/ogg_with_image.ogg", ["Sample Title"]),
        ("tinytag/with_padded_id3_header.flac", ["artist", "comment"]),
        ("toisto-aiff/ffmpeg-id3-cover-art.aiff", ["My Cover Art"]),
    ],
)
def test_real_files_give_their_words_without_the_machinery(shared_data, name, words):
    text = read_tags(str(shared_data / "formats" / name)).text
    assert [word for word in words if word not in text] == []
    assert [word for word in ("<", "sSCENE", "24000/1001", "AudioSample") if word in text] == []


@pytest.mark.parametrize(
    ("container", "codec"),
    [
        ("wav", "pcm_s16le"),
        ("aiff", "pcm_s16be"),
        ("caf", "pcm_s16be"),
        ("flac", "flac"),
        ("ogg", "libopus"),
        ("webm", "libopus"),
        ("mp3", "libmp3lame"),
        ("ipod", "aac"),
        ("asf", "wmav2"),
        ("wv", "wavpack"),
    ],
)
def test_a_title_is_found_in_every_container(tmp_path, container, codec):
    content = by_ffmpeg(SOUND, 48000, container, codec, metadata={"title": "Tür <b>雨"})
    assert read_tags(saved(tmp_path, content, "misnamed.txt")).text == "Tür <b>雨"


def test_a_title_that_is_not_utf_8_is_still_text(tmp_path):
    content = by_ffmpeg(SOUND, 48000, "wv", "wavpack", metadata={"title": "Door XX slam"})
    path = saved(tmp_path, content.replace(b"Door XX", b"Door \xe9\xff"), "door.wv")
    assert read_tags(path).text == "Door \ufffd\ufffd slam"


def test_tempo_and_key_in_tags_beat_the_name(tmp_path):
    tag = id3(TBPM="128", TKEY="F#m")
    flac = by_ffmpeg(SOUND, 48000, "flac", "flac", metadata={"BPM": "128", "KEY": "f# minor"})
    mp3 = by_sndfile(SOUND, container="MP3")
    for content in (tag + mp3, tag + WAV, WAV + chunk(b"id3 ", tag), flac):
        tags = read_tags(saved(tmp_path, content, "loop 90bpm Cmaj.wav"))
        assert (tags.tempo, tags.key) == (128, "F#m")


@pytest.mark.parametrize(
    ("extra", "name", "expected"),
    [
        (acid(2, 57, 93.5), "a", Tags(tempo=93.5, key="A", loop=True)),
        (acid(1, 57, 120), "a", Tags(loop=False)),
        (acid(0, 0, float("nan")), "a", Tags(loop=True)),
        (sampler(42), "piano C5", Tags(root="F#2")),
        (sampler(60), "piano G5", Tags(root="G5")),
        (sampler(60), "piano", Tags(root="C4")),
        (chunk(b"inst", bytes([69, 0, 0, 0, 127, 1, 127])), "a", Tags(root="A4")),
        (chunk(b"bext", b"caf\xe9 door".ljust(602, b"\0")), "a", Tags("café door")),
        (chunk(b"iXML", b"<A><NOTE>rain &amp; R&B</NOTE><X"), "a", Tags("rain & R&B")),
        (chunk(b"LIST", b"adtl" + chunk(b"labl", b"\1\0\0\0owl\0")), "a", Tags("owl")),
        (chunk(b"junk", b"odd")[:-1] + sampler(42), "a", Tags(root="F#2")),
    ],
    ids=range(11),
)
def test_wav_chunks(tmp_path, extra, name, expected):
    assert read_tags(saved(tmp_path, WAV + extra, f"{name}.wav")) == expected


@pytest.mark.parametrize(
    ("name", "tempo", "key", "root"),
    [
        ("Bass_128bpm_F#m", 128, "F#m", None),
        ("pad Eb minor 87.5 BPM", 87.5, "Ebm", None),
        ("BPM140-gmaj", 140, "G", None),
        ("drum_loop_174", 174, None, None),
        ("Keys_92_Am_dry", 92, "Am", None),
        ("lead_120bpm_F", 120, "F", None),
        ("Violin_Bb3_forte", None, None, "Bb3"),
        ("flute_Cs5_1", None, None, "C#5"),
        ("I Am Legend", None, None, None),
        ("1-100032-A-0", None, None, None),
        ("Kick 120", None, None, None),
        ("A101_3", None, None, None),
        ("admin 9999bpm", None, None, None),
    ],
)
def test_names(name, tempo, key, root):
    assert read_tags(f"no such folder/{name}.wav") == Tags("", tempo, key, root)


def test_huge_text_is_cut_and_a_broken_tag_spares_the_others(tmp_path):
    info = chunk(b"LIST", b"INFO" + chunk(b"ICMT", b"word " * 500_000))
    tags = read_tags(saved(tmp_path, WAV + info + sampler(42) + chunk(b"id3 ", b"ID3\4\0\0\x7f")))
    assert MOST_TEXT - 5 < len(tags.text) <= MOST_TEXT
    assert tags.root == "F#2"
