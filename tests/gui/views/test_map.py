import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.gui.kit import theme
from soundbrowser.library.contents.kinds import kind_title
from soundbrowser.library.contents.sounds import get_sounds
from tests.support.folders import kept_by_pack, sound, write
from tests.support.organising import back_in, choose_for_place
from tests.support.views import cell, keys, press_menu_key
from tests.support.window import (
    CTRL,
    LEFT,
    PLAIN,
    click,
    click_place,
    click_row,
    drag,
    press,
    settle,
)


def open_map(qtbot, window):
    press(window, "Ctrl+2")
    settle(qtbot, window)
    return window.view("map")


def named(window):
    sounds = get_sounds(window.session.library, window.session.catalogue.ids)
    return {each.name.removesuffix(".wav"): each for each in sounds}


def place(view, each):
    return view.canvas.place_of(each.id).toPoint()


def colour_at(view, each):
    return view.canvas.grab().toImage().pixelColor(place(view, each))


def lasso(canvas, centre, modifier=PLAIN):
    first, *rest = (centre + QPoint(x, y) for x, y in ((-7, -7), (7, -7), (7, 7), (-7, 7)))
    QTest.mousePress(canvas, LEFT, modifier, first)
    for corner in rest:
        QTest.mouseMove(canvas, corner)
    QTest.mouseRelease(canvas, LEFT, modifier, rest[-1])


def test_pointing_plays_clicking_asks_and_the_lasso_selects(qtbot, window):
    view, session, sounds = open_map(qtbot, window), window.session, named(window)
    canvas, tone, hiss = view.canvas, sounds["tone_1"], sounds["hiss_2"]
    assert colour_at(view, tone).rgb() == theme.class_colour(tone.class_id).rgb()

    QTest.mouseMove(canvas, place(view, hiss))
    qtbot.waitUntil(lambda: session.playback.path == hiss.path)
    assert canvas.caption.startswith("hiss_2.wav")
    assert session.query_runner.query is None

    click(view.hover_plays, QPoint(8, view.hover_plays.height() // 2))
    QTest.mouseMove(canvas, place(view, tone))
    qtbot.waitUntil(lambda: canvas.caption.startswith("tone_1.wav"))
    assert session.playback.path == hiss.path

    click(canvas, place(view, tone))
    settle(qtbot, window)
    assert session.query_runner.query.paths == (tone.path,)
    best = session.query_runner.result.matches[0]
    assert view.side_list.sounds.sounds.ids[0] == best.sound.id
    line = canvas.query.lines[0]
    assert canvas.camera.point(line.match) == canvas.place_of(best.sound.id)
    assert canvas.camera.point(line.partner) == canvas.place_of(best.partner.id)

    click(view.tool.buttons["lasso"])
    lasso(canvas, place(view, hiss))
    first = set(session.selection)
    assert hiss.id in first
    assert tone.id not in first
    lasso(canvas, place(view, tone), CTRL)
    assert set(session.selection) >= first | {tone.id}
    assert len(view.side_list.sounds.sounds.ids) == len(session.selection) < 12

    legend = view.legend.classes
    assert [cell(legend, 1, column) for column in (0, 1)] == ["thump", "4"]
    click_row(legend, 1)
    assert set(session.selection) == {sounds[f"thump_{n}"].id for n in range(4)}


def test_moving_zooming_and_stepping(qtbot, window):
    view, sounds = open_map(qtbot, window), named(window)
    canvas, tone, hiss = view.canvas, sounds["tone_1"], sounds["hiss_2"]
    home, other = canvas.place_of(tone.id), canvas.place_of(hiss.id)
    drag(canvas, QPoint(5, 5), QPoint(65, 35))
    assert place(view, tone) == (home + QPointF(60, 30)).toPoint()
    press(window, "Ctrl+0")
    notch, still = QPoint(0, 120), (Qt.MouseButton.NoButton, PLAIN, Qt.ScrollPhase.NoScrollPhase)
    QApplication.sendEvent(canvas, QWheelEvent(home, home, QPoint(), notch, *still, False))
    assert (canvas.place_of(tone.id) - home).manhattanLength() < 0.1
    assert (canvas.place_of(hiss.id) - home - (other - home) * 1.4).manhattanLength() < 0.1

    visited = []
    for key in ("Left", "Right", "Up", "Down", "Left"):
        press(window, key)
        visited.append(canvas.current)
    assert len(set(visited)) > 1
    press(window, "Return")
    (asked,) = get_sounds(window.session.library, visited[-1:])
    assert window.session.query_runner.query.paths == (asked.path,)
    assert "Find Similar" in press_menu_key(window)


def test_classes_differ_in_shape_as_well_as_colour(window, qtbot):
    view, outlines = open_map(qtbot, window), set()
    for name in ("hiss_0", "thump_0", "tone_0"):
        each, canvas = named(window)[name], view.canvas
        canvas.camera.centre = canvas.points.positions[canvas.points.row_of(each.id)]
        canvas.zoom(20)
        image, ink = canvas.grab().toImage(), theme.class_colour(each.class_id).rgb()
        x, y = place(view, each).toTuple()
        around = np.ndindex(17, 17)
        inked = np.array([at for at in around if image.pixel(x + at[0] - 8, y + at[1] - 8) == ink])
        outlines.add((inked - inked.min(0)).tobytes())
    assert len(outlines) == 3


def test_the_keys_select_as_the_lasso_does(window, qtbot):
    view, session, sounds = open_map(qtbot, window), window.session, named(window)
    canvas = view.canvas
    keys(window, "H", "T", "Right")
    assert (view.hover_plays.isChecked(), view.tool.choice) == (False, "lasso")
    passed = {canvas.current}
    for key in ("Left", "Right", "Up", "Down"):
        press(window, f"Shift+{key}")
        passed.add(canvas.current)
    assert set(session.selection) == passed != {canvas.current}

    still = canvas.place_of(canvas.current)
    keys(window, *["Ctrl++"] * 6, "Ctrl+A")
    assert (canvas.place_of(canvas.current) - still).manhattanLength() < 0.1
    in_view = {each.id for each in sounds.values() if canvas.rect().contains(place(view, each))}
    assert set(session.selection) == in_view
    assert 0 < len(in_view) < 12
    press(window, "Ctrl+Left")
    assert canvas.place_of(canvas.current).x() == pytest.approx(still.x() + 60, abs=0.1)

    keys(window, "F6", "F6")
    assert view.legend.classes.hasFocus()
    assert set(session.selection) == in_view
    keys(window, "Down", "Down")
    assert set(session.selection) == {sounds[f"thump_{n}"].id for n in range(4)}


def colour_by(window, *texts):
    press(window, "K")
    for text in texts:
        menu = QApplication.activePopupWidget()
        (action,) = (each for each in menu.actions() if each.text() == text)
        click(menu, menu.actionGeometry(action).center())
        while QApplication.activePopupWidget() is menu:  # a submenu opens after a pause
            QTest.qWait(20)


def test_a_place_names_no_island_and_kinds_give_the_colours(qtbot, open_window, tmp_path):
    window = open_window(kept_by_pack(tmp_path / "packs"))

    def judge(verdict, *packs):
        for pack in packs:
            choose_for_place(window, pack, verdict)
            back_in(qtbot, window)

    def islands():
        return {name for name, _ in view.canvas.names}

    judge("A Kind of Sound", "Alpha", "Beta", "Gamma")
    view = open_map(qtbot, window)
    assert (view.colour_by.text(), islands()) == ("Class", {"Alpha", "Beta", "Gamma"})
    judge("Just a Place", "Alpha", "Beta")
    assert view.colour_by.text() == "Kind"
    assert {"Kick", "Hat"} <= islands() <= {kind_title(kind) for kind in KINDS}
    colour_by(window, "Class")
    back_in(qtbot, window)
    assert islands() & {"Alpha", "Beta", "Gamma", "Kick"} == {"Gamma", "Kick"}
    colour_by(window, "Brightness")
    back_in(qtbot, window)
    darkest, _, brightest = view.state.shades.ticks
    assert darkest < 500 < 3000 < brightest


def test_colours_filters_and_new_sounds(qtbot, window, tmp_path):
    view, sounds = open_map(qtbot, window), named(window)
    by_class = colour_at(view, sounds["tone_1"])
    colour_by(window, "Percussive share")
    back_in(qtbot, window)
    qtbot.waitUntil(lambda: view.legend.ramp.labels == ["0%", "50%", "100%"])
    assert by_class != colour_at(view, sounds["tone_1"]) != colour_at(view, sounds["hiss_2"])
    colour_by(window, "Single Feature", window.session.index_loader.index.space.features.names[0])
    back_in(qtbot, window)
    assert (view.legend.ramp.unknown, len(set(view.legend.ramp.labels))) == (0, 3)

    click_place(window, "tone")
    settle(qtbot, window)
    assert set(view.canvas.points.ids) == {sounds[f"tone_{n}"].id for n in range(4)}
    assert view.count.text().startswith("4 of 12")
    click_place(window, "Favourites")
    settle(qtbot, window)
    assert "filter" in view.stage.title.text()

    click(view.stage.button)
    settle(qtbot, window)
    before = view.canvas.points.positions.copy()
    write(tmp_path / "sounds" / "tone" / "tone_9.wav", sound("tone", 5))
    press(window, "F5")
    settle(qtbot, window)
    qtbot.waitUntil(lambda: len(view.canvas.points.ids) == 13, timeout=60_000)
    np.testing.assert_array_equal(view.canvas.points.positions[:12], before)
    click(view.rearrange)
    settle(qtbot, window)
    assert len(view.state.sound_map.arranged) == 13


@pytest.mark.parametrize("count", [0, 1])
def test_the_smallest_libraries(qtbot, open_window, tmp_path, count):
    if count:
        write(tmp_path / "one" / "only.wav", sound("tone"))
    window = open_window(*[tmp_path / "one"][:count])
    view = open_map(qtbot, window)
    if count:
        click(view.canvas)
        assert window.session.query_runner.query.paths[0].endswith("only.wav")
    else:
        assert view.stage.button.text() == "Add Folder…"
