import errno
import io
import sys

import numpy as np
import pytest
import soundfile
from scipy.io import wavfile

from soundbrowser.audio import encode
from soundbrowser.audio.clip import Clip
from soundbrowser.audio.encode import mp3_round_trip, write_wav
from soundbrowser.errors import UserError
from tests.support.sound_files import sweep


@pytest.mark.parametrize("samples", [sweep(0.1)[:, 0] * 5, sweep(0.1, channels=6)])
def test_other_programs_read_the_same_floats(tmp_path, samples):
    write_wav(tmp_path / "out.wav", samples, 48000)
    rate, read = wavfile.read(tmp_path / "out.wav")
    assert rate == 48000
    np.testing.assert_array_equal(read, samples)
    np.testing.assert_array_equal(soundfile.read(tmp_path / "out.wav")[0], samples)
    assert [path.name for path in tmp_path.iterdir()] == ["out.wav"]


@pytest.mark.skipif(sys.platform != "linux", reason="Wine makes no files with holes")
def test_past_four_gigabytes_the_header_is_rf64(tmp_path):
    with (tmp_path / "long.wav").open("wb") as file:
        file.write(encode._header(96000, 2, 600_000_000))
        file.truncate(file.tell() + 8 * 600_000_000)
    facts = soundfile.info(io.FileIO(tmp_path / "long.wav"))
    assert (facts.format, facts.frames) == ("RF64", 600_000_000)


def test_a_failed_write_names_its_cause_and_keeps_the_old_file(tmp_path):
    def blocks():
        yield np.zeros(10)
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "out.wav").write_bytes(b"old")
    with pytest.raises(UserError, match=r"out\.wav: no space left"):
        encode._write(tmp_path / "out.wav", blocks(), 8000, 1)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
    with pytest.raises(UserError, match="cannot write"):
        write_wav(tmp_path / "nowhere/out.wav", np.zeros(5), 8000)


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 96000])
@pytest.mark.parametrize("kilobits", [16, 32, 64, 128, 320])
def test_mp3_comes_back_aligned_and_changed(rate, kilobits):
    samples = sweep(0.5, rate, 1)[:, 0]
    result = mp3_round_trip(Clip(samples, rate), kilobits)
    assert (result.rate, len(result.samples)) == (rate, len(samples))
    errors = [np.std(np.roll(result.samples, shift) - samples) for shift in range(-3, 4)]
    assert np.argmin(errors) == 3
    assert 1e-5 < errors[3] < 0.04


@pytest.mark.parametrize("gain", [100, 32768])
def test_a_float_file_far_past_full_scale_is_coded_like_any_other(gain):
    samples = sweep(0.5, 44100, 1)[:, 0]
    result = mp3_round_trip(Clip(gain * samples, 44100), 192)
    assert np.std(result.samples / gain - samples) < 0.04


def test_fewer_bits_lose_more():
    noise = Clip(np.random.default_rng(0).uniform(-0.3, 0.3, 20000).astype(np.float32), 44100)
    errors = [np.std(mp3_round_trip(noise, bits).samples - noise.samples) for bits in (32, 64, 192)]
    assert errors[0] > errors[1] > errors[2]
    assert len(mp3_round_trip(Clip(noise.samples[:1], 96000), 64).samples) == 1
    with pytest.raises(UserError, match="no bit rate of 100"):
        mp3_round_trip(noise, 100)
