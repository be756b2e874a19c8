"""Browse as a musician meets it: plain rows, narrowed matches, panes and the compact layout."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.views.browse.matches.plain_rows import plain_columns
from tests.support.folders import write
from tests.support.kits import kits
from tests.support.window import click, click_place, click_row, click_sound, drag, press, settle


@pytest.fixture
def window(open_window, tmp_path):
    return open_window(kits(tmp_path / "Samples"))


def matches(window):
    rows = window.view("browse").matches.first.rows
    return [(rows.place(row), match.sound.name) for row, match in enumerate(rows.matches)]


def columns(table):
    return [key for place, key in enumerate(table.sounds.keys) if not table.isColumnHidden(place)]


def search(qtbot, window, text):
    click(window.top_bar.search)
    QTest.keyClicks(QApplication.focusWidget(), text)
    settle(qtbot, window)


def shows_whole(window, widget):
    return widget.isVisible() and widget.visibleRegion().boundingRect() == widget.rect()


@pytest.mark.parametrize("compact", [False, True])
def test_all_kicks_are_found_across_kits(window, qtbot, compact):
    browse = window.view("browse")
    table, panel = browse.table, browse.matches
    if compact:
        click(window.pane_buttons["compact"])
        settle(qtbot, window)
        assert window.size() == QSize(420, 600)
    search(qtbot, window, "kind:kick")
    named = {table.sounds.text(row, "Pack") for row in range(table.sounds.rowCount())}
    assert {"Dusty", "Neon"} <= named
    assert {"name", "Pack"} <= set(columns(table))

    click_sound(window, "Dusty_Kick_0.wav")
    click(panel.narrowing.elsewhere)
    settle(qtbot, window)
    assert set(matches(window)[:4]) == {
        *(("Neon", f"Neon_Kick_{take}.wav") for take in range(2)),
        *(("Oak", f"ZOOM000{take}.wav") for take in range(2)),
    }
    assert "Dusty" not in dict(matches(window))
    click_row(panel.first, 0)
    settle(qtbot, window)
    assert window.session.playback.path.endswith(matches(window)[0][1])

    needed = window.minimumSizeHint()
    assert needed.boundedTo(window.size()) == needed
    for each in (window.transport.play, window.top_bar.search, panel.narrowing.same_kind):
        assert shows_whole(window, each)
    assert table.horizontalScrollBar().maximum() == 0
    assert min(table.viewport().height(), panel.first.height()) >= 5 * table.rowHeight(0)


def test_matches_are_narrowed_only_when_asked(window, qtbot):
    panel = window.view("browse").matches
    click_place(window, "Misc")
    settle(qtbot, window)
    click_sound(window, "ZOOM0000.wav")
    settle(qtbot, window)
    assert len(matches(window)) == 14
    click(panel.narrowing.confined)
    settle(qtbot, window)
    assert matches(window) == [("Oak", "ZOOM0001.wav")]
    click(panel.narrowing.elsewhere)
    settle(qtbot, window)
    assert panel.pages.title.text() == "No match is left"
    click(panel.pages.button)
    press(window, "Ctrl+Shift+F")
    settle(qtbot, window)
    assert len(matches(window)) == 14

    click_sound(window, "Neon_Hat_0.wav")
    click(panel.narrowing.same_kind)
    settle(qtbot, window)
    assert panel.verdict.text() == "Hat"
    assert [match.sound.kind for match in panel.first.rows.matches] == ["hat"] * 5


def test_rows_are_plain_until_details_are_asked_for(open_window, window, qtbot):
    panel = window.view("browse").matches
    click_sound(window, "Neon_Hat_0.wav")
    settle(qtbot, window)

    def told(row):
        return panel.first.model().index(row).data(Qt.ItemDataRole.AccessibleDescriptionRole)

    scored = [
        replace(
            match, likeness=value, sound=replace(match.sound, kind="hat", sources={"kind": source})
        )
        for match, value, source in zip(
            panel.first.rows.matches, (0.9, 0.4, 0.399, 0.1), ("name", "audio") * 2, strict=False
        )
    ]
    panel.first.show_rows(replace(panel.first.rows, matches=scored), keep_place=False)
    heights = [panel.first.sizeHintForRow(row) for row in range(4)]
    assert heights[0] == heights[1] == heights[3] < heights[2]  # a heading sets the poor apart
    assert "Kind: Hat, estimated from the audio\nLikeness: 40%\n" in told(1)
    assert "Kind: Hat\nLikeness: 39%, a poor match\n" in told(2)
    assert "Distance" not in told(0)
    assert not panel.choices.features.isVisible()

    click(panel.details)
    assert "Distance" in told(0)
    assert panel.first.sizeHintForRow(0) > heights[0]
    window.close()
    assert open_window().view("browse").matches.choices.features.isVisible()


def test_a_papers_features_say_that_their_lines_follow_places(window, qtbot):
    session, panel = window.session, window.view("browse").matches

    def make_places(library):
        with library.database.writing() as connection:
            connection.execute("UPDATE classes SET user_place = 1")

    session.catalogue.edit(make_places)
    click_sound(window, "Neon_Hat_0.wav")
    settle(qtbot, window)
    assert not panel.note.isVisible()
    session.index_loader.choose("perc")
    settle(qtbot, window)
    assert "mostly just places" in panel.note.text()
    assert panel.note.isVisible()
    assert panel.choices.features.isVisible()
    click(panel.choices.methods.buttons["nn"])
    settle(qtbot, window)
    assert not panel.note.isVisible()


def test_panes_collapse_and_columns_take_the_room(open_window, window, qtbot):
    browse = window.view("browse")
    before, size = columns(browse.table), browse.table.size()
    for name in ("show-sidebar", "show-matches", "show-sound"):
        click(window.pane_buttons[name])
    settle(qtbot, window)
    assert browse.table.width() == window.width()
    assert browse.table.height() > size.height() + 100
    assert set(before) < set(columns(browse.table))
    assert {"favourite", "tempo", "tags"}.isdisjoint(columns(browse.table))
    click_sound(window, "Oak_Synth.wav")
    press(window, "F")
    settle(qtbot, window)
    assert "favourite" in columns(browse.table)

    press(window, "F8")
    press(window, "Shift+F8")
    assert (browse.matches.isVisible(), window.sidebar.isVisible()) == (True, False)
    window.close()
    again = open_window(size=None)
    assert again.size() == QSize(420, 600)
    assert again.windowFlags() & Qt.WindowType.WindowStaysOnTopHint
    press(again, "Ctrl+4")
    press(again, "Ctrl+1")
    assert again.width() > 420
    assert not again.view("browse").matches.isVisible()


def test_a_narrow_row_keeps_its_name_and_a_wide_one_adds_the_tempo(window, qtbot, tmp_path):
    panel = window.view("browse").matches
    click_sound(window, "Neon_Hat_0.wav")
    settle(qtbot, window)
    loop = {"tempo": 120, "path": str(tmp_path / "Samples" / "Dusty_Drum_Loop_Full_01.wav")}
    loops = [replace(m, sound=replace(m.sound, **loop)) for m in panel.first.rows.matches]
    rows = replace(panel.first.rows, matches=loops)
    narrow, wide = (plain_columns(rows, panel.fontMetrics(), width) for width in (340, 700))
    assert ("tempo" in narrow.traits, narrow.shows_endings) == (False, False)
    assert ("tempo" in wide.traits, wide.shows_endings) == (True, True)
    assert min(narrow.kind, narrow.place, narrow.figure) > 0


def test_folded_filters_say_that_they_are_on_and_stay_folded(open_window, window, qtbot):
    before = window.sidebar.height()
    click(window.filters.shortest)
    QTest.keyClicks(QApplication.focusWidget(), "0.1")
    click(window.filters.fold)
    settle(qtbot, window)
    assert window.sidebar.height() > before + 100
    window.close()
    filters = open_window().filters
    assert (filters.fold.text(), filters.shortest.isVisible()) == ("Filters: on", False)


def test_the_keys_follow_a_click_on_the_waveform(open_window, tmp_path, qtbot):
    write(tmp_path / "Samples" / "a hat.wav", 0.999 * np.sign(np.sin(np.arange(9000.0) ** 2)))
    window = open_window(kits(tmp_path / "Samples"))
    detail = window.view("browse").detail
    click_sound(window, "a hat.wav")
    search(qtbot, window, "hat")
    assert detail.facts.text().endswith("peak 0.0 dBFS")
    drag(detail.timeline.waveform.viewport(), QPoint(150, 20), QPoint(300, 20))
    press(window, "L")
    assert (window.top_bar.search.text(), window.transport.loop.isChecked()) == ("hat", True)
    press(window, "Down")
    assert window.session.shown.path.endswith("Dusty_Hat_0.wav")
