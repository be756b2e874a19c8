"""Only `test_desktop.py` runs these: they move the real pointer and press real keys."""

import subprocess

import pytest
from PySide6.QtCore import QPoint, QRect, QSize

from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.shell.sidebar import Place
from soundbrowser.library.basics.locations import data_dir
from tests.support.kits import kits
from tests.support.organising import dialog
from tests.support.window import settle


class Hands:
    def __init__(self, qtbot, window):
        self._qtbot, self._window = qtbot, window

    def do(self, *words):
        subprocess.run(["xdotool", *map(str, words)], check=True)
        self._qtbot.wait(150)
        settle(self._qtbot, self._window)

    def point(self, widget, place=None):
        place = widget.mapToGlobal(place or widget.rect().center())
        self.do("mousemove", place.x(), place.y())

    def click(self, widget, place=None):
        self.point(widget, place)
        self.do("click", 1)


def assert_on_screen(qtbot, window):
    qtbot.wait(600)
    assert window.frameGeometry().height() > window.height()  # it has a title bar
    assert window.screen().availableGeometry().contains(window.frameGeometry())


@pytest.fixture
def window(open_window, tmp_path):
    return open_window(kits(tmp_path / "Samples"), size=None)


def test_search_listen_mark_and_filter(window, qtbot):
    hands, session, browse = Hands(qtbot, window), window.session, window.view("browse")
    assert_on_screen(qtbot, window)
    hands.click(window.top_bar.search)
    hands.do("type", "kick")
    hands.do("key", "Return", "Down")
    assert session.shown.path.endswith("Dusty_Kick_0.wav")

    hands.click(window.top_bar.search)
    waveform = browse.detail.timeline.waveform
    hands.point(waveform, QPoint(120, 15))
    hands.do("mousedown", 1)
    hands.point(waveform, QPoint(320, 15))
    hands.do("mouseup", 1)
    assert session.query_runner.query.span
    hands.do("key", "l", "space")
    assert (window.top_bar.search.text(), window.transport.loop.isChecked()) == ("kick", True)
    hands.do("key", "Escape", "Down")
    assert session.shown.path.endswith("Dusty_Kick_1.wav")

    hands.click(window.filters.shortest)
    hands.do("type", "2")
    assert (session.catalogue.filter.shortest, len(session.catalogue.ids)) == (2, 0)


def test_an_altered_sound_is_dropped_on_a_new_tag_and_leaves_no_copy(window, qtbot):
    hands, sidebar, table = Hands(qtbot, window), window.sidebar, window.view("browse").table
    assert_on_screen(qtbot, window)
    hands.do("key", "shift+r")
    new = sidebar.visualItemRect(sidebar.items[Place("new-tag")]).center()
    start, end = table.viewport().mapToGlobal(QPoint(130, 12)), sidebar.viewport().mapToGlobal(new)
    # A drag has an event loop of its own, so the whole gesture must come from outside.
    gesture = f"mousemove {start.x()} {start.y()} mousedown 1"
    for step in range(1, 9):
        place = start + (end - start) * (step / 8)
        gesture += f" sleep 0.4 mousemove {place.x()} {place.y()}"
    with subprocess.Popen(["xdotool", *gesture.split(), "sleep", "1", "mouseup", "1"]):
        dialog(qtbot)
    hands.do("type", "keep")
    hands.do("key", "Return")
    qtbot.waitUntil(lambda: window.session.catalogue.summary.tags == {"keep": 1})
    assert list((data_dir() / "Auditioned").iterdir()) == []
    hands.click(sidebar.viewport(), new)
    assert len(window.session.catalogue.ids) == 1


def test_the_compact_layout_stays_on_top_and_gives_the_full_one_back(window, qtbot):
    hands = Hands(qtbot, window)
    assert_on_screen(qtbot, window)
    full = window.geometry()
    hands.do("key", "F8")
    assert_on_screen(qtbot, window)
    compact = window.geometry()
    hands.click(window.pane_buttons["on-top"])
    assert_on_screen(qtbot, window)
    state = ["xprop", "-id", str(window.windowHandle().winId()), "_NET_WM_STATE"]
    assert "ABOVE" in subprocess.check_output(state, text=True)
    assert (window.geometry(), compact.size()) == (compact, QSize(420, 600))

    hands.do("key", "ctrl+f")
    hands.do("type", "kind:kick")
    hands.do("key", "Return", "Down", "shift+o")
    rows = window.view("browse").matches.first.rows
    assert {rows.place(row) for row in range(4)} == {"Neon", "Oak"}
    hands.do("key", "F8")
    assert_on_screen(qtbot, window)
    assert window.geometry() == full


def test_a_window_saved_on_a_screen_that_has_gone_comes_back_whole(open_window, qtbot):
    window = open_window(size=None)
    window.close()
    window.setGeometry(QRect(2600, 300, 2400, 1300))
    Preferences().set_layout("window", window.saveGeometry())
    assert_on_screen(qtbot, open_window(size=None))
