"""The window and Browse, with no mouse."""

import pytest
import soundfile
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.kit.focus import FocusRing
from tests.support.folders import small_folder
from tests.support.organising import answer
from tests.support.window import click_sound, press, settle


def keys(qtbot, window, *pressed):
    for key in pressed:
        press(window, key)
        settle(qtbot, window)


def choose(qtbot, window, key, text):
    press(window, key)
    menu = QApplication.activePopupWidget()
    for _ in menu.actions():
        if menu.activeAction().text() != text:
            qtbot.keyClick(menu, Qt.Key.Key_Down)
    assert menu.activeAction().text() == text
    qtbot.keyClick(menu, Qt.Key.Key_Return)
    window.activateWindow()
    settle(qtbot, window)


def ringed(window):
    return [ring.parent() for ring in window.findChildren(FocusRing) if ring.isVisible()]


def test_a_search_from_the_first_row_to_a_match_and_on_from_there(window, qtbot):
    browse, session = window.view("browse"), window.session
    keys(qtbot, window, "Down")
    assert browse.matches.title.text() == "Like hiss_0.wav"

    best = session.query_runner.result.matches[0].sound
    keys(qtbot, window, "F6", "Down")
    assert (session.playback.path, ringed(window)) == (best.path, [browse.matches.first])
    keys(qtbot, window, "Return", "Shift+F6")
    assert browse.matches.title.text() == f"Like {best.name}"
    assert (browse.table.current_sound().id, ringed(window)) == (best.id, [browse.table])

    keys(qtbot, window, "Ctrl+Shift+B", "End")
    assert (len(session.catalogue.ids), ringed(window)) == (4, [window.sidebar])
    click_sound(window, "tone_0.wav")
    assert ringed(window) == []


def test_a_region_is_marked_and_a_zoomed_view_follows_the_playhead(window, qtbot):
    timeline, session = window.view("browse").detail.timeline, window.session
    keys(qtbot, window, "A", "Down", "F6", "F6")
    assert timeline.hasFocus()
    for key in [*["Right"] * 10, "[", *["Right"] * 30, "]"]:
        press(window, key)
        if key == "[":
            settle(qtbot, window)
    settle(qtbot, window)
    length = session.shown_seconds
    assert session.query_runner.query.span == pytest.approx((0.1 * length, 0.4 * length))

    keys(qtbot, window, "Ctrl+=", "Ctrl++", "End")
    assert timeline.view == pytest.approx((0.75 * length, length))
    assert window.view("browse").detail.spectra.caption.text().startswith("At ")


def test_submenus_open_by_their_keys_with_the_present_choice_ticked(window, qtbot):
    table, session = window.view("browse").table, window.session
    choose(qtbot, window, "O", "Name")
    assert table.sounds.sound(0).name == "tone_3.wav"
    choose(qtbot, window, "V", "Class")
    assert table.isColumnHidden(table.sounds.keys.index("class"))
    choose(qtbot, window, "Ctrl+Shift+G", "Nearest centre")
    assert session.index_loader.method == "nc"
    choose(qtbot, window, "Ctrl+Shift+J", "No classes")
    assert session.catalogue.summary.unlabelled == 12

    press(window, "Ctrl+Shift+G")
    menu = QApplication.activePopupWidget()
    assert [each.text() for each in menu.actions() if each.isChecked()] == ["Nearest centre"]
    menu.close()


def test_a_view_has_its_menu_and_keys_only_while_it_shows(window, qtbot):
    def titles():
        shown = [each for each in window.menu_bar.actions() if each.isVisible()]
        return [each.text().replace("&", "") for each in shown]

    assert titles() == ["File", "Edit", "View", "Sound", "Browse", "Help"]
    keys(qtbot, window, "Ctrl+4", "W")
    assert titles()[4:] == ["Compare", "Help"]
    assert not window.session.actions["weights"].isChecked()
    keys(qtbot, window, "Ctrl+1", "Down", "W")
    assert window.view("browse").matches.aspects.isVisible()


def test_the_arrows_choose_among_buttons_that_stand_side_by_side(window, qtbot):
    keys(qtbot, window, "Down", "F6", "Tab", "Right")
    assert window.session.index_loader.method == "nn"
    keys(qtbot, window, "Ctrl+F", "Shift+Tab", "Left", "Left")
    assert window.current_view is window.view("compare")


def test_a_folder_is_added_and_words_lead_to_a_region_that_is_saved(open_window, qtbot, tmp_path):
    window = open_window()
    press(window, "Return")
    answer(qtbot, window, small_folder(tmp_path / "sounds", each=2))
    press(window, "Ctrl+F")
    qtbot.keyClicks(window.top_bar.search, "tone")
    settle(qtbot, window)
    keys(qtbot, window, "Down", "A", "Down", ".", "[")
    source = window.session.shown.path
    assert source.endswith("tone_0.wav")
    press(window, "Ctrl+S")
    answer(qtbot, window, tmp_path / "parts")
    (part,) = (tmp_path / "parts").iterdir()
    assert soundfile.info(part).duration == pytest.approx(
        0.9 * soundfile.info(source).duration, abs=1e-3
    )


def test_home_and_end_go_by_sounds_and_the_side_arrows_by_columns(window, qtbot):
    table = window.view("browse").table
    sideways = table.horizontalScrollBar()
    table.setColumnWidth(table.sounds.keys.index("name"), 900)
    keys(qtbot, window, "End")
    assert (window.session.shown.path[-10:], sideways.value()) == ("tone_3.wav", 0)
    keys(qtbot, window, "Right", "Shift+Home")
    assert (len(window.session.selection), sideways.value()) == (12, 120)
