import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.views.features.ranking_table import MAP_COLUMN
from tests.support.access import unnamed
from tests.support.folders import small_folder, sound, write
from tests.support.views import answer_file_dialog, cell, choose, keys, read_csv, tick
from tests.support.window import CTRL, LEFT, PLAIN, click, click_row, press, settle


def open_page(qtbot, window, key="ranking", *, wait=True):
    click(window.top_bar.views.buttons["features"])
    view = window.view("features")
    click(view.tabs.buttons[key])
    if wait:
        settle(qtbot, window)
    return view.page


def test_a_click_on_a_feature_plots_it_and_a_click_on_a_point_plays_it(qtbot, window, tmp_path):
    page = open_page(qtbot, window, wait=False)
    choose(page.features, "Perceptual")
    settle(qtbot, window)
    table, session = page.result.ranked.table, window.session
    assert page.rows.model().rowCount() == 18
    assert sorted(cell(page.rows, row, 2) for row in range(18))[9:] == list("123456789")

    names = [cell(page.rows, row, 1) for row in range(18)]
    click_row(page.rows, names.index("Total power, mean (ln)"))
    click_row(page.rows, names.index("Pitched ratio"), CTRL)
    np.testing.assert_array_equal(page.distribution.positions[:, 0], table.values[:, 0])
    np.testing.assert_array_equal(page.scatter.positions, table.values[:, [0, 17]])

    quietest, loudest = table.values[:, 0].argmin(), table.values[:, 0].argmax()
    for plot, row in ((page.scatter, loudest), (page.distribution, quietest)):
        click(plot.viewport(), plot.pixel_of(row))
        assert session.playback.path == session.shown.path == table.sounds[row].path
    press(window, "Right")
    assert session.playback.path == table.sounds[table.values[:, 0].argsort()[1]].path

    area = page.rows.visualRect(page.rows.model().index(1, MAP_COLUMN))
    click(page.rows.viewport(), QPoint(area.right() - 12, area.center().y()))
    distance = page.result.pairs.distances[2, table.names.index(names[1])]
    assert page.pair.text() == f"thump against tone: {distance:.2f}"

    point = page.distribution.pixel_of(0)
    QTest.mouseDClick(page.distribution.viewport(), LEFT, PLAIN, point)
    assert window.current_view is window.view("browse")
    assert len(session.query_runner.query.paths) == 1

    open_page(qtbot, window)
    press(window, "Ctrl+S")
    answer_file_dialog(qtbot, window, tmp_path / "ranking.csv")
    header, *rows = read_csv(tmp_path / "ranking.csv")
    assert header[3:] == ["hiss against thump", "hiss against tone", "thump against tone"]
    assert [row[0] for row in rows] == names


def test_the_keys_reach_pairs_and_points_of_one_folder_s_many_classes(qtbot, open_window, tmp_path):
    for number in range(48):
        path = tmp_path / "many" / f"class {number // 2:02}" / f"{number}.wav"
        write(path, sound("tone", number, 0.2))
    write(tmp_path / "other" / "hiss" / "0.wav", sound("hiss"))
    write(tmp_path / "other" / "hiss" / "1.wav", sound("hiss", 1))
    window = open_window(tmp_path / "many", tmp_path / "other")
    press(window, "Ctrl+5")
    view, session = window.current_view, window.session
    choose(view.folder, "many")
    settle(qtbot, window)
    assert "48 sounds in 24 classes" in view.status.text()
    assert unnamed(view) == []

    page, plot = view.page, view.page.distribution
    keys(window, "F6", "Down", "Down", "Return", "Up", "Left")
    assert page.second.currentText() == cell(page.rows, 2, 1)
    assert page.pair.text().startswith("class 22 against class 23")
    assert plot.viewRange()[1][1] == 23.5
    title, box = plot.getAxis("bottom").label, plot.getViewBox()
    title, box = (each.sceneBoundingRect().center() for each in (title, box))
    assert title.x() == pytest.approx(box.x(), abs=1)
    assert title.y() < plot.height()

    keys(window, "F6", "Home", *["Down"] * 2, "Up")
    assert "class 22" in session.playback.path
    keys(window, "Shift+F6", "Right", "F6", *["Up"] * 23)
    assert "class 00" in session.playback.path
    assert plot.viewRange()[1][0] == -0.5
    press(window, "Down")
    assert "class 01" in session.playback.path

    before = page.scatter.current
    keys(window, "F6", "Up")
    if page.scatter.current == before:
        press(window, "Down")
    assert page.scatter.current != before


def test_it_says_what_to_do_until_there_are_two_classes(qtbot, open_window, tmp_path):
    window = open_window()
    page = open_page(qtbot, window)
    assert page.stage.button.text() == "Add Folder…"

    for number in range(3):
        write(tmp_path / "sounds" / "tone" / f"{number}.wav", sound("tone", number))
    window.session.indexing.add([str(tmp_path / "sounds")])
    settle(qtbot, window)
    assert "two classes" in page.stage.title.text()
    assert not window.session.actions["features.save"].isEnabled()

    for name, kind, number in (("a & b", "hiss", 0), ("a & b", "hiss", 1), ("lone", "thump", 0)):
        write(tmp_path / "sounds" / name / f"{number}.wav", sound(kind, number))
    press(window, "F5")
    qtbot.waitUntil(lambda: page.result is not None, timeout=120_000)
    settle(qtbot, window)
    assert page.result.ranked.table.plan.classes == ["a & b", "tone"]
    click(page.notes.more)
    assert "lone" in QApplication.activeModalWidget().text()


def test_accuracy_names_a_useless_pattern_and_can_be_cancelled(qtbot, window):
    page = open_page(qtbot, window, "accuracy", wait=False)
    choose(page.features, "MFCC")
    click(page.stage.progress.cancel)
    settle(qtbot, window)
    assert page.stage.title.text() == "Cancelled"

    QTest.keyClicks(page.groups, "zzz\r")
    settle(qtbot, window)
    assert "matches no file name" in page.stage.advice.text()

    page.groups.selectAll()
    QTest.keyClicks(page.groups, "_(.)\r")
    settle(qtbot, window)
    assert page.verdict.text().startswith("All 24 features score 100.0%")
    assert "one per group" in window.current_view.status.text()


def test_overlap_compares_two_sets_and_refuses_one_with_itself(qtbot, window):
    page = open_page(qtbot, window, "overlap")
    assert [cell(page.rows, row, 0) for row in (0, 3)] == ["SVM weights", "Gain ratio"]
    assert [curve.counts[-1] for curve in page.result.curves] == [24, 24, 48]
    header, rows = page.table()
    assert [len(row) for row in rows] == [len(header)] * 4

    choose(page.second, "Shape contrast")
    settle(qtbot, window)
    assert "two different" in page.stage.advice.text()


def test_the_mp3_test_waits_for_a_click_and_needs_no_classes(qtbot, open_window, tmp_path):
    window = open_window(small_folder(tmp_path / "sounds") / "tone")
    page = open_page(qtbot, window, "robustness")
    assert page.result is None

    tick(page.ticks, "mfcc", "obsc", "sbsc")
    click(page.stage.button)
    settle(qtbot, window)
    titles = [cell(page.sets, row, 0) for row in range(page.sets.model().rowCount())]
    assert titles == ["MFCC", "Octave contrast", "Shape contrast"]

    click_row(page.sets, 1)
    coarse = page.result.results[3]
    assert cell(page.details, 0, 0) == coarse.worst
    assert cell(page.details, 0, 2) == cell(page.sets, 1, 4) == f"{coarse.max:.1%}"
    assert "only 4 sounds" in page.notes.line.text()
