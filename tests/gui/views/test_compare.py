import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from soundbrowser.gui.kit import theme
from soundbrowser.gui.views.compare.matrix import ConfusionMatrix
from soundbrowser.library.organising.labels import set_class
from tests.support.access import unnamed
from tests.support.folders import kept_by_pack, small_folder, sound, write
from tests.support.views import (
    answer_file_dialog,
    cell,
    choose_entry,
    keys,
    press_menu_key,
    read_csv,
    tick,
)
from tests.support.window import CTRL, PATIENCE_MS, PLAIN, click, click_row, press, settle


def open_compare(window):
    click(window.top_bar.views.buttons["compare"])
    return window.view("compare")


def compare(qtbot, window, features, methods):
    view = open_compare(window)
    tick(view.features, *features)
    tick(view.methods, *methods)
    click(view.start)
    settle(qtbot, window)
    return view


def score(view, features, method):
    return view.scores.grid.item(
        view.scores.grid.features.index(features), view.scores.grid.methods.index(method)
    )


def click_cell(view, features, method, modifier=PLAIN):
    centre = view.scores.grid.visualItemRect(score(view, features, method)).center()
    click(view.scores.grid.viewport(), centre, modifier)


def click_square(matrix, place):
    click(matrix.viewport(), matrix.cell_rect(place).center().toPoint())


def listed(view):
    sounds = view.listing.table.sounds
    return [sounds.sound(row) for row in range(sounds.rowCount())]


def opened(view):
    return [(result.features, result.method) for result in view.board.opened]


def save(qtbot, window, entry, path):
    choose_entry(window, "Ctrl+S", entry)
    answer_file_dialog(qtbot, window, path)
    return QImage(str(path)) if path.suffix == ".png" else read_csv(path)


def test_a_comparison_from_the_first_tick_to_saving(open_window, qtbot, tmp_path):
    folder = small_folder(tmp_path / "sounds")
    (folder / "hiss").rename(folder / "=hiss & co")
    write(folder / "thump" / "misfiled.wav", sound("tone", 5))
    window = open_window(folder)
    view = compare(qtbot, window, ["perc", "gaussian"], ["nfl", "nn", "random"])
    assert score(view, "gaussian", "nfl").text() == "n/a"
    assert "makes no sense" in score(view, "gaussian", "nfl").toolTip()

    click_cell(view, "perc", "nn")
    (result,) = view.board.opened
    assert score(view, "perc", "nn").text() == f"{result.predictions.accuracy:.1%}"
    assert "misfiled.wav" in [each.name for each in listed(view)]
    matrix = view.detail.panes[0].matrix
    assert matrix.names == ["=hiss & co", "thump", "tone"]
    click_square(matrix, (1, 2))
    assert [each.name for each in listed(view)] == ["misfiled.wav"]
    click_row(view.listing.table, 0)
    assert window.session.playback.path == str(folder / "thump" / "misfiled.wav")
    assert matrix.text((1, 2)) == "1"
    click(view.detail.switches["percent"])
    assert matrix.text((1, 2)) == "20"

    click_cell(view, "perc", "random", CTRL)
    assert opened(view) == [("perc", "nn"), ("perc", "random")]
    first, second = (each.predictions.predicted for each in view.board.opened)
    assert len(listed(view)) == (first != second).sum() > 0
    assert "McNemar" in view.listing.detail.text()
    assert not view.detail.headings[1].use.isEnabled()
    click(view.detail.switches["pair"])
    view.scores.grid.setFocus()
    press(window, "Down")
    assert opened(view) == [("gaussian", "nn")]
    press(window, "Left")
    press(window, "Up")
    assert opened(view) == [("perc", "nn")]

    scores = save(qtbot, window, "Scores as CSV…", tmp_path / "scores.csv")
    assert len(scores) == 6
    assert scores[2][:3] == ["perc", "nn", str(round(result.predictions.accuracy, 4))]
    confusion = save(qtbot, window, "Confusion Matrix as CSV…", tmp_path / "confusion.csv")
    assert confusion[1] == ["'=hiss & co", "4", "0", "0"]
    answers = save(qtbot, window, "Every Sound's Answer as CSV…", tmp_path / "answers.csv")
    assert [row[1:3] for row in answers if "misfiled" in row[0]] == [["thump", "tone"]]
    for name in ("Scores", "Open Page"):
        picture = save(qtbot, window, f"{name} as PNG…", tmp_path / f"{name}.png")
        below_titles = np.frombuffer(picture.constBits(), np.uint32)[80 * picture.width() :]
        assert len(np.unique(below_titles)) > 50

    click(view.detail.pages.buttons["classes"])
    assert cell(view.detail.panes[0].classes, 1, 4) == "tone (1)"
    click(view.detail.headings[0].use)
    settle(qtbot, window)
    library = window.session.library
    assert (library.setting("search/features"), library.setting("search/method")) == ("perc", "nn")
    assert view.detail.headings[0].use.text() == "In Use"

    assert not view.scores.notes.isVisible()
    window.session.catalogue.edit(lambda library: set_class(library, [1], "other"))
    settle(qtbot, window)
    assert "has changed" in view.scores.notes.line.text()


def test_a_comparison_by_keys_alone(open_window, qtbot, tmp_path):
    folder = small_folder(tmp_path / "sounds")
    misfiled = write(folder / "thump" / "misfiled.wav", sound("tone", 5))
    window = open_window(folder)
    press(window, "Ctrl+4")
    view, session = window.current_view, window.session
    assert QApplication.focusWidget().accessibleName().startswith("Which method knows")
    view.features.none.setFocus()
    keys(window, "Space", "Tab", "Space", "F6", "Return", "Down", "Down", "Down", "Down", "Space")
    assert (view.features.ticked, view.methods.ticked) == (("fused",), ("nn", "svm"))
    press(window, "F7")
    settle(qtbot, window)

    pane = view.detail.panes[0]
    keys(window, "F6", "Left", "F6", "End", "Right", "Up")
    assert opened(view) == [("fused", "nn")]
    assert [each.path for each in listed(view)] == [str(misfiled)]
    keys(window, "Ctrl+T", "Ctrl+T")
    assert pane.matrix.place == (1, 2)
    keys(window, "Home", "Ctrl+Down")
    assert pane.matrix.place == (0, 0)
    keys(window, "Down", "Ctrl+Right")
    assert pane.matrix.place == (1, 1)
    press(window, "Return")
    assert "another class" in view.listing.title.text()

    choose_entry(window, "O", "Recall")
    assert [cell(pane.classes, 0, column) for column in (0, 1)] == ["thump", "80%"]
    choose_entry(window, "O", "Recall")
    assert cell(pane.classes, 2, 0) == "thump"

    keys(window, "Ctrl+PgDown", "Home", "Right")
    second = pane.hubs.occurrences.sounds[1]
    assert session.playback.path == second.path
    assert view.listing.table.current_sound() == second
    assert "Find Similar" in press_menu_key(window)
    assert unnamed(view) == []
    picture = save(qtbot, window, "Open Page as PNG…", tmp_path / "hubs.png")
    left_edge = {picture.pixelColor(x, picture.height() // 2).name() for x in range(19)}
    assert left_edge == {theme.colours().panel}  # and so no focus ring
    press(window, "Return")
    assert (window.top_bar.views.choice, session.query_runner.query.paths) == (
        "browse",
        (second.path,),
    )


def test_mistakes_and_cancel_lose_no_results(window, qtbot):
    view = compare(qtbot, window, [], ["nn"])
    assert "Tick at least one" in view.stage.advice.text()
    compare(qtbot, window, ["fused"], ["nn"])
    for pattern, message in (("(", "not a regular expression"), ("<b>", "matches no file name")):
        view.protocol.groups.selectAll()
        QTest.keyClicks(view.protocol.groups, pattern)
        QTest.keyClick(view.protocol.groups, Qt.Key.Key_Return)
        settle(qtbot, window)
        assert message in view.scores.notes.line.text()
    view.protocol.groups.clear()
    press(window, "F7")
    assert view.board.job.running
    click(view.scores.progress.cancel)
    assert not view.board.job.running
    assert score(view, "fused", "nn").text() == "100.0%"

    tick(view.features, "deep")
    click(view.start)
    qtbot.waitUntil(lambda: bool(window.findChildren(QDialog)), timeout=PATIENCE_MS)
    window.findChild(QDialog).reject()
    assert not view.board.job.running


def test_an_empty_library_says_what_to_do_and_ticks_come_back(open_window):
    window = open_window()
    view = open_compare(window)
    assert view.stage.button.text() == "Add Folder…"
    click(view.features.all)
    assert "mlvq" in view.features.ticked
    assert "deep" not in view.features.ticked
    tick(view.methods, "tree")
    window.close()
    assert open_compare(open_window()).methods.ticked == ("tree",)


@pytest.mark.parametrize("fitted", [False, True])
def test_every_square_of_fifty_classes_can_be_reached(prepared, qtbot, fitted):
    matrix, chosen = ConfusionMatrix(), []
    qtbot.addWidget(matrix)
    matrix.show_counts(40 * np.eye(50, dtype=int), [f"class {n}" for n in range(50)], range(50))
    matrix.set_style(in_percent=False, fitted=fitted)
    matrix.chosen.connect(lambda place: (chosen.append(place), matrix.mark(place)))
    matrix.resize(600, 330)
    matrix.show()
    if not fitted:
        assert matrix.cell_rect((0, 0)).height() >= matrix.fontMetrics().height()
        for key in [Qt.Key.Key_Down] * 50 + [Qt.Key.Key_Right] * 49:
            QTest.keyClick(matrix, key)
    click_square(matrix, (48, 49))
    assert matrix.viewport().rect().contains(matrix.cell_rect((49, 49)).center().toPoint())
    assert chosen[-1] == (48, 49)
    assert not matrix.grab().isNull()


@pytest.mark.on_request
def test_esc10_on_its_official_folds(open_window, shared_data, qtbot):
    window = open_window(shared_data / "esc10")
    view = open_compare(window)
    QTest.keyClicks(view.protocol.groups, r"^(\d)-")
    compare(qtbot, window, ["fused"], ["nfl", "random"])
    assert "400 sounds in 10 classes, 5 folds, one per group" in view.scores.summary.text()
    assert opened(view) == [("fused", "nfl")]
    assert float(score(view, "fused", "nfl").text().rstrip("%")) >= 92
    matrix = view.detail.panes[0].matrix
    click_square(matrix, (3, 3))
    assert [each.label for each in listed(view)] == ["004 - Baby cry"] * matrix.counts[3, 3]

    click(view.detail.switches["pair"])
    assert "A is better by more than chance" in view.listing.detail.text()
    click(view.detail.pages.buttons["retrieval"])
    lines, chance = (line.yData[-1] for line in view.detail.curve.lines)
    assert lines > 0.8 > 0.3 > chance

    click(view.detail.pages.buttons["hubs"])
    qtbot.wait(50)
    plot = view.detail.panes[0].hubs.occurrences
    top = plot.positions[:, 1].argmax()
    click(plot.viewport(), plot.pixel_of(top))
    worst = plot.sounds[top]
    assert window.session.playback.path == worst.path
    assert worst in listed(view)[:3]
    QTest.keyClick(view.detail.length, Qt.Key.Key_End)
    assert plot.positions[:, 1].mean() == pytest.approx(100)
    assert "first 100 matches" in view.listing.detail.text()


def test_a_library_kept_by_pack_is_compared_by_kind(qtbot, open_window, tmp_path):
    window = open_window(kept_by_pack(tmp_path / "packs"))
    view, library = open_compare(window), window.session.library
    with library.database.writing() as connection:
        connection.execute("UPDATE classes SET user_place = 1")
    window.session.catalogue.refresh()
    qtbot.waitUntil(lambda: view.protocol.classes.by_kind, timeout=PATIENCE_MS)
    compare(qtbot, window, ["perc"], ["nn"])
    matrix = view.detail.panes[0].matrix
    assert list(matrix.names) == ["hat", "kick"]
    click_square(matrix, (1, 1))
    assert {each.name for each in listed(view)} == {"Kick 0.wav", "Kick 1.wav"}
    assert view.listing.table.sounds.index(0, 2).data() == "kick"

    QTest.keyClick(view.protocol.classes, Qt.Key.Key_Up)
    compare(qtbot, window, ["perc"], ["nn"])
    assert list(matrix.names) == ["Alpha", "Beta", "Gamma"]
