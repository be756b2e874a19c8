import csv
import os
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.tools.organise.folder_watch import FolderWatch
from tests.support.folders import small_folder, sound, write
from tests.support.organising import (
    answer,
    assert_usable_by_keyboard,
    back_in,
    choose_for_place,
    choose_in_menu,
    classes,
    dialog,
    type_text,
)
from tests.support.window import (
    CTRL,
    PATIENCE_MS,
    click,
    click_place,
    click_sound,
    press,
    row_named,
    settle,
)

AT_FIRST = {"hiss": 4, "thump": 4, "tone": 4}


def test_classes_and_favourites_are_set_undone_and_redone(window, qtbot):
    table, catalogue = window.view("browse").table, window.session.catalogue

    def after(*keys):
        for key in keys:
            press(window, key)
        settle(qtbot, window)
        return classes(window), catalogue.summary.favourites

    click_sound(window, "hiss_0.wav")
    click_sound(window, "hiss_2.wav", CTRL)
    press(window, "C")
    answer(qtbot, window, "TO", Qt.Key.Key_Tab)
    assert classes(window) == {"hiss": 2, "thump": 4, "tone": 6}
    assert window.session.actions["undo"].text() == "Undo Set Class"
    assert after("F", "Ctrl+K") == ({"hiss": 2, "thump": 4, "tone": 4}, 2)
    assert after("Ctrl+U") == (AT_FIRST, 2)
    assert after("F", *["Ctrl+Z"] * 5) == (AT_FIRST, 0)
    assert not window.session.actions["undo"].isEnabled()
    assert after("Ctrl+Shift+Z", "Ctrl+Y") == ({"hiss": 2, "thump": 4, "tone": 6}, 2)

    star = table.visualRect(table.sounds.index(row_named(table, "thump_1.wav"), 0)).center()
    click(table.viewport(), star)
    assert after()[1] == 3
    choose_in_menu(table, star, "Set Class…")
    answer(qtbot, window, "<b>R&B")
    assert classes(window)["<b>R&B"] == 1
    assert not window.session.actions["redo"].isEnabled()


def test_classes_are_renamed_and_merged_and_the_table_follows(window, qtbot):
    choose_for_place(window, "hiss", "Rename…")
    answer(qtbot, window, "Hiss")
    click_place(window, "tone")
    press(window, "F2")
    answer(qtbot, window, "hiss")
    assert classes(window) == {"Hiss": 8, "thump": 4}
    assert len(window.session.catalogue.ids) == 8

    choose_for_place(window, "thump", "Merge With…")
    merging = dialog(qtbot)
    assert not merging.ok.isEnabled()
    other = merging.classes.visualItemRect(merging.classes.topLevelItem(1))
    click(merging.classes.viewport(), other.center())
    assert (merging.name, merging.outcome.text()) == ("Hiss", "2 classes become one, of 12 sounds.")
    click(merging.ok)
    back_in(qtbot, window)
    assert classes(window) == {"Hiss": 12}
    for _ in range(3):
        press(window, "Ctrl+Z")
    settle(qtbot, window)
    assert classes(window) == AT_FIRST


def test_tab_in_a_name_that_was_not_typed_moves_on_and_merges_nothing(window, qtbot):
    click_sound(window, "tone_0.wav")
    press(window, "F2")
    renaming = dialog(qtbot)
    press(window, "Tab")
    assert (renaming.name, renaming.ok.text()) == ("tone", "Rename")
    assert_usable_by_keyboard(renaming)
    press(window, "Esc")
    back_in(qtbot, window)
    assert classes(window) == AT_FIRST
    assert window.view("browse").table.hasFocus()


@pytest.mark.skipif(sys.platform == "win32", reason="Wine, like Windows, forbids such names")
def test_classes_with_odd_names_are_merged_by_keyboard(open_window, qtbot, tmp_path):
    folder = small_folder(tmp_path / "sounds", each=2)
    write(folder / "two\nlines/a.wav", sound("hiss", 5))
    write(folder / "<b>R&B/b.wav", sound("hiss", 6))
    window = open_window(folder)
    click_sound(window, "tone_0.wav")
    press(window, "F2")
    answer(qtbot, window, "two", Qt.Key.Key_Tab)
    assert classes(window) == {"<b>R&B": 1, "hiss": 2, "thump": 2, "two lines": 3}

    press(window, "Ctrl+Shift+M")
    merging = dialog(qtbot)
    for words in ("r&b", "nothing"):
        type_text(words)
        press(window, "Return")
    assert merging.outcome.text() == "2 classes become one, of 4 sounds."
    assert merging.isVisible()
    press(window, "Ctrl+A")
    type_text("th")
    for key in ("Down", "Space"):
        press(window, key)
    assert_usable_by_keyboard(merging)
    click(merging.ok)
    back_in(qtbot, window)
    assert classes(window) == {"hiss": 2, "two lines": 6}


def test_a_search_is_saved_applied_renamed_and_deleted(window, qtbot):
    catalogue = window.session.catalogue
    QTest.keyClicks(window.top_bar.search, "_1")
    press(window, "Ctrl+Shift+S")
    answer(qtbot, window, "Ones")
    press(window, "Ctrl+Shift+F")
    choose_for_place(window, "Ones", "Rename…")
    answer(qtbot, window, "Seconds")
    click_place(window, "Seconds")
    settle(qtbot, window)
    assert len(catalogue.ids) == 3
    press(window, "Ctrl+Shift+S")
    answer(qtbot, window, "Other")
    press(window, "Shift+F2")
    renaming = dialog(qtbot)
    assert_usable_by_keyboard(renaming)
    renaming.field.setFocus()
    renaming.field.selectAll()
    type_text("Other")
    assert not renaming.ok.isEnabled()
    press(window, "Esc")
    back_in(qtbot, window)
    press(window, "Ctrl+Del")
    settle(qtbot, window)
    assert list(catalogue.summary.saved_searches) == ["Other"]
    choose_for_place(window, "Other", "Delete")
    settle(qtbot, window)
    assert catalogue.summary.saved_searches == {}


def test_labels_are_exported_and_imported_after_a_report(window, qtbot, tmp_path):
    press(window, "Ctrl+E")
    answer(qtbot, window, tmp_path / "labels.csv")
    text = (tmp_path / "labels.csv").read_text().replace(",tone\n", ",Beep\n")
    (tmp_path / "labels.csv").write_text(f"{text}<b>gone.wav,x\n")
    press(window, "Ctrl+I")
    answer(qtbot, window, tmp_path / "labels.csv")
    report = dialog(qtbot)
    assert [report.rows.topLevelItem(0).text(place) for place in (0, 1)] == ["14", "<b>gone.wav"]
    assert classes(window) == AT_FIRST
    assert_usable_by_keyboard(report)
    click(report.ok)
    back_in(qtbot, window)
    assert classes(window) == {"Beep": 4, "hiss": 4, "thump": 4}
    press(window, "Ctrl+Z")
    settle(qtbot, window)
    assert classes(window) == AT_FIRST


def export_matches(window, place):
    """Through the submenu that the key opens."""
    press(window, "Ctrl+Shift+E")
    for key in [*[Qt.Key.Key_Down] * place, Qt.Key.Key_Return]:
        QTest.keyClick(QApplication.activePopupWidget(), key)


def test_sounds_are_handed_to_other_programs(window, qtbot, tmp_path):
    click_sound(window, "tone_0.wav")
    press(window, "Ctrl+C")
    settle(qtbot, window)
    assert QGuiApplication.clipboard().text() == str(tmp_path / "sounds/tone/tone_0.wav")
    ranked = [match.sound.path for match in window.session.query_runner.result.matches]
    export_matches(window, 0)
    answer(qtbot, window, tmp_path / "m.csv")
    with (tmp_path / "m.csv").open(newline="") as file:
        assert [row["path"] for row in csv.DictReader(file)] == ranked
    export_matches(window, 1)
    answer(qtbot, window, tmp_path / "m")
    assert (tmp_path / "m.m3u8").read_text().splitlines()[2::2] == ranked


@pytest.mark.skipif(sys.platform != "linux", reason="Wine has no D-Bus, and forbids such names")
def test_a_file_is_selected_in_the_file_manager_or_its_folder_opened(
    open_window, qtbot, tmp_path, monkeypatch
):
    from tests.support.file_manager import desktop, private_bus

    path = write(tmp_path / "sounds" / os.fsdecode(b"caf\xe9 100%.wav"), sound("tone"))
    url = f"{path.parent.as_uri()}/caf%E9%20100%25.wav"
    window = open_window(path.parent)
    press(window, "Down")
    press(window, "Ctrl+C")
    settle(qtbot, window)
    assert QGuiApplication.clipboard().text() == url

    def shown(manager, times):
        press(window, "Ctrl+Shift+R")
        qtbot.waitUntil(lambda: len(manager.opened + manager.selected) == times)
        qtbot.wait(50)
        return manager.opened, manager.selected

    with desktop(monkeypatch) as manager:
        assert shown(manager, 1) == ([str(path.parent)], [])
        with private_bus(monkeypatch, tmp_path) as bus:
            assert shown(manager, 2) == ([str(path.parent)] * 2, [])
            manager.join(bus)
            assert shown(manager, 3) == ([str(path.parent)] * 2, [url])


def test_changes_on_disk_are_noticed_and_problems_dealt_with(window, qtbot, tmp_path):
    folder, catalogue = tmp_path / "sounds", window.session.catalogue
    qtbot.waitUntil(lambda: window.findChild(FolderWatch).watcher.ready)
    write(folder / "tone/new.wav", sound("tone", 9))
    (folder / "hiss/hiss_0.wav").unlink()
    (folder / "broken.wav").write_text("not a sound")
    qtbot.waitUntil(lambda: catalogue.summary.problems == 2, timeout=PATIENCE_MS)
    settle(qtbot, window)
    assert (classes(window)["tone"], catalogue.summary.searchable) == (5, 12)

    for button, sounds in [("Cancel", 14), ("Forget", 13)]:
        choose_for_place(window, "Problems", "Forget Missing Sounds…")
        click(next(each for each in dialog(qtbot).buttons() if button in each.text()))
        back_in(qtbot, window)
        assert catalogue.summary.sounds == sounds

    # As after a passing fault: the file is sound, and the library holds it to be unreadable.
    window.session.library.database.execute(
        "UPDATE sounds SET status = 'failed', reason = 'Busy.' WHERE directory = 'thump'"
    )
    press(window, "Shift+F5")
    settle(qtbot, window)
    assert (catalogue.summary.problems, catalogue.summary.searchable) == (1, 12)
