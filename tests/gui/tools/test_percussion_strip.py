import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import qGray
from PySide6.QtTest import QTest

from soundbrowser.gui.tools.percussion.setup import Percussion
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.percussion.segments import load_segmenter
from soundbrowser.library.percussion.user_models import own_models
from tests.support.access import tab_stops
from tests.support.organising import assert_usable_by_keyboard, back_in, dialog, type_text
from tests.support.percussion import note_hits_silence, two_classes
from tests.support.window import PATIENCE_MS, click, click_sound, press, settle


@pytest.fixture
def window(open_window, tmp_path):
    two_classes(tmp_path / "sounds")
    note_hits_silence(tmp_path / "sounds" / "three.wav")
    return open_window(tmp_path / "sounds")


def marked(qtbot, window):
    strip = window.findChild(Percussion).strip
    qtbot.waitUntil(lambda: strip.timeline is not None, timeout=PATIENCE_MS)
    return strip


def pick(percussion, text):
    percussion.menu.popup(QPoint(0, 0))
    action = next(each for each in percussion.menu.actions() if each.text() == text)
    click(percussion.menu, percussion.menu.actionGeometry(action).center())


def test_the_strip_its_models_and_their_trees(qtbot, window):
    session, percussion = window.session, window.findChild(Percussion)
    click_sound(window, "three.wav")
    settle(qtbot, window)
    assert (percussion.strip.isVisible(), percussion.strip.timeline) == (False, None)
    press(window, "D")
    strip = marked(qtbot, window)
    assert percussion.explanation.isVisible()
    spectrogram = window.view("browse").detail.timeline.spectrogram
    assert spectrogram.time_at(QPoint(round(strip.x_of(3)), 5)) == pytest.approx(3, abs=0.03)
    picture = strip.grab().toImage()
    note, hits = (
        np.median([qGray(picture.pixel(round(strip.x_of(at)) + x, 2)) for x in range(9)])
        for at in (0.3, 2.3)
    )
    assert hits - note > 80  # they differ without their colours

    click(strip, QPoint(round(strip.x_of(3)), 8))
    assert session.shown.span == pytest.approx((2, 4), abs=0.1)
    assert session.query_runner.query.span == session.shown.span
    press(window, "Shift+N")
    assert session.shown.span == pytest.approx((0, 2), abs=0.1)
    assert strip in tab_stops(window)
    strip.setFocus()
    press(window, "Right")
    assert session.shown.span == pytest.approx((2, 4), abs=0.1)
    assert window.transport.message.text().startswith("Percussion, 0:0")

    tall = strip.height()
    press(window, "S")
    assert strip.height() < tall
    press(window, "S")
    pick(percussion, "Paper")
    timeline = marked(qtbot, window).timeline
    assert len(timeline.segments(smoothed=False)) > len(timeline.segments())
    longest = max(timeline.segments(smoothed=False)[:-1], key=lambda s: s.end - s.start)
    middle = round(strip.x_of((longest.start + longest.end) / 2))
    click(strip, QPoint(middle, strip.row_area(smoothed=False).center().y()))
    assert session.shown.span == (longest.start, longest.end)

    pick(percussion, "View the Trees…")
    viewer = dialog(qtbot)
    assert viewer.nodes.topLevelItem(0).child(0).text(0).startswith("MFCC 1")
    press(window, "Esc")
    back_in(qtbot, window)

    pick(percussion, "Default")
    press(window, "Ctrl+Shift+P")
    viewer = dialog(qtbot)
    assert_usable_by_keyboard(viewer)
    viewer.number.setFocus()
    viewer.number.selectAll()
    type_text("12")
    press(window, "Return")
    assert (viewer.isVisible(), viewer.number.value()) == (True, 12)


def test_shares_are_measured_when_the_filter_asks_for_them(qtbot, window):
    session = window.session

    def listed():
        return get_sounds(session.library, session.catalogue.ids)

    assert {each.percussive for each in listed()} == {None}
    QTest.keyClick(window.filters.percussive, Qt.Key.Key_Down)
    settle(qtbot, window)
    qtbot.waitUntil(lambda: len(session.catalogue.ids) == 4)
    assert {each.label for each in listed()} == {"hits"}
    press(window, "Ctrl+Shift+F")
    settle(qtbot, window)
    (three,) = (each for each in listed() if each.name == "three.wav")
    assert three.percussive == pytest.approx(0.5, abs=0.03)


def test_training_on_two_classes(qtbot, window):
    click_sound(window, "three.wav")
    press(window, "Ctrl+Shift+T")
    form = dialog(qtbot)
    assert_usable_by_keyboard(form)
    QTest.keyClick(form.orchestra, Qt.Key.Key_Down)
    assert not form.ok.isEnabled()
    QTest.keyClick(form.orchestra, Qt.Key.Key_Up)
    QTest.keyClick(form.kind, Qt.Key.Key_Down)
    paper = form.paper
    click(paper.measure)
    qtbot.waitUntil(paper.plots.isVisible, timeout=PATIENCE_MS)
    assert_usable_by_keyboard(form)
    QTest.keyClick(paper.orders, Qt.Key.Key_End)
    QTest.keyClick(paper.levels, Qt.Key.Key_Down)
    by_orders, by_depth = paper.plots.by_orders, paper.plots.by_depth
    assert list(by_depth.lines) == ["MFCC 1–13", "MFCC 11–13"]
    assert by_depth.lines["MFCC 1–13"][14] == by_orders.lines["All from the first"][13] > 0.8
    assert (by_orders.chosen[0], by_depth.chosen[0]) == (13, 14)
    form.name.selectAll()
    QTest.keyClicks(form.name, "../up")
    assert not form.ok.isEnabled()
    form.name.selectAll()
    QTest.keyClicks(form.name, "Backwards")
    click(form.ok)
    back_in(qtbot, window)

    assert [path.stem for path in own_models()] == ["Backwards"]
    trained = load_segmenter(str(own_models()[0]))
    assert (len(trained.features.names), trained.trees[0].depth <= 14) == (13, True)
    assert "Backwards" in window.findChild(Percussion).button.text()
    # "hits" was given as the orchestra class, so the model must say so.
    timeline = marked(qtbot, window).timeline
    assert [timeline.segment_at(s).label for s in (1, 3)] == ["percussion", "orchestra"]

    pick(window.findChild(Percussion), "Remove This Model…")
    click(next(each for each in dialog(qtbot).buttons() if each.text() == "Remove"))
    back_in(qtbot, window)
    assert own_models() == []
    assert not window.session.actions["remove-segmenter"].isEnabled()
