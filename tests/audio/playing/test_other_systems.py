"""Playback on stand-ins for macOS and Windows."""

import ctypes
import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest

from soundbrowser.audio.playing import devices, system
from soundbrowser.audio.playing.output import Output
from soundbrowser.audio.playing.player import Player
from soundbrowser.audio.playing.record import Recorder
from soundbrowser.errors import UserError
from tests.support.portaudio import MME, RATE, WASAPI, StandIn
from tests.support.sound_files import by_sndfile, saved

LONG_NAME = "Speakers (Focusrite Scarlett 18i20 USB)"


def wait_until(condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives a player, and a function that plays so many seconds of a steady level."""
    players = []

    def started(device=None):
        players.append(player := Player(device))

        def play(seconds, level=0.5):
            samples = np.full((round(seconds * RATE), 2), level)
            player.play_file(saved(tmp_path, by_sndfile(samples, RATE), f"{seconds} {level}.wav"))

        return player, play

    yield started
    for player in players:
        player.close()


@pytest.mark.parametrize("hangs", [False, True])
def test_an_unplugged_device_is_noticed_and_the_next_play_finds_another(monkeypatch, start, hangs):
    mac = StandIn(monkeypatch, {"Interface": 2, "Speakers": 2})
    player, play = start()
    play(5)
    wait_until(lambda: player.position > 0.05)
    if hangs:
        mac.may_close.clear()
    del mac.plugged["Interface"]
    wait_until(lambda: not player.playing)
    assert player.problem == "The sound device stopped working or was unplugged."
    play(0.1)
    wait_until(lambda: not player.playing)
    mac.may_close.set()
    assert np.count_nonzero(mac.heard("Speakers")[:, 0]) == 4800
    assert player.problem is None


def test_new_headphones_are_used_by_the_next_play(monkeypatch, start):
    mac = StandIn(monkeypatch, {"Speakers": 2})
    player, play = start()
    play(5, 0.25)
    wait_until(lambda: player.position > 0.02)
    mac.plugged = {"Headset": 1, "Speakers": 2}
    play(0.1)
    wait_until(lambda: not player.playing)
    assert mac.heard("Speakers").max() == 0.25
    heard = mac.heard("Headset")
    assert (heard.shape[1], np.count_nonzero(heard == 0.5)) == (1, 4800)


def test_a_new_device_is_listed_while_the_player_rests_but_no_sound_is_cut(monkeypatch, start):
    mac = StandIn(monkeypatch, {"Speakers": 2})
    player, play = start()
    play(5)
    wait_until(lambda: player.position > 0.02)
    mac.plugged["Interface"] = 2
    assert devices.output_names() == ["Speakers"]
    player.stop()
    wait_until(lambda: devices.output_names() == ["Speakers", "Interface"])
    play(0.1, 0.25)
    wait_until(lambda: not player.playing)
    assert np.count_nonzero(mac.heard("Speakers")[:, 0] == 0.25) >= 4800


def test_a_new_sound_waits_behind_nothing_but_a_fade(monkeypatch):
    mac = StandIn(monkeypatch, {"Speakers": 2})
    output = Output(None)
    output.write(np.full((RATE, 2), -0.5, np.float32))
    wait_until(lambda: output.heard > 0)
    output.cut()
    output.write(np.full((100, 2), 0.5, np.float32))
    wait_until(lambda: output.underruns)  # more was to come, and did not
    output.close()
    heard = mac.heard("Speakers")[:, 0]
    assert np.count_nonzero(heard < 0) < RATE / 2
    assert np.count_nonzero((heard > -0.5) & (heard < 0)) == pytest.approx(240, abs=2)
    assert output.underruns == 1


@pytest.mark.parametrize("chosen", [None, LONG_NAME, LONG_NAME[:31]])
def test_windows_uses_wasapi_from_any_thread_and_mme_where_that_refuses(monkeypatch, start, chosen):
    windows = StandIn(
        monkeypatch, {LONG_NAME: 8, "Monitor": 2}, (MME, "Windows DirectSound", WASAPI)
    )
    assert devices.output_names() == [LONG_NAME, "Monitor"]
    for refusing in (set(), {WASAPI}):
        windows.refusing_hosts = refusing
        player, play = start(chosen)
        play(0.02)
        wait_until(lambda player=player: not player.playing)
        assert player.problem is None
        player.close()
    assert [(each.host, each.name) for each in windows.streams] == [
        (WASAPI, LONG_NAME),
        (MME, LONG_NAME),
    ]


def test_a_denied_microphone_is_called_silent_and_an_unplugged_one_ends(monkeypatch):
    mac, recorder = StandIn(monkeypatch, {"Microphone": 1}), Recorder()
    recorder.start()
    wait_until(lambda: recorder.seconds)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        with pytest.raises(UserError, match=r"is silent\..*Privacy & Security"):
            recorder.stop()
    mac.microphone = 0.001
    recorder.start()
    wait_until(lambda: recorder.seconds)
    mac.plugged.clear()
    wait_until(lambda: not recorder.recording)
    assert recorder.stop().samples.max() == pytest.approx(0.001)


def test_core_audio_is_asked_for_its_default_output_and_input(monkeypatch):
    def get_property(target, address, qualifier_size, qualifier, size, answer):
        assert (target, address[1:], size[0]) == (1, [0x676C6F62, 0], 4)
        answer[0] = {0x644F7574: 73, 0x64496E20: 41}[address[0]]

    with monkeypatch.context() as patch:
        patch.setattr(
            ctypes, "CDLL", lambda _: SimpleNamespace(AudioObjectGetPropertyData=get_property)
        )
        patch.setattr(sys, "platform", "darwin")
        assert system.default_devices() == (73, 41)


def test_on_windows_a_threads_turn_is_no_shorter_than_the_millisecond_it_can_wait(monkeypatch):
    before = sys.getswitchinterval()
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        system.shorten_thread_turns()
    microseconds = round(sys.getswitchinterval() * 1e6)
    sys.setswitchinterval(before)
    assert microseconds // 1000 == 1  # as Python/condvar.h divides
