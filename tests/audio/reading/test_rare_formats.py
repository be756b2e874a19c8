import struct
import warnings

import numpy as np
import pytest

from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UnreadableSound
from soundbrowser.features.fused.ultrasound import is_ultrasonic
from tests.support.cli import run
from tests.support.sound_files import by_ffmpeg, by_sndfile, chunk, decoded, saved, sweep

DSD64 = 2_822_400
ID3V1 = b"TAG" + b"Click".ljust(125)


def one_bit(hertz, size=2 * 4096):
    """`size` bytes' worth of a sine at half of full scale, through a first-order modulator."""
    wanted = 0.5 + 0.25 * np.sin(2 * np.pi * hertz * np.arange(8 * size) / DSD64)
    return np.diff(np.floor(np.cumsum(wanted)), prepend=0).astype(np.uint8)


def dsf(*channels, rate=DSD64):
    packed = np.stack([np.packbits(bits, bitorder="little") for bits in channels])
    data = packed.reshape(len(channels), -1, 4096).swapaxes(0, 1).tobytes()
    count = len(channels)
    layout = struct.pack("<Q6IQII", 52, 1, 0, count, count, rate, 1, len(channels[0]), 4096, 0)
    head = b"DSD " + struct.pack("<3Q", 28, 92 + len(data), 0)
    return head + b"fmt " + layout + b"data" + struct.pack("<Q", 12 + len(data)) + data


def dsdiff(*channels):
    def part(name, content):
        return name + struct.pack(">Q", len(content)) + content

    sound = part(b"FS  ", struct.pack(">I", DSD64)) + part(b"CHNL", b"\0\2SLFTSRGT")
    sound += part(b"CMPR", b"DSD \x03raw")
    data = np.stack([np.packbits(bits) for bits in channels]).T.tobytes()
    parts = part(b"FVER", b"\1\5\0\0") + part(b"PROP", b"SND " + sound) + part(b"DSD ", data)
    return part(b"FRM8", b"DSD " + parts)


def aifc(encoding, channels=1, bits=16, data=bytes(1000)):
    layout = struct.pack(">HIH", channels, 500, bits) + b"\x40\x0e\xac\x44" + bytes(6)
    parts = chunk(b"COMM", layout + encoding + b"\0\0", ">") + chunk(b"SSND", bytes(8) + data, ">")
    return chunk(b"FORM", b"AIFC" + parts, ">")


@pytest.mark.parametrize(("write", "name"), [(dsf, "DSF DSD64"), (dsdiff, "DSDIFF DSD64")])
def test_dsd_gives_the_sines_that_went_in(tmp_path, write, name):
    path = saved(tmp_path, write(one_bit(1000), one_bit(3000)))
    with open_sound(path) as source:
        assert (source.rate, source.channels, source.format) == (88_200, 2, name)
    samples = decoded(path)
    assert len(samples) == 8 * 2 * 4096 // 32
    phases = 2 * np.pi * np.arange(200, 1800)[:, None] * [1000, 3000] / 88_200
    for channel, phase in zip(samples[200:1800].T, phases.T, strict=True):
        sines = np.stack([np.sin(phase), np.cos(phase)], axis=1)
        weights = np.linalg.lstsq(sines, channel)[0]
        assert np.hypot(*weights) == pytest.approx(0.5, abs=0.005)
        assert np.std(channel - sines @ weights) < 0.005
    np.testing.assert_array_equal(decoded(path, 700), samples[700:])
    assert not is_ultrasonic(read_clip(path))


def test_dsd512_is_read_too(tmp_path):
    assert len(decoded(saved(tmp_path, dsf(one_bit(100), rate=8 * DSD64)))) == 256


@pytest.mark.parametrize("channels", [1, 2, 3])
def test_pythons_g722_is_read_as_python_reads_it(tmp_path, channels):
    with warnings.catch_warnings(action="ignore"):
        module = pytest.importorskip("aifc", reason="Python 3.13 dropped it")
        path = str(tmp_path / "a.aifc")
        with module.open(path, "wb") as file:
            file.setparams((channels, 2, 44100, 0, b"G722", b"CCITT G.722"))
            file.writeframes((sweep(0.1, channels=channels) * 2**15).astype("i2").tobytes())
        with module.open(path) as file:
            theirs = np.frombuffer(file.readframes(4410), "i2", 4410 * channels).reshape(
                -1, channels
            )
    np.testing.assert_array_equal(decoded(path)[:4410] * 2**15, theirs)
    with open_sound(path) as source:
        assert source.rate == 44100
        late = np.concatenate(list(source.blocks(1001, size=333)))
    np.testing.assert_array_equal(late[:3409] * 2**15, theirs[1001:])


def test_true_g722_is_still_read(tmp_path):
    sound = sweep(0.2, 16000, 1)
    content = aifc(b"G722", data=by_ffmpeg(sound, 16000, "g722", "g722"))
    samples = decoded(saved(tmp_path, content))
    assert np.corrcoef(samples[22:3000, 0], sound[: 3000 - 22, 0])[0, 1] > 0.99


@pytest.mark.parametrize(("container", "encoding"), [("NIST", "PCM_16"), ("SVX", "PCM_S8")])
def test_sphere_and_amiga_files(tmp_path, container, encoding):
    sound = sweep(0.1, 16000, 1)
    path = saved(tmp_path, by_sndfile(sound, 16000, container, encoding))
    np.testing.assert_allclose(decoded(path), sound, atol=0.01)


@pytest.mark.parametrize(
    ("name", "content", "reason"),
    [
        ("loop.wav", b"CAT \0\0\0\4REX2", "REX loop"),
        ("loop.REX", bytes(99), "REX loop"),
        ("C3.ncw", bytes(99), "Kontakt"),
        ("song.m4p", b"\0\0\0\x20ftypM4P ", "copy-protected"),
        ("odd.aif", aifc(b"XYZ1"), "encoding, “xyz1”, is not supported"),
        ("two.aif", aifc(b"G722", 2, 4), "more than one channel"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isascii() else "",
)
def test_what_cannot_be_read_is_named(tmp_path, name, content, reason):
    with pytest.raises(UnreadableSound, match=reason):
        decoded(saved(tmp_path, content, name))


def test_a_scan_lists_them_all(tmp_path):
    click = by_ffmpeg(sweep(0.09, channels=1), 44100, "mp2", "mp2")
    for name, content in {
        "Live Pack Hit.aif": aifc(b"able"),
        "Break 01.rx2": b"CAT \0\0\0\4REX2",
        "Creek.dsf": dsf(one_bit(1000)),
        "short.mp2": click + ID3V1,
        "misnamed.rex": by_sndfile(sweep(0.1)),
    }.items():
        saved(tmp_path, content, name)
    warned = run("index", tmp_path, "--jobs", 1).err
    assert "Hit.aif: Ableton's protected format" in warned
    assert "01.rx2: a REX loop" in warned
    found = {each["path"][-3:]: each for each in run("list", "--json").json}
    assert {name for name in found if found[name]["status"] == "failed"} == {"aif", "rx2"}
    assert {name for name in found if found[name]["status"] == "ok"} == {"dsf", "mp2", "rex"}
    assert (found["mp2"]["rate"], found["mp2"]["frames"]) == (44100, 4 * 1152)
