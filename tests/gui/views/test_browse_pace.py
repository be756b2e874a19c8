import threading

from soundbrowser.gui.state import query_runner
from soundbrowser.gui.views.browse import detail
from tests.support.window import PATIENCE_MS, click_row, press, settle


def test_only_the_sound_at_which_a_held_key_stops_is_drawn(window, qtbot, monkeypatch):
    browse = window.view("browse")
    click_row(browse.table, 0)
    settle(qtbot, window)
    first = browse.detail.timeline.whole
    monkeypatch.setattr(detail, "_HELD_SECONDS", 3600)
    for _ in range(3):
        press(window, "Down")
        qtbot.waitUntil(lambda: not window.session.query_runner.ranking, timeout=PATIENCE_MS)
        qtbot.wait(60)
    assert browse.detail.timeline.whole is first
    monkeypatch.setattr(detail, "_HELD_SECONDS", 0.11)
    press(window, "Down")
    settle(qtbot, window)
    assert browse.detail.name.text() == browse.table.sounds.sound(4).name
    assert not browse.detail.timeline.is_outdated


def test_a_slow_ranking_does_not_hold_the_picture_back(window, qtbot, monkeypatch):
    browse, drawn, search = window.view("browse"), threading.Event(), query_runner.search_by_each

    def slow(*arguments, **options):
        drawn.wait(PATIENCE_MS / 1000)
        return search(*arguments, **options)

    monkeypatch.setattr(query_runner, "search_by_each", slow)
    click_row(browse.table, 0)
    qtbot.waitUntil(lambda: browse.detail.timeline.whole is not None, timeout=PATIENCE_MS)
    assert window.session.query_runner.ranking
    drawn.set()
    settle(qtbot, window)
    assert window.session.query_runner.result.matches
