"""Hearing and dragging sounds in the project's tempo and key."""

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.kit.widgets.dragging import file_data, local_paths
from tests.gui.views.test_browse_audio import script
from tests.support.alsa import FileCard, needs_alsa
from tests.support.folders import write
from tests.support.loops import beat_loop, largest_jolt, pitch, tick_times
from tests.support.organising import type_text
from tests.support.window import LEFT, PLAIN, click, click_sound, press, settle


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "sounds"
    write(folder / "Keys 120bpm Am.wav", beat_loop(), 44100)
    write(folder / "Drum Loop 90bpm Am.wav", beat_loop(90, 2), 44100)
    write(folder / "Hit.wav", beat_loop()[:9000], 44100)
    write(folder / "Bat.wav", beat_loop(2000, 1, 45000, 384000)[:, 0], 384000)
    return folder


@needs_alsa
def test_what_is_heard_has_the_asked_tempo_and_key_and_is_what_is_dragged(folder, tmp_path):
    card = FileCard(tmp_path)
    reported = card.run(
        script("""
        from soundbrowser.gui.parts import drag_out

        def activate():  # offscreen, a closed popup leaves no window active
            app.processEvents()
            window.activateWindow()
            wait(lambda: window.isActiveWindow() and app.focusWidget())

        activate()
        bar, player = window.transport.audition, session.playback.player
        press(window, "Ctrl+F")
        QTest.keyClicks(window.top_bar.search, "bpm:118-122 is:loop ")
        activate()
        press(window, "Return")
        wait(lambda: len(session.catalogue.ids) == 1)
        press(window, "Shift+T")
        QTest.keyClicks(app.focusWidget(), "128")
        press(window, "Return")
        press(window, "Shift+K")
        QTest.keyClicks(bar.key.view(), "C mi")
        QTest.keyClick(bar.key.view(), Qt.Key.Key_Return)
        click(window.transport.loop)
        click_row(window.view("browse").table, 0)
        for passed in (lambda: player.position > 1.5, lambda: 0.7 < player.position < 1.5):
            wait(passed)
        click(window.transport.stop)
        dragged, handle = [], window.view("browse").detail.handle
        drag_out.drag_files = lambda _, files, originals: dragged.extend(files)
        QTest.mousePress(handle, LEFT)
        wait(lambda: dragged)
        QTest.mouseRelease(handle, LEFT)
        report(dragged=dragged[0], effect=bar.effect.text())
        click(window.transport.loop)
        activate()
        press(window, "Ctrl+Shift+F")
        wait(lambda: len(session.catalogue.ids) == 4)
        click_sound(window, "Bat.wav")
        wait(lambda: not player.playing)
        click(bar.slow)
        click(window.transport.play)
        wait(lambda: not player.playing)
        """),
        folder,
    )
    assert reported["effect"] == "120 → 128 BPM · Am → Cm (+3 st)"
    dragged, heard = soundfile.read(reported["dragged"])[0], card.heard()
    loop = heard[np.flatnonzero(heard.any(axis=1))[0] :][: round(2.4 * 44100)]
    np.testing.assert_allclose(tick_times(loop[:, 1], 44100), np.arange(6) * 60 / 128, atol=1e-3)
    assert pitch(loop[:, 0], 44100) == pytest.approx(523.25, abs=0.6)
    assert largest_jolt(loop[500:, 0], 523.25, 44100) < 1e-3
    np.testing.assert_allclose(tick_times(dragged[:, 1], 44100), np.arange(4) * 60 / 128, atol=1e-3)
    np.testing.assert_allclose(loop[500 : len(dragged), 0], dragged[500:, 0], atol=0.02)
    bat = heard[: np.flatnonzero(heard[:, 0])[-1], 0][-13000:]
    assert pitch(bat, 44100) == pytest.approx(4500, abs=5)


def test_the_controls_by_mouse_and_keys_and_what_each_sound_is_dragged_as(
    open_window, folder, qtbot, monkeypatch
):
    window, dragged = open_window(folder), []
    bar, table = window.transport.audition, window.view("browse").table
    monkeypatch.setattr(
        "soundbrowser.gui.parts.drag_out.drag_files", lambda _, *lists: dragged.append(lists)
    )

    def drag_row(name):
        click_sound(window, name)
        settle(qtbot, window)
        dragged.clear()
        place = QPoint(130, table.visualRect(table.currentIndex()).center().y())
        QTest.mousePress(table.viewport(), LEFT, PLAIN, place)
        for distance in (30, 60):
            QTest.mouseMove(table.viewport(), place + QPoint(distance, 0))
        qtbot.waitUntil(lambda: bool(dragged))
        QTest.mouseRelease(table.viewport(), LEFT, PLAIN, place)
        return dragged[0][0][0]

    click_sound(window, "Hit.wav")
    click(bar.switch)
    click(bar.tempo)
    type_text("999\r")
    assert "20 to 400" in window.transport.message.text()
    press(window, "Shift+T")
    type_text("99,5")
    press(window, "Up")
    press(window, "Return")
    assert (bar.tempo.text(), QApplication.focusWidget()) == ("100.5", table)
    window.session.auditioning.wish(key="Cm")
    assert drag_row("Hit.wav") == str(folder / "Hit.wav")
    assert not bar.slow.isVisible()

    drums = drag_row("Drum Loop 90bpm Am.wav")
    assert drums.endswith("Drum Loop 100.5bpm Am.wav")
    assert local_paths(file_data(*dragged[0])) == [str(folder / "Drum Loop 90bpm Am.wav")]
    assert drag_row("Drum Loop 90bpm Am.wav") == drums

    click(bar.reverse)
    assert soundfile.read(drag_row("Hit.wav"))[0][::-1] == pytest.approx(
        beat_loop()[:9000], abs=1e-4
    )
    click(bar.higher)
    press(window, "Alt+Up")
    press(window, "Shift+A")
    assert (bar.isVisible(), bar.switch.text()) == (False, "100.5 BPM · Cm · +2 st · reversed")
    window.close()
    assert open_window().transport.audition.switch.text() == "100.5 BPM · Cm"
