"""What reaches a real ALSA device, through PortAudio."""

import os
import shutil

import numpy as np
import pytest
import soxr

from tests.support.alsa import FileCard, find, needs_alsa, run_python
from tests.support.pulse import PulseServer, needs_pulse
from tests.support.sound_files import by_sndfile, saved, sweep

pytestmark = needs_alsa

NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (12000, 2)).astype(np.float32)
PLAY_ALL = """
    player = Player()
    for path in sys.argv[1:]:
        player.play_file(path)
        wait_until(lambda: not player.playing)
    report(problem=player.problem, position=player.position)
    player.close()
"""


def wav(folder, samples, rate=44100, name="sound.wav"):
    return saved(folder, by_sndfile(samples, rate, encoding="FLOAT"), name)


def sounding(heard):
    where = np.flatnonzero(heard.any(axis=1))
    return heard[where[0] : where[-1] + 1]


def test_files_arrive_bit_for_bit_from_their_first_sample(tmp_path):
    card = FileCard(tmp_path)
    mono, hot = NOISE[:512, :1] / 2, NOISE[:3000] * 5
    paths = [wav(tmp_path, x, name=f"{len(x)}.wav") for x in (mono, hot, NOISE)]
    result = card.run(PLAY_ALL, *paths)
    heard = card.heard()
    expected = np.vstack([np.repeat(mono, 2, axis=1), hot.clip(-1, 1), NOISE])
    np.testing.assert_array_equal(heard[heard.any(axis=1)], expected)
    np.testing.assert_array_equal(sounding(heard)[-len(NOISE) :], NOISE)
    assert result == {"problem": None, "position": pytest.approx(len(NOISE) / 44100, abs=1e-3)}


def test_a_file_of_any_rate_and_width_plays(tmp_path):
    card = FileCard(tmp_path, rate=48000)
    card.run(PLAY_ALL, wav(tmp_path, np.repeat(sweep(0.3, 192000, 1), 6, axis=1), 192000))
    expected, heard = sweep(0.3, 48000, 1)[:, 0], card.heard()[:, -1]
    offset = find(heard, expected)
    np.testing.assert_allclose(heard[offset:][500:13000], expected[500:13000], atol=1e-3)


def test_stop_seek_switch_region_and_volume_make_no_click(tmp_path):
    card = FileCard(tmp_path)
    fade = np.minimum(np.arange(20 * 44100) / 2000, 1)
    result = card.run(
        """
        player = Player()
        def listen():
            start = player.position
            wait_until(lambda: player.position > start + 0.03)
        player.play_file(sys.argv[1]); listen()
        player.volume = 0.25; listen(); listen(); listen()
        player.volume = 1.0; listen()
        player.seek(10); report(sought=player.position); listen()
        player.play_file(sys.argv[2], 1.0); listen()
        player.stop(); report(playing=player.playing, stopped=player.position)
        player.play_file(sys.argv[1], 2.0, 2.05)
        wait_until(lambda: not player.playing); report(ended=player.position)
        player.play_file(sys.argv[1], 3.0); listen()
        player.close()
        """,
        wav(tmp_path, 0.8 * fade, name="up.wav"),
        wav(tmp_path, -0.8 * fade, name="down.wav"),
    )
    heard = card.heard()[:, 0]
    for level in (0.8, 0.2, -0.8):
        assert np.isclose(heard, level).sum() > 400
    assert np.abs(np.diff(heard, prepend=0, append=0)).max() < 0.01
    assert result["sought"] == pytest.approx(10, abs=0.2)
    assert not result["playing"]
    assert 1.03 < result["stopped"] < 3
    assert result["ended"] == pytest.approx(2.05, abs=1e-3)


@pytest.mark.parametrize(("frames", "rate"), [(100, 44100), (9000, 44100), (5000, 32000)])
def test_a_loop_has_no_seam_and_ends_with_a_whole_pass(tmp_path, frames, rate):
    card = FileCard(tmp_path)
    result = card.run(
        """
        player = Player()
        player.loop = True
        player.play_file(sys.argv[1])
        positions = []
        wait_until(lambda: player.position > 0)
        wait_until(lambda: positions.append(player.position) or len(positions) > 300)
        report(playing=player.playing, furthest=max(positions))
        player.loop = False
        wait_until(lambda: not player.playing)
        player.close()
        """,
        wav(tmp_path, NOISE[:frames], rate),
    )
    heard = sounding(card.heard())
    passes = len(heard) / 44100 / (frames / rate)
    assert passes > 1.9
    assert passes == pytest.approx(round(passes), abs=0.02)
    expected = np.tile(NOISE[:frames], (round(passes), 1))
    if rate != 44100:
        expected = soxr.resample(expected, rate, 44100)
    np.testing.assert_allclose(heard[:-300], expected[: len(heard) - 300], atol=1e-4)
    assert result["playing"]
    assert 0 < result["furthest"] <= frames / rate


def test_the_loop_can_be_turned_on_late(tmp_path):
    card = FileCard(tmp_path)
    card.run(
        """
        player = Player()
        player.play_file(sys.argv[1])
        wait_until(lambda: player.position > 0.01)
        player.loop = True
        wait_until(lambda: player.position > 0.3)
        wait_until(lambda: 0.02 < player.position < 0.3)
        player.close()
        """,
        wav(tmp_path, np.tile(NOISE, (3, 1))),
    )
    np.testing.assert_array_equal(sounding(card.heard())[:36500], np.tile(NOISE, (4, 1))[:36500])


def test_stems_change_gain_without_losing_their_place(tmp_path):
    card = FileCard(tmp_path)
    stems = np.stack([sweep(1)[:, 0], sweep(1)[:, 1]])
    np.save(tmp_path / "stems.npy", stems)
    card.run(
        """
        player = Player()
        player.play_stems(np.load(sys.argv[1]), 44100, [1, 0])
        wait_until(lambda: player.position > 0.1)
        player.set_gains([0.5, -1])
        wait_until(lambda: not player.playing)
        player.close()
        """,
        tmp_path / "stems.npy",
    )
    heard = card.heard()[:, 0]
    heard = heard[np.flatnonzero(heard)[0] - 1 :][:44100]
    before, after = stems[0], 0.5 * stems[0] - stems[1]
    first = np.flatnonzero(np.abs(heard - before) > 1e-6)[0]
    last = np.flatnonzero(np.abs(heard - after) > 1e-6)[-1]
    assert 4410 < first < last - 400 < first + 50
    assert np.abs(np.diff(heard)).max() <= 1.05 * np.abs(np.diff(after)).max()


def test_a_thousand_quick_presses_leave_one_clean_sound_and_no_threads(tmp_path):
    card = FileCard(tmp_path)
    result = card.run(
        """
        import threading
        player = Player()
        for press in range(1000):
            player.play_file(sys.argv[1], press % 3 / 20)
            time.sleep(press % 4 * 0.0004)
            player.stop()
        player.play_file(sys.argv[2])
        wait_until(lambda: not player.playing)
        report(problem=player.problem)
        player.close()
        wait_until(lambda: {t.name for t in threading.enumerate()} == {"MainThread", "portaudio"})
        """,
        wav(tmp_path, sweep(5), name="long.wav"),
        wav(tmp_path, NOISE),
    )
    assert result["problem"] is None
    np.testing.assert_array_equal(sounding(card.heard())[-len(NOISE) :], NOISE)


def test_a_bad_file_is_named_and_the_next_one_plays(tmp_path):
    card = FileCard(tmp_path)
    bad, good = saved(tmp_path, b"words", "bad.wav"), wav(tmp_path, NOISE)
    assert card.run(PLAY_ALL, bad)["problem"] == "Cannot play bad.wav: not a known sound format."
    assert card.run(PLAY_ALL, bad, good)["problem"] is None
    np.testing.assert_array_equal(sounding(card.heard()), NOISE)


def test_switching_devices_keeps_the_place_and_a_failed_switch_the_device(tmp_path):
    card = FileCard(tmp_path, names=("default", "headphones"))
    result = card.run(
        """
        from soundbrowser.audio.playing.devices import output_names
        report(names=output_names())
        player = Player()
        player.play_file(sys.argv[1])
        wait_until(lambda: player.position > 0.1)
        player.set_device("headphones")
        wait_until(lambda: player.device == "headphones" and player.position > 0.3)
        player.set_device("gone")
        wait_until(lambda: player.problem)
        report(problem=player.problem, device=player.device)
        wait_until(lambda: not player.playing)
        player.close()
        """,
        wav(tmp_path, np.tile(NOISE, (5, 1))),
    )
    assert result == {
        "names": ["default", "headphones"],
        "problem": "The sound device “gone” is not connected.",
        "device": "headphones",
    }
    heard = sounding(card.heard("headphones"))
    assert len(heard) < 5 * len(NOISE) - 0.29 * 44100
    np.testing.assert_array_equal(heard[-5000:], NOISE[-5000:])


def test_a_device_that_appears_later_is_used_by_the_next_play(tmp_path):
    card = FileCard(tmp_path)
    shutil.move(card.configuration, tmp_path / "later.conf")
    card.configuration.write_text("pcm.default { type unplugged }")
    result = card.run(
        """
        import shutil
        player = Player()
        player.play_file(sys.argv[1])
        wait_until(lambda: not player.playing)
        report(before=player.problem)
        shutil.copy(sys.argv[2], sys.argv[3])
        player.play_file(sys.argv[1])
        wait_until(lambda: not player.playing)
        report(after=player.problem)
        """,  # and the process ends with the player still open
        *(wav(tmp_path, NOISE), tmp_path / "later.conf", card.configuration),
    )
    assert result == {"before": "No sound output device was found.", "after": None}
    np.testing.assert_array_equal(sounding(card.heard()), NOISE)


def test_an_idle_device_is_let_go_and_taken_again(tmp_path):
    card = FileCard(tmp_path)
    card.run(
        """
        from soundbrowser.audio.playing import devices, engine
        engine._IDLE_SECONDS = 0.3
        player = Player()
        wait_until(lambda: devices._open_streams)
        wait_until(lambda: not devices._open_streams)
        player.play_file(sys.argv[1])
        wait_until(lambda: not player.playing)
        player.close()
        """,
        wav(tmp_path, NOISE),
    )
    np.testing.assert_array_equal(sounding(card.heard()), NOISE)


def test_without_portaudio_everything_says_why(tmp_path):
    result = run_python(
        """
        import ctypes.util
        ctypes.util.find_library = lambda name: None
        from soundbrowser.audio.playing.devices import output_names
        from soundbrowser.audio.playing.record import Recorder
        from soundbrowser.errors import UserError
        player = Player()
        player.play_file(sys.argv[1]); player.seek(0.1); player.set_device("other")
        wait_until(lambda: not player.playing)
        report(problem=player.problem, names=output_names())
        try:
            Recorder().start()
        except UserError as error:
            report(recording=str(error))
        """,
        wav(tmp_path, NOISE),
        environment=os.environ,
    )
    assert "libportaudio2" in result["problem"]
    assert result["recording"] == result["problem"]
    assert result["names"] == []


def test_recording_gives_what_the_device_delivers(tmp_path):
    card = FileCard(tmp_path, microphone=NOISE)
    result = card.run(
        """
        from soundbrowser.audio.playing.record import Recorder
        recorder = Recorder()
        recorder.start()
        wait_until(lambda: not recorder.recording)  # this device fills the minute at once
        clip = recorder.stop()
        np.save(sys.argv[1], clip.samples[:10000])
        report(rate=clip.rate, seconds=clip.seconds)
        """,
        tmp_path / "recorded.npy",
    )
    assert result == {"rate": 44100, "seconds": pytest.approx(60, abs=0.3)}
    np.testing.assert_allclose(np.load(tmp_path / "recorded.npy"), NOISE[:10000].mean(1), atol=1e-7)


@needs_pulse
@pytest.mark.on_request
def test_a_real_time_device_that_vanishes_and_returns(tmp_path):
    server = PulseServer()
    try:
        result = run_python(
            """
            from soundbrowser.audio.playing.record import Recorder
            from tests.support.pulse import PulseServer
            server = PulseServer(sys.argv[2])
            server.start()
            try:
                player, recorder = Player(), Recorder()
                player.play_file(sys.argv[1])
                wait_until(lambda: player.position > 0.2)
                server.stop()
                wait_until(lambda: not player.playing)
                report(gone=player.problem)
                server.start()
                player.play_file(sys.argv[1])
                wait_until(lambda: player.position > 0.2)
                recorder.start()
                wait_until(lambda: recorder.seconds > 1)
                report(back=player.problem, level=recorder.level)
                server.stop()
                wait_until(lambda: not player.playing and not recorder.recording)
                clip = recorder.stop()
                report(pitch=float(np.abs(np.fft.rfft(clip.samples)).argmax() / clip.seconds))
            finally:
                server.stop()
            """,
            wav(tmp_path, 0.5 * np.sin(2 * np.pi * 440 * np.arange(20 * 44100) / 44100)),
            server.folder,
            environment=server.environment,
        )
    finally:
        shutil.rmtree(server.folder)
    assert result == {
        "gone": "The sound device stopped working or was unplugged.",
        "back": None,
        "level": pytest.approx(0.5, abs=0.02),
        "pitch": pytest.approx(440, abs=15),
    }
