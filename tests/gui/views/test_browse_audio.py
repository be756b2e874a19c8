"""The window with a real audio stack. Each runs in a process of its own, as ALSA needs."""

import textwrap

import numpy as np
import soundfile
import soxr

from tests.support.alsa import FileCard, find, needs_alsa, run_python
from tests.support.folders import RATE, small_folder, sound, write

pytestmark = needs_alsa

_WINDOW = """
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from soundbrowser.gui import application
from tests.support.window import *

app = QApplication([])
application.prepare(app)
window = application.open_window(None, sys.argv[1:])
session = window.session

def wait(condition):
    wait_until(lambda: (app.processEvents(), condition())[1], 120)

wait(lambda: session.index_loader.index and not session.busy)
"""


def script(body):
    return _WINDOW + textwrap.dedent(body) + "\nwindow.close()"


def test_a_click_sends_the_file_itself_to_the_device(tmp_path):
    folder = small_folder(tmp_path / "sounds", each=1)
    stereo = np.random.default_rng(0).uniform(-0.5, 0.5, (30000, 2))
    expected, _ = soundfile.read(write(folder / "stereo.wav", stereo, 44100), dtype="float32")
    card = FileCard(tmp_path)
    reported = card.run(
        script("""
        click_sound(window, "stereo.wav")
        playhead, places = window.view("browse").detail.timeline.waveform.playhead, set()
        wait(lambda: not session.playback.playing)
        press(window, "L")  # on a busy machine, one pass can end before the picture is there
        press(window, "Space")
        wait(lambda: places.add(playhead.value()) or max(places) > 0)
        report(furthest=max(places), problem=window.transport.silence.text())
        """),
        folder,
    )
    heard = card.heard()
    start = find(heard[:, 0], expected[:, 0])
    # Only the two ends are ramped.
    np.testing.assert_allclose(
        heard[start:][500 : len(expected) - 500], expected[500:-500], atol=1e-4
    )
    assert reported["furthest"] > 0
    assert not reported["problem"]


def test_loop_pause_and_stop_by_their_keys(tmp_path):
    card = FileCard(tmp_path)
    reported = card.run(
        script("""
        click_sound(window, "tone_0.wav")
        press(window, "L")
        press(window, "Esc")
        press(window, "Space")
        until = time.monotonic() + 1.7
        wait(lambda: time.monotonic() > until)
        report(looping=session.playback.playing)
        press(window, "Space")
        report(paused=not session.playback.playing)
        click(window.transport.stop)
        report(cursor=session.cursor)
        """),
        small_folder(tmp_path / "sounds", each=1),
    )
    assert reported == {"looping": True, "paused": True, "cursor": 0}
    assert np.count_nonzero(card.heard()[:, 0]) > 0.6 * card.rate


def test_an_imitation_from_the_microphone_is_a_query(tmp_path):
    voice = soxr.resample(sound("tone", 1, seconds=20), RATE, 44100)
    card = FileCard(tmp_path, microphone=np.c_[voice, voice])
    reported = card.run(
        script("""
        record = window.view("browse").matches.record
        click(record)
        wait(lambda: "Recording" in window.transport.message.text() or not record.isChecked())
        if record.isChecked():
            click(record)
        wait(lambda: session.query_runner.result)
        report(label=session.query_runner.result.label)
        """),
        small_folder(tmp_path / "sounds"),
    )
    assert reported == {"label": "tone"}


def test_the_output_device_is_chosen_in_the_window(tmp_path):
    card = FileCard(tmp_path, names=("default", "phones"))
    card.run(
        script("""
        from soundbrowser.gui.shell.menus.devices_dialog import DevicesDialog
        press(window, "Ctrl+,")
        wait(lambda: window.findChild(DevicesDialog))
        dialog = window.findChild(DevicesDialog)
        QTest.keyClicks(dialog.boxes["output"], "phones")
        QTest.keyClick(dialog, Qt.Key.Key_Return)
        wait(lambda: session.playback.player.device == "phones")
        click_sound(window, "tone_0.wav")
        wait(lambda: not session.playback.playing)
        """),
        small_folder(tmp_path / "sounds", each=1),
    )
    assert np.abs(card.heard("phones")).max() > 0.2


def test_without_portaudio_the_rest_works_and_the_window_says_why(tmp_path):
    absent = "import ctypes.util as u; find = u.find_library\n"
    absent += "u.find_library = lambda name: None if 'portaudio' in name else find(name)\n"
    reported = run_python(
        absent
        + script("""
        click_sound(window, "tone_0.wav")
        wait(lambda: session.query_runner.result and window.transport.silence.isVisible())
        report(label=session.query_runner.result.label, why=window.transport.silence.text())
        """),
        small_folder(tmp_path / "sounds"),
        environment=FileCard(tmp_path).environment,
    )
    assert reported["label"] == "tone"
    assert "PortAudio" in reported["why"]
