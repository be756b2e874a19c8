import csv

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from soundbrowser.gui.features.ranking_table import MAP_COLUMN
from tests.support.folders import small_folder, sound, write
from tests.support.window import CTRL, LEFT, PLAIN, click, click_row, press, settle


def open_page(qtbot, window, key="ranking", *, wait=True):
    click(window.top_bar.views.buttons["features"])
    view = window.view("features")
    click(view.tabs.buttons[key])
    if wait:
        settle(qtbot, window)
    return view.page


def choose(box, name):
    click(box)
    index = box.model().index(box.findData(name), 0)
    box.view().scrollTo(index)
    QTest.mouseMove(box.view().viewport(), box.view().visualRect(index).center())
    box.view().setCurrentIndex(index)
    QTest.keyClick(box.view(), Qt.Key.Key_Return)


def cell(rows, row, column):
    return rows.model().index(row, column).data()


def export(qtbot, window, path):
    press(window, "Shift+F8")
    dialog = window.findChild(QFileDialog)
    field = dialog.findChild(QLineEdit, "fileNameEdit")
    field.setText(str(path))
    QTest.keyClick(field, Qt.Key.Key_Return)
    settle(qtbot, window)
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_a_click_on_a_feature_plots_it_and_a_click_on_a_point_plays_it(qtbot, window, tmp_path):
    page = open_page(qtbot, window, wait=False)
    choose(page.features, "perc")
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
    assert len(session.matching.query.paths) == 1

    open_page(qtbot, window)
    header, *rows = export(qtbot, window, tmp_path / "ranking.csv")
    assert header[3:] == ["hiss against thump", "hiss against tone", "thump against tone"]
    assert [row[0] for row in rows] == names


def test_it_says_what_to_do_until_there_are_two_classes(qtbot, open_window, tmp_path):
    window = open_window()
    page = open_page(qtbot, window)
    assert page.body.button.text() == "Add Folder…"

    for number in range(3):
        write(tmp_path / "sounds" / "tone" / f"{number}.wav", sound("tone", number))
    window.session.indexing.add([str(tmp_path / "sounds")])
    settle(qtbot, window)
    assert "only 'tone'" in page.body.advice.text()
    assert not window.session.actions["features-export"].isEnabled()

    for name, kind, number in (("a & b", "hiss", 0), ("a & b", "hiss", 1), ("lone", "thump", 0)):
        write(tmp_path / "sounds" / name / f"{number}.wav", sound(kind, number))
    press(window, "F5")
    qtbot.waitUntil(lambda: page.result is not None, timeout=120_000)
    settle(qtbot, window)
    assert page.result.ranked.table.plan.classes == ["a & b", "tone"]
    assert "lone" in page.notes.text()


@pytest.mark.on_request
def test_accuracy_names_a_useless_pattern_and_can_be_cancelled(qtbot, window):
    page = open_page(qtbot, window, "accuracy", wait=False)
    choose(page.features, "mfcc")
    click(page.progress.cancel)
    settle(qtbot, window)
    assert page.body.title.text() == "Cancelled"

    QTest.keyClicks(page.groups, "zzz\r")
    settle(qtbot, window)
    assert "matches no file name" in page.body.advice.text()

    page.groups.selectAll()
    QTest.keyClicks(page.groups, "_(.)\r")
    settle(qtbot, window)
    assert page.verdict.text().startswith("All 24 features score 100.0%")
    assert "one per group" in page.status.text()


@pytest.mark.on_request
def test_overlap_compares_two_sets_and_refuses_one_with_itself(qtbot, window):
    page = open_page(qtbot, window, "overlap")
    assert [cell(page.rows, row, 0) for row in (0, 3)] == ["SVM weights", "Gain ratio"]
    assert [curve.counts[-1] for curve in page.result.curves] == [24, 24, 48]
    header, rows = page.table()
    assert [len(row) for row in rows] == [len(header)] * 4

    choose(page.second, "sbsc")
    settle(qtbot, window)
    assert "two different" in page.body.advice.text()


def test_the_mp3_test_waits_for_a_click_and_needs_no_classes(qtbot, open_window, tmp_path):
    window = open_window(small_folder(tmp_path / "sounds") / "tone")
    page = open_page(qtbot, window, "robustness")
    assert page.result is None

    page.menu.popup(page.choose.mapToGlobal(QPoint()))
    click(page.menu, page.menu.actionGeometry(page.menu.actions()[0]).center())
    assert page.menu.isVisible()
    QTest.keyClick(page.menu, Qt.Key.Key_Escape)
    click(page.body.button)
    settle(qtbot, window)
    titles = [cell(page.sets, row, 0) for row in range(page.sets.model().rowCount())]
    assert titles == ["MFCC", "Octave contrast", "Shape contrast"]

    click_row(page.sets, 1)
    coarse = page.result.results[3]
    assert cell(page.details, 0, 0) == coarse.worst
    assert cell(page.details, 0, 2) == cell(page.sets, 1, 4) == f"{coarse.max:.1%}"
    assert "only 4 sounds" in page.notes.text()
