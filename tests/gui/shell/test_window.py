import sys
from collections import Counter

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from soundbrowser.errors import UserError
from soundbrowser.gui import application
from soundbrowser.gui.shell.menus.keys_dialog import KeysDialog
from soundbrowser.gui.shell.unexpected import UnexpectedDialog
from soundbrowser.gui.views.registry import VIEWS
from soundbrowser.library.basics.locations import log_file
from tests.support.access import controls, tab_stops, unnamed
from tests.support.folders import MARKUP
from tests.support.window import click, press, settle


def visit_every_view(qtbot, window):
    for number, view in enumerate(VIEWS, 1):
        press(window, f"Ctrl+{number}")
        settle(qtbot, window)
        assert window.top_bar.views.choice == view.name
        yield view


def test_every_view_fits_a_small_screen_and_tab_reaches_its_named_controls(window, qtbot):
    press(window, "Down")
    for view in visit_every_view(qtbot, window):
        assert window.minimumSizeHint().boundedTo(window.size()) == window.minimumSizeHint(), view
        assert unnamed(window) == [], view
        # Of a group of choices, Tab visits one and the arrows the rest.
        missed = set(controls(window)) - set(tab_stops(window))
        assert [each for each in missed if not getattr(each, "group", lambda: None)()] == [], view
    press(window, "Ctrl+1")
    settle(qtbot, window)
    assert window.minimumSizeHint().width() <= window.width() == 1280


def test_every_view_opens_on_an_empty_library_and_every_command_has_a_key_of_its_own(
    open_window, qtbot
):
    window = open_window()
    for view in visit_every_view(qtbot, window):
        keys = Counter(key.toString() for each in window.actions() for key in each.shortcuts())
        assert [key for key, count in keys.items() if count > 1] == [], view
    actions = window.session.actions
    assert [
        name
        for name, command in actions.commands.items()
        if not (command.key or command.menu in actions.submenu_keys)
    ] == []


def test_the_page_of_keys_lists_those_of_unvisited_views_and_finds_one(window, qtbot):
    press(window, "F1")
    dialog = window.findChild(KeysDialog)

    def shown():
        items = dialog.tree.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)
        return {each.text(0): each.text(1) for each in items if not each.isHidden()}

    assert (shown()["Play or Pause"], shown()["Sort By"]) == ("Space", "O")
    assert shown()["Hear the Model"] == "2"
    assert unnamed(dialog) == []
    qtbot.keyClicks(dialog.find_field, "RESC")
    assert shown() == {"File": "", "Rescan": "F5"}


def test_an_unexpected_error_is_shown_to_copy_and_logged(window, qtbot):
    window.session.background.lane().run(lambda progress: 1 / 0)
    qtbot.waitUntil(lambda: window.findChild(UnexpectedDialog) is not None)
    click(window.findChild(UnexpectedDialog).copy)
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert "ZeroDivisionError" in log_file().read_text()
    log_file().unlink()


def test_a_start_from_the_desktop_shows_why_it_is_refused(prepared, monkeypatch, tmp_path):
    foreign = tmp_path / f"{MARKUP}notes.sqlite"
    foreign.write_text("Not a library, and long enough to have a header. " * 20)
    monkeypatch.setenv("DESKTOP_STARTUP_ID", "1")
    monkeypatch.setattr(application, "QApplication", lambda arguments: prepared)
    monkeypatch.setattr(application, "prepare", lambda started: None)
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    told = []

    def read_and_close():
        box = QApplication.activeModalWidget()
        told.append(box.text())
        click(box.buttons()[0])

    QTimer.singleShot(0, read_and_close)
    with pytest.raises(UserError) as refusal:
        application.run(foreign, [])
    assert told == [str(refusal.value)]
