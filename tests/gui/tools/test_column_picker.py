from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.organising import answer, assert_usable_by_keyboard, back_in, classes, dialog
from tests.support.window import PATIENCE_MS, click, press


def test_unclear_columns_are_picked(window, qtbot, tmp_path):
    (tmp_path / "list.csv").write_text("take,mood,sort\nsounds/tone/tone_0,calm,Beep\n")
    press(window, "Ctrl+I")
    answer(qtbot, window, tmp_path / "list.csv")
    picker = dialog(qtbot)
    assert (picker.paths.currentText(), picker.labels.currentText()) == ("take", "mood")
    assert_usable_by_keyboard(picker)
    QTest.keyClick(picker.labels, Qt.Key.Key_Up)
    assert not picker.ok.isEnabled()
    QTest.keyClick(picker.labels, Qt.Key.Key_End)
    click(picker.ok)
    back_in(qtbot, window)
    qtbot.waitUntil(lambda: classes(window).get("Beep") == 1, timeout=PATIENCE_MS)
