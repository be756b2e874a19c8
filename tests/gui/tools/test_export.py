import soundfile
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.organising import assert_usable_by_keyboard, back_in, dialog, type_text
from tests.support.window import click, click_sound, press, settle


def test_twelve_sounds_are_exported_at_48_khz_and_a_region_with_the_same_settings(
    window, qtbot, tmp_path
):
    click_sound(window, "tone_0.wav")
    press(window, "Ctrl+A")
    press(window, "Ctrl+Shift+X")
    asked = dialog(qtbot)
    assert_usable_by_keyboard(asked)
    click(asked.ok)
    assert "Choose a folder" in asked.remark.text()
    type_text(str(tmp_path / "out"))
    QTest.keyClicks(asked.rate, "48")
    QTest.keyClicks(asked.bits, "24")
    click(asked.ok)
    assert asked.progress.isVisible()
    back_in(qtbot, window)
    copies = [soundfile.info(path) for path in (tmp_path / "out").iterdir()]
    assert [(each.samplerate, each.subtype, each.frames) for each in copies] == 12 * [
        (48000, "PCM_24", 24000)
    ]
    assert window.transport.message.text().startswith("Exported 12 sounds")

    window.session.ask(window.session.shown.path, (0.1, 0.3))
    press(window, "Alt+Down")
    press(window, "Ctrl+S")
    QTest.keyClick(dialog(qtbot), Qt.Key.Key_Return)
    back_in(qtbot, window)
    region = soundfile.info(tmp_path / "out" / "tone_0 -1st 0.10-0.30.wav")
    assert (region.samplerate, region.frames) == (48000, round(9600 * 2 ** (1 / 12)))


def test_what_could_not_be_exported_is_listed(window, qtbot, tmp_path):
    click_sound(window, "tone_0.wav")
    press(window, "Ctrl+Shift+X")
    asked = dialog(qtbot)
    (tmp_path / "taken").write_text("")
    type_text(f"{tmp_path / 'taken'}\r")
    settle(qtbot, window)
    assert asked.remark.text().endswith("it is a file.")
    (tmp_path / "taken").unlink()
    (tmp_path / "sounds" / "tone" / "tone_0.wav").write_text("words")
    click(asked.ok)
    qtbot.waitUntil(asked.notes.isVisible, timeout=60_000)
    assert asked.notes.toPlainText().startswith("tone_0.wav was not exported")
