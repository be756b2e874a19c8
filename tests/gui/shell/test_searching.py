"""A producer's everyday tasks, by real clicks and keys."""

import pytest
import soundfile
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.kit.widgets.dragging import file_data
from soundbrowser.library.contents.sounds import get_sounds
from tests.support.organising import (
    answer,
    assert_usable_by_keyboard,
    back_in,
    choose_for_place,
    dialog,
    type_text,
)
from tests.support.producer import producers_folder
from tests.support.views import choose
from tests.support.window import LEFT, PLAIN, click, click_place, click_sound, press, settle


@pytest.fixture
def window(open_window, tmp_path):
    return open_window(producers_folder(tmp_path / "Samples"))


def shown(qtbot, window):
    settle(qtbot, window)
    return get_sounds(window.session.library, window.session.catalogue.ids)


def names(qtbot, window):
    return [sound.name.removesuffix(".wav") for sound in shown(qtbot, window)]


def search(window, text):
    press(window, "Ctrl+Shift+F")
    press(window, "Ctrl+F")
    type_text(text)


def test_finding_kicks_loops_and_bass_notes(qtbot, window):
    click_place(window, "Kick")
    kicks = [each for each in shown(qtbot, window) if each.kind_source == "name"]
    assert sorted(each.directory for each in kicks) == sorted(2 * ["Alpha", "Beta", "Gamma"])
    assert window.session.catalogue.among is None
    press(window, "Ctrl+F")
    type_text("flute")
    assert names(qtbot, window) == []
    click(window.view("browse").library.button)
    assert names(qtbot, window) == ["Flute"]

    press(window, "Ctrl+Shift+F")
    filters, box = window.filters, window.top_bar.search
    choose(filters.loop, "Loops")
    for field, text in ((filters.slowest, "118"), (filters.fastest, "122")):
        click(field)
        type_text(text)
    assert names(qtbot, window) == ["Groove one"]
    click(filters.half_and_double)
    assert names(qtbot, window) == ["Groove one", "Top 60bpm"]
    assert set(window.session.catalogue.among) == set(window.session.catalogue.ids)

    search(window, "ki")
    assert (filters.slowest.text(), filters.loop.currentText()) == ("", "Any type")
    QTest.keyClick(box.offers, Qt.Key.Key_Tab)
    QTest.keyClicks(box.offers, "ba")
    QTest.keyClick(box.offers, Qt.Key.Key_Down)
    QTest.keyClick(box.offers, Qt.Key.Key_Return)
    QTest.keyClicks(box, "root:E")
    assert box.text() == "kind:bass root:E"
    assert names(qtbot, window) == ["Bass deep"]

    back_in(qtbot, window)
    search(window, "bpm:fast")
    back_in(qtbot, window)
    qtbot.waitUntil(box.mistake.isVisible)
    assert "bpm:118-122" in box.accessibleDescription()

    press(window, "Ctrl+Shift+F")
    click(filters.shortest)
    type_text("3.5")
    assert names(qtbot, window) == ["Groove one", "Top 60bpm"]


def drop_on(window, tag, paths):
    sidebar, data = window.sidebar, file_data(paths)
    item = next(item for item in sidebar.items.values() if item.text(0) == tag)
    sidebar.scrollToItem(item)
    place, copy = sidebar.visualItemRect(item).center(), Qt.DropAction.CopyAction
    for event in (
        QDragEnterEvent(place, copy, data, LEFT, PLAIN),
        QDragMoveEvent(place, copy, data, LEFT, PLAIN),
        QDropEvent(QPointF(place), copy, data, LEFT, PLAIN),
    ):
        QApplication.sendEvent(sidebar.viewport(), event)


def test_collecting_twelve_sounds_and_correcting_one(qtbot, window, tmp_path):
    catalogue = window.session.catalogue
    search(window, '"kick 0" OR "kick 1" OR "hat 0"\r')
    assert len(names(qtbot, window)) == 9
    press(window, "Ctrl+A")
    click_place(window, "New tag…")
    assert_usable_by_keyboard(asked := dialog(qtbot))
    click(asked.field)
    answer(qtbot, window, "Track 7, <b>")
    press(window, "Ctrl+Shift+F")
    settle(qtbot, window)
    click_sound(window, "Groove one.wav")
    press(window, "G")
    answer(qtbot, window, "tra", Qt.Key.Key_Tab)
    basses = [str(path) for path in (tmp_path / "Samples/Delta").glob("Bass*")]
    drop_on(window, "Track 7, <b>", basses)
    qtbot.waitUntil(lambda: catalogue.summary.tags == {"Track 7, <b>": 12})
    click_place(window, "Track 7, <b>")
    choose_for_place(window, "Track 7, <b>", "Rename…")
    answer(qtbot, window, "Intro")
    assert (len(names(qtbot, window)), catalogue.filter.tag) == (12, "Intro")
    choose_for_place(window, "Intro", "Export Sounds…")
    asked = dialog(qtbot)
    type_text(str(tmp_path / "out"))
    choose(asked.rate, "48 kHz")
    click(asked.ok)
    back_in(qtbot, window)
    copies = {path.stem: soundfile.info(path) for path in (tmp_path / "out").iterdir()}
    assert [(each.format, each.samplerate) for each in copies.values()] == 12 * [("WAV", 48000)]
    assert {"Groove one", "Bass deep", "Bass round"} < copies.keys()

    def groove():
        return next(each for each in shown(qtbot, window) if each.name == "Groove one.wav")

    before = groove()
    click_sound(window, before.name)
    press(window, "/")
    assert groove().tempo == before.tempo / 2
    press(window, "Y")
    answer(qtbot, window, "perc")
    press(window, "Shift+Y")
    asked = dialog(qtbot)
    assert_usable_by_keyboard(asked)
    click(asked.fields["tempo"])
    press(window, "Tab")
    type_text("H")
    assert not asked.ok.isEnabled()
    answer(qtbot, window, "8A")
    assert (groove().kind, groove().key, groove().sources["key"]) == ("percussion", "Am", "user")
    for _ in range(3):
        press(window, "Ctrl+Z")
    assert groove() == before
    press(window, "Shift+G")
    answer(qtbot, window, "intro")
    assert len(names(qtbot, window)) == 11
