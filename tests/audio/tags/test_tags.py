import struct

import pytest

from soundbrowser.audio.tags.apple_loops import CAF_UUID
from soundbrowser.audio.tags.file_tags import MOST_TEXT, Tags, embedded_tags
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
    text = embedded_tags(str(shared_data / "formats" / name)).text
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
    assert embedded_tags(saved(tmp_path, content, "misnamed.txt")).text == "Tür <b>雨"


def test_a_title_that_is_not_utf_8_is_still_text(tmp_path):
    content = by_ffmpeg(SOUND, 48000, "wv", "wavpack", metadata={"title": "Door XX slam"})
    path = saved(tmp_path, content.replace(b"Door XX", b"Door \xe9\xff"), "door.wv")
    assert embedded_tags(path).text == "Door \ufffd\ufffd slam"


def test_tempo_and_key_in_tags_beat_the_name(tmp_path):
    tag = id3(TBPM="128", TKEY="F#m")
    flac = by_ffmpeg(SOUND, 48000, "flac", "flac", metadata={"BPM": "128", "KEY": "f# minor"})
    mp3 = by_sndfile(SOUND, container="MP3")
    for content in (tag + mp3, tag + WAV, WAV + chunk(b"id3 ", tag), flac):
        tags = embedded_tags(saved(tmp_path, content, "loop 90bpm Cmaj.wav"))
        assert (tags.tempo, tags.key) == (128, "F#m")


@pytest.mark.parametrize(
    ("extra", "name", "expected"),
    [
        (acid(2, 57, 93.5), "a", Tags(tempo=93.5, key="A", loop=True)),
        (acid(1, 57, 120), "a", Tags(loop=False)),
        (acid(0, 0, float("nan")), "a", Tags(loop=True)),
        (sampler(42), "piano C5", Tags(root="F#2")),
        (sampler(60), "piano", Tags(root="C4")),
        (chunk(b"inst", bytes([69, 0, 0, 0, 127, 1, 127])), "a", Tags(root="A4")),
        (chunk(b"bext", b"caf\xe9 door".ljust(602, b"\0")), "a", Tags("café door")),
        (chunk(b"iXML", b"<A><NOTE>rain &amp; R&B</NOTE><X"), "a", Tags("rain & R&B")),
        (chunk(b"LIST", b"adtl" + chunk(b"labl", b"\1\0\0\0owl\0")), "a", Tags("owl")),
        (chunk(b"junk", b"odd")[:-1] + sampler(42), "a", Tags(root="F#2")),
    ],
    ids=range(10),
)
def test_wav_chunks(tmp_path, extra, name, expected):
    assert embedded_tags(saved(tmp_path, WAV + extra, f"{name}.wav")) == expected


def padded(*words):
    return b"".join(word.ljust(50, b"\0") for word in words)


@pytest.mark.parametrize(
    ("beats", "scale", "expected"),
    [
        (4, 1, (True, 120, "Am")),
        (3, 2, (True, 90, "A")),
        (4, 3, (True, 120, None)),
        (0, 2, (False, None, "A")),
    ],
)
def test_apple_loops_in_aiff_and_caf(tmp_path, beats, scale, expected):
    sound = sweep(2, 48000)
    aiff = by_sndfile(sound, 48000, container="AIFF")
    aiff += chunk(b"basc", struct.pack(">II5H66x", 1, beats, 57, scale, 4, 4, 1), ">")
    words = padded(b"Keyboards", b"Clavinet", b"Funk", b"") + bytes(16) + b"\0\1" + padded(b"Dry")
    aiff += chunk(b"cate", b"\0\0\0\1" + words, ">")
    pairs = (
        f"beat count|{beats}|key signature|A|key type|{('minor', 'major', 'neither')[scale - 1]}"
    )
    pairs += "|category|Keyboards|subcategory|Clavinet|genre|Funk|descriptors|Dry|"
    body = CAF_UUID + b"\0\0\0\7" + pairs.replace("|", "\0").encode()
    caf = by_sndfile(sound, 48000, container="CAF") + b"uuid" + struct.pack(">q", len(body)) + body
    for content in (aiff, caf):
        tags = embedded_tags(saved(tmp_path, content))
        assert (tags.loop, tags.tempo, tags.key) == expected
        assert tags.text.split() == ["Keyboards", "Clavinet", "Funk", "Dry"]
        assert tags.category.split() == ["Keyboards", "Clavinet"]


XMP = b"""<x:xmpmeta><rdf:Description xmpDM:tempo="98" xmpDM:genre="Foley" xmp:CreatorTool="Ed">
<dc:subject><rdf:Bag><rdf:li>rust</rdf:li><rdf:li xml:lang="en">gate</rdf:li></rdf:Bag></dc:subject>
<xmpMM:InstanceID>xmp.iid:1</xmpMM:InstanceID></rdf:Description></x:xmpmeta>"""
AIFF = by_sndfile(SOUND, container="AIFF")
FLAC = by_sndfile(SOUND, container="FLAC")
KEPT = b"riff" + chunk(b"iXML", b"<BWFXML><CATID>DOORWood</CATID></BWFXML>")
MARKERS = b"\0\2" + bytes(6) + b"\4Owls\0" + bytes(6) + b"\x0bTempo: 96.0"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (WAV + chunk(b"_PMX", XMP), Tags("Foley\nrust\ngate", 98)),
        (AIFF + chunk(b"APPL", b"XMP " + XMP, ">"), Tags("Foley\nrust\ngate", 98)),
        (AIFF + chunk(b"MARK", MARKERS, ">"), Tags("Owls", 96)),
        (
            WAV + chunk(b"guan", b"GUANO|Version: 1.0\nTE: 1\nSpecies Auto ID: Myotis"),
            Tags("Myotis"),
        ),
        (
            FLAC[:42] + b"\2" + len(KEPT).to_bytes(3, "big") + KEPT + FLAC[42:],
            Tags("DOORWood", category="DOORWood"),
        ),
        (
            b".snd" + struct.pack(">5I", 32, 8, 3, 8000, 1) + b"foghorn\0" + bytes(8),
            Tags("foghorn"),
        ),
        (WAV + chunk(b"id3 ", id3(TKEY="A#m +50")), Tags(key="A#m")),
        (WAV + acid(3, 57, 120), Tags(root="A3", loop=False, root_has_octave=False)),
    ],
    ids=["xmp", "xmp in aiff", "markers", "guano", "flac", "au", "cents", "acid"],
)
def test_other_tags_and_never_the_name(tmp_path, content, expected):
    assert embedded_tags(saved(tmp_path, content, "loop 140bpm Cm")) == expected


@pytest.mark.parametrize(
    ("encoding", "titles"),
    [
        ("cp932", ["雷の音", "ドア", "足音 01", "雷", "SE_爆発"]),
        ("gbk", ["关门声", "雨", "脚步 01", "FX_爆炸"]),
        ("cp1252", ["Größe", "it’s", "“Door”", "été à Noël", "© 2010", "Ääni", "20°C – ±3"]),
    ],
)
def test_text_in_an_unnamed_encoding(tmp_path, encoding, titles):
    for title in titles:
        raw = title.encode(encoding)
        info = chunk(b"LIST", b"INFO" + chunk(b"INAM", raw + b"\0"))
        assert embedded_tags(saved(tmp_path, WAV + info)).text == title
        if encoding != "cp1252":
            tag = chunk(b"id3 ", id3(TIT2=raw.decode("latin-1")))
            assert embedded_tags(saved(tmp_path, WAV + tag)).text == title


def test_huge_text_is_cut_and_a_broken_tag_spares_the_others(tmp_path):
    info = chunk(b"LIST", b"INFO" + chunk(b"ICMT", b"word " * 500_000))
    tags = embedded_tags(
        saved(tmp_path, WAV + info + sampler(42) + chunk(b"id3 ", b"ID3\4\0\0\x7f"))
    )
    assert MOST_TEXT - 5 < len(tags.text) <= MOST_TEXT
    assert tags.root == "F#2"
