import threading

from soundbrowser.gui.parts import sound_model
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


def test_rows_from_a_slow_disk_are_painted_when_they_come(window, qtbot, monkeypatch):
    table, spun_up, read = window.view("browse").table, threading.Event(), sound_model.sounds_by_id
    settle(qtbot, window)

    def slow(*arguments):
        if threading.current_thread() is not threading.main_thread():
            spun_up.wait(PATIENCE_MS / 1000)
        return read(*arguments)

    monkeypatch.setattr(sound_model, "sounds_by_id", slow)
    before = table.viewport().grab().toImage()
    table.sounds.forget()
    assert table.viewport().grab().toImage() == before
    with qtbot.waitSignal(table.sounds.arrived, timeout=PATIENCE_MS):
        spun_up.set()
    assert table.viewport().grab().toImage() == before


def test_sorting_keeps_the_matches_and_a_filter_ranks_again(window, qtbot):
    table, runner = window.view("browse").table, window.session.query_runner
    click_row(table, 0)
    settle(qtbot, window)
    answer, listed = runner.answer, window.session.catalogue.ids.tolist()
    table.sort_by("name")
    settle(qtbot, window)
    assert window.session.catalogue.ids.tolist() == listed[::-1]
    assert runner.answer is answer
    window.session.catalogue.narrow(shortest=3600)
    settle(qtbot, window)
    assert not runner.result.matches
