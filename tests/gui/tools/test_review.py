import csv
import shutil
import sys

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from soundbrowser.gui.tools.organise.review.review_window import ReviewWindow
from tests.support.folders import small_folder, sound, write
from tests.support.organising import activate, answer, assert_usable_by_keyboard, classes
from tests.support.window import CTRL, PATIENCE_MS, click, click_row, click_sound, press, settle


def opened(qtbot, window, key, name):
    press(window, key)
    review = window.findChild(ReviewWindow)
    activate(qtbot, review)
    settle(qtbot, window)
    return review.pages[name]


def names(table):
    return [table.sounds.sound(row).name for row in range(table.sounds.rowCount())]


def test_suggestions_are_heard_accepted_dismissed_and_undone(open_window, qtbot, tmp_path):
    folder = small_folder(tmp_path / "sounds", each=8)
    for number in range(2, 6):
        write(folder / f"loose_{number}.wav", sound("thump", number, seconds=0.55))
    window = open_window(folder)
    click_sound(window, "hiss_0.wav")
    page = opened(qtbot, window, "Ctrl+Shift+C", "suggestions")
    first, second, *rest = names(page.table)
    click_row(page.table, 0)
    settle(qtbot, window)
    assert window.session.playback.path == str(folder / first)
    assert names(page.examples) == [f"thump_{number}.wav" for number in range(8)]

    press(window, "Return")
    assert window.session.playback.path == str(folder / second)
    press(window, "Del")
    settle(qtbot, window)
    assert (names(page.table), classes(window)["thump"]) == (rest, 9)
    click(page.again)
    settle(qtbot, window)
    assert sorted(names(page.table)) == sorted(rest)

    page.threshold.selectAll()
    QTest.keyClicks(page.threshold, "20")
    assert page.accept_all.text() == "Accept All (2)"
    click(page.accept_all)
    settle(qtbot, window)
    assert (page.body.title.text(), classes(window)["thump"]) == ("All reviewed", 11)
    for _ in range(2):
        press(window, "Ctrl+Z")
    settle(qtbot, window)
    assert (sorted(names(page.table)), classes(window)["thump"]) == (sorted([second, *rest]), 9)

    click_row(page.table, 0)
    press(window, "Ctrl+W")
    activate(qtbot, window)
    press(window, "Ctrl+K")
    settle(qtbot, window)
    assert classes(window)["hiss"] == 7


def test_it_is_worked_by_keyboard_and_keys_act_on_what_is_in_sight(open_window, qtbot, tmp_path):
    folder = small_folder(tmp_path / "sounds", each=8)
    for number in range(2, 6):
        write(folder / f"loose_{number}.wav", sound("thump", number, seconds=0.55))
    window = open_window(folder)
    session = window.session
    click_sound(window, "hiss_0.wav")
    in_main = session.selection.tolist()
    session.stop()
    page = opened(qtbot, window, "Ctrl+Shift+C", "suggestions")
    review, first = page.window(), names(page.table)[0]

    def after(*keys):
        for key in keys:
            press(window, key)
        settle(qtbot, window)
        return session.selection.tolist()

    first_id = page.table.sounds.ids[:1].tolist()
    assert after("Space") == first_id
    assert session.playback.path == str(folder / first)
    after("Del")
    # Ctrl is still down when the sound comes back.
    QTest.keyPress(page.table, Qt.Key.Key_Z, CTRL)
    assert after() == first_id
    QTest.keyRelease(page.table, Qt.Key.Key_Z, CTRL)
    assert after("Tab", "Down") == page.examples.sounds.ids[:1].tolist()
    assert after("Shift+Tab") == first_id
    assert_usable_by_keyboard(review)

    after("Ctrl+PgDown")
    assert review.page.body.title.text() == "Nothing looks mislabelled"
    assert review.focusWidget().isVisible()
    assert after("Ctrl+PgUp") == first_id
    assert page.table.hasFocus()

    session.playback.player.loop = True
    session.stop()
    after("Space")
    assert session.playback.playing
    after("Esc")
    assert (session.playback.playing, review.isVisible()) == (False, True)
    after("Esc")
    assert not review.isVisible()
    activate(qtbot, window)
    assert session.selection.tolist() == in_main


def test_an_empty_page_says_what_to_do_and_claims_nothing_unseen(open_window, qtbot, tmp_path):
    window = open_window()
    page = opened(qtbot, window, "Ctrl+D", "duplicates")
    assert "Add Folder" in page.body.advice.text()
    for name in ("a.wav", "b.wav"):
        write(tmp_path / "sounds" / name, sound("tone"))
    window.session.indexing.add([str(tmp_path / "sounds")])
    settle(qtbot, window)
    assert "Look Again" in page.body.advice.text()
    press(window, "F5")
    settle(qtbot, window)
    assert names(page.table) == ["a.wav", "b.wav"]
    assert page.table.hasFocus()


def test_a_mislabelled_sound_is_put_right_and_duplicates_are_listed(open_window, qtbot, tmp_path):
    folder = small_folder(tmp_path / "sounds", each=8)
    write(folder / "tone/stray.wav", sound("hiss", 9))
    copy = shutil.copy(folder / "hiss/hiss_1.wav", folder / "hiss/copy.wav")
    window = open_window(folder)
    page = opened(qtbot, window, "Ctrl+Shift+D", "mislabelled")
    assert names(page.table) == ["stray.wav"]
    click_row(page.table, 0)
    click(page.accept)
    settle(qtbot, window)
    assert classes(window) == {"hiss": 10, "thump": 8, "tone": 8}

    page = opened(qtbot, window, "Ctrl+D", "duplicates")
    assert_usable_by_keyboard(page.window())
    peak = page.table.sounds.text(names(page.table).index("copy.wav"), "peak")
    loudest = 20 * np.log10(abs(sound("hiss", 1)).max())
    assert float(peak.replace("−", "-").split()[0]) == pytest.approx(loudest, abs=0.1)
    click(page.export)
    answer(qtbot, window, tmp_path / "d.csv")
    with (tmp_path / "d.csv").open(newline="") as file:
        identical = {row["path"] for row in csv.DictReader(file) if row["kind"] == "identical"}
    assert identical == {str(copy), str(folder / "hiss/hiss_1.wav")}
    copy.unlink()
    if sys.platform == "win32":  # Wine does not watch the subfolders that were there at the start
        window.session.indexing.rescan()
    qtbot.waitUntil(lambda: "hiss_1.wav" not in names(page.table), timeout=PATIENCE_MS)
