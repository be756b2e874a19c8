import csv
import sys

from PySide6.QtCore import QObject, Qt, QUrl, Slot
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtTest import QTest

from soundbrowser.gui.organise.folder_watch import FolderWatch
from tests.support.folders import sound, write
from tests.support.organising import (
    answer,
    back_in,
    choose_for_place,
    choose_in_menu,
    classes,
    dialog,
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
    choose_for_place(window, "Seconds", "Delete")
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
    click(report.ok)
    back_in(qtbot, window)
    assert classes(window) == {"Beep": 4, "hiss": 4, "thump": 4}
    press(window, "Ctrl+Z")
    settle(qtbot, window)
    assert classes(window) == AT_FIRST


class FileManager(QObject):
    opened = None

    @Slot(QUrl)
    def open(self, url):
        self.opened = url.toLocalFile()


def test_sounds_are_handed_to_other_programs(window, qtbot, tmp_path):
    click_sound(window, "tone_0.wav")
    press(window, "Ctrl+C")
    settle(qtbot, window)
    assert QGuiApplication.clipboard().text() == str(tmp_path / "sounds/tone/tone_0.wav")
    ranked = [match.sound.path for match in window.session.matching.result.matches]
    press(window, "Ctrl+Shift+E")
    answer(qtbot, window, tmp_path / "m.csv")
    with (tmp_path / "m.csv").open(newline="") as file:
        assert [row["path"] for row in csv.DictReader(file)] == ranked
    press(window, "Ctrl+Shift+Y")
    answer(qtbot, window, tmp_path / "m")
    assert (tmp_path / "m.m3u8").read_text().splitlines()[2::2] == ranked
    if sys.platform == "linux":
        QDesktopServices.setUrlHandler("file", manager := FileManager(), "open")
        press(window, "Ctrl+Shift+R")
        settle(qtbot, window)
        QDesktopServices.unsetUrlHandler("file")
        assert manager.opened == str(tmp_path / "sounds/tone")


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
    press(window, "Ctrl+Shift+U")
    settle(qtbot, window)
    assert (catalogue.summary.problems, catalogue.summary.searchable) == (1, 12)
