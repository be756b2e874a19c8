import shutil

import numpy as np
import PySide6
import pytest
import soundfile
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.kit.widgets.dragging import file_data, local_paths
from tests.support.folders import MARKUP, RATE, small_folder, sound, write
from tests.support.window import (
    CTRL,
    LEFT,
    PLAIN,
    click,
    click_place,
    click_row,
    click_sound,
    double_click_row,
    drag,
    press,
    settle,
)


def browse(window):
    return window.view("browse")


def matches(window):
    return [match.sound for match in browse(window).matches.first.rows.matches]


def listed(window):
    sounds = browse(window).table.sounds
    return [sounds.sound(row).name for row in range(sounds.rowCount())]


def pick(qtbot, window, name, modifier=PLAIN):
    click_sound(window, name, modifier)
    settle(qtbot, window)


def drop(window, *paths):
    data = file_data([str(path) for path in paths])
    offered = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    place = QPointF(600, 300) if PySide6.__version_info__ >= (6, 12) else QPoint(600, 300)
    QApplication.sendEvent(window, QDragEnterEvent(place, offered, data, LEFT, PLAIN))
    dropped = QDropEvent(QPointF(600, 300), offered, data, LEFT, PLAIN)
    QApplication.sendEvent(window, dropped)
    assert dropped.dropAction() == Qt.DropAction.CopyAction


@pytest.mark.on_request
def test_a_click_on_a_dog_plays_it_and_ranks_dogs(open_window, shared_data, qtbot):
    window = open_window(shared_data / "esc10")
    assert len(listed(window)) == 400
    pick(qtbot, window, "1-30226-A.ogg")
    assert window.session.playback.path.endswith("1-30226-A.ogg")
    assert [each.label for each in matches(window)[:8]] == ["001 - Dog bark"] * 8
    assert "Dog bark" in browse(window).matches.verdict.text()
    assert browse(window).detail.timeline.drawn.end == pytest.approx(5, abs=0.02)


@pytest.mark.parametrize("flat", [False, True])
def test_a_kick_ranks_kicks_with_or_without_classes(
    open_window, shared_data, tmp_path, qtbot, flat
):
    folder = shared_data / "sonic-pi"
    if flat:
        (tmp_path / "flat").mkdir()
        for file in folder.glob("*/*.flac"):
            shutil.copyfile(file, tmp_path / "flat" / file.name)
    window = open_window(tmp_path / "flat" if flat else folder)
    pick(qtbot, window, "bd_haus.flac")
    assert (
        sum(each.name.startswith("bd_") or "kick" in each.name for each in matches(window)[:5]) >= 4
    )
    assert all(match.partner for match in browse(window).matches.first.rows.matches[:5])


def test_an_arrow_key_selects_plays_draws_and_ranks(window, qtbot):
    pick(qtbot, window, "hiss_3.wav")
    press(window, "Down")
    settle(qtbot, window)
    assert window.session.playback.path.endswith("thump_0.wav")
    assert browse(window).detail.name.text() == "thump_0.wav"
    assert [each.label for each in matches(window)[:3]] == ["thump"] * 3


def test_a_match_plays_over_the_query_becomes_the_query_and_back_returns(window, qtbot):
    panel, spectra = browse(window).matches, browse(window).detail.spectra
    pick(qtbot, window, "tone_0.wav")
    query_levels = spectra.query.getData()[1].copy()
    assert not spectra.match.isVisible()
    other = matches(window)[5]

    click_row(panel.first, 5)
    settle(qtbot, window)
    assert window.session.playback.path == other.path
    assert spectra.match.isVisible()
    np.testing.assert_array_equal(spectra.query.getData()[1], query_levels)
    assert "on its line to" in panel.footer.text()

    double_click_row(panel.first, 5)
    settle(qtbot, window)
    assert panel.title.text() == f"Like {other.name}"
    assert browse(window).table.current_sound().id == other.id
    click(panel.back)
    settle(qtbot, window)
    assert panel.title.text() == "Like tone_0.wav"
    assert browse(window).table.current_sound().name == "tone_0.wav"


def test_lines_and_neighbours_are_a_click_apart_or_side_by_side(window, qtbot):
    panel = browse(window).matches
    pick(qtbot, window, "tone_0.wav")
    by_line = matches(window)
    click(panel.choices.methods.buttons["nn"])
    settle(qtbot, window)
    by_point = matches(window)
    assert not any(match.partner for match in panel.first.rows.matches)
    click(panel.choices.methods.buttons["both"])
    settle(qtbot, window)
    assert panel.second.isVisible()
    assert (matches(window), [match.sound for match in panel.second.rows.matches]) == (
        by_line,
        by_point,
    )
    for row, each in enumerate(by_line):
        rise = by_point.index(each) - row
        assert panel.first.rows.rank_change(row) == (
            f"▲{rise}" if rise > 0 else f"▼{-rise}" if rise else ""
        )


def test_other_features_are_analysed_when_chosen(window, qtbot):
    box = browse(window).matches.choices.features
    pick(qtbot, window, "tone_0.wav")
    click(browse(window).matches.details)
    click(box)
    click_row(box.view(), box.findData("gaussian"))
    if box.view().isVisible():  # Qt ignores a click that follows the opening one so closely
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
    settle(qtbot, window)
    assert (
        window.session.index_loader.index.space.features.name,
        window.session.index_loader.method,
    ) == (
        "gaussian",
        "nn",
    )
    assert len(matches(window)) == 11


def test_search_sort_and_filters_reach_the_table_and_the_matches(window, qtbot):
    table = browse(window).table
    header = table.horizontalHeader()
    click(
        header.viewport(),
        QPoint(header.sectionViewportPosition(table.sounds.keys.index("name")) + 30, 8),
    )
    settle(qtbot, window)
    assert listed(window)[0] == "tone_3.wav"

    pick(qtbot, window, "tone_0.wav")
    click_place(window, "thump")
    press(window, "Shift+I")
    settle(qtbot, window)
    assert (
        {name[:5] for name in listed(window)}
        == {each.label for each in matches(window)}
        == {"thump"}
    )

    click(window.filters.shortest)
    window.filters.shortest.selectAll()
    QTest.keyClicks(window.filters.shortest, "2\r")
    settle(qtbot, window)
    assert browse(window).library.title.text() == "No sound passes the filters"
    assert browse(window).matches.pages.is_hinting
    click(browse(window).library.button)

    press(window, "Ctrl+F")
    QTest.keyClicks(window.top_bar.search, "HISS _1")
    settle(qtbot, window)
    assert listed(window) == ["hiss_1.wav"]
    qtbot.waitUntil(browse(window).words.isVisible)
    assert browse(window).words.list.rows.matches[0].sound.label == "hiss"
    window.top_bar.search.selectAll()
    QTest.keyClicks(window.top_bar.search, "thunp")
    settle(qtbot, window)
    assert "thump" in browse(window).library.advice.text()


def test_several_sounds_and_the_line_between_two(window, qtbot):
    panel = browse(window).matches
    pick(qtbot, window, "hiss_0.wav")
    pick(qtbot, window, "tone_0.wav", CTRL)
    assert panel.title.text() == "Like these 2 sounds"
    assert len(matches(window)) == 10
    press(window, "B")
    for key, kind in [(Qt.Key.Key_Home, "hiss"), (Qt.Key.Key_End, "tone")]:
        QTest.keyClick(panel.between.slider, key)
        settle(qtbot, window)
        assert matches(window)[0].label == kind


def test_the_sliders_rank_again_and_hiding_them_resets_them(window, qtbot):
    panel = browse(window).matches

    def distances():
        settle(qtbot, window)
        return [match.distance for match in panel.first.rows.matches]

    click_sound(window, "tone_0.wav")
    even = distances()
    click(panel.weigh)
    QTest.keyClick(panel.aspects.sliders["pitch"], Qt.Key.Key_End)
    assert distances() != even
    click(panel.weigh)
    assert distances() == even


def test_a_region_is_a_query_and_can_be_dragged_out(open_window, tmp_path, qtbot, monkeypatch):
    folder = small_folder(tmp_path / "sounds")
    samples = np.concatenate([sound("hiss", 7, seconds=1), sound("tone", 2, seconds=1)])
    write(folder / "both.wav", samples)
    window = open_window(folder)
    pick(qtbot, window, "both.wav")
    detail = browse(window).detail
    waveform = detail.timeline.waveform

    def at(seconds):
        return waveform.mapFromScene(waveform.getViewBox().mapViewToScene(QPointF(seconds, 0)))

    for start, end, kind in [(0.1, 0.6, "hiss"), (1.8, 1.3, "tone")]:
        drag(waveform.viewport(), at(start), at(end))
        settle(qtbot, window)
        assert matches(window)[0].label == kind
    assert waveform.region.getRegion() == pytest.approx((1.3, 1.8), abs=0.01)

    dragged = []
    monkeypatch.setattr(
        "soundbrowser.gui.parts.drag_out.drag_files",
        lambda _, paths, *rest: dragged.extend(paths),
    )
    QTest.mousePress(detail.handle, LEFT)
    qtbot.waitUntil(lambda: bool(dragged))
    QTest.mouseRelease(detail.handle, LEFT)
    region, _ = soundfile.read(dragged[0])
    first = round(window.session.shown.span[0] * RATE)
    np.testing.assert_allclose(region, samples[first : first + len(region)], atol=1e-4)

    place = QPointF(at(1.0))
    turn = QWheelEvent(
        place,
        place,
        QPoint(),
        QPoint(0, 600),
        Qt.MouseButton.NoButton,
        PLAIN,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(waveform.viewport(), turn)
    qtbot.waitUntil(lambda: detail.timeline.drawn.end - detail.timeline.drawn.start < 0.6)
    assert detail.timeline.drawn.start < 1 < detail.timeline.drawn.end


def test_a_match_in_a_long_file_is_marked_and_plays_from_there(open_window, tmp_path, qtbot):
    folder = small_folder(tmp_path / "sounds")
    write(
        folder / "long.wav",
        np.concatenate([sound("tone", 9, 17), sound("hiss", 2), sound("tone", 8, 9)]),
    )
    window = open_window(folder)
    pick(qtbot, window, "hiss_2.wav")
    assert matches(window)[0].name == "long.wav"
    click_row(browse(window).matches.first, 0)
    assert window.session.playback.player.position >= 16.99
    settle(qtbot, window)
    assert browse(window).detail.timeline.waveform.region.getRegion() == pytest.approx(
        (17, 17.5), abs=0.01
    )


def test_rows_are_dragged_out_as_their_files(window, qtbot, monkeypatch):
    dragged, table = [], browse(window).table
    monkeypatch.setattr(
        "soundbrowser.gui.parts.drag_out.drag_files", lambda _, paths, *rest: dragged.extend(paths)
    )
    pick(qtbot, window, "hiss_0.wav")
    pick(qtbot, window, "hiss_2.wav", CTRL)
    drag(table.viewport(), QPoint(150, 10), QPoint(400, 12))
    assert [path[-10:] for path in dragged] == ["hiss_0.wav", "hiss_2.wav"]
    assert local_paths(file_data([*dragged, dragged[0] + " 100% é#"]))[::2] == [
        dragged[0],
        dragged[0] + " 100% é#",
    ]


def test_an_empty_window_takes_a_dropped_folder_and_then_a_dropped_file(
    open_window, tmp_path, qtbot
):
    window = open_window()
    assert browse(window).library.title.text() == "Add your sounds"
    drop(window, small_folder(tmp_path / "sounds"))
    settle(qtbot, window)
    drop(window, write(tmp_path / "outside.wav", sound("thump", 6)))
    settle(qtbot, window)
    assert (len(listed(window)), matches(window)[0].label) == (12, "thump")

    (tmp_path / "notes.txt").write_text("no sound")
    drop(window, tmp_path / "notes.txt")
    settle(qtbot, window)
    assert "Cannot read" in browse(window).matches.pages.advice.text()


def test_odd_sounds_are_drawn_and_bad_ones_are_problems(open_window, tmp_path, qtbot):
    folder = small_folder(tmp_path / "sounds", each=1)
    tone = sound("tone")
    write(folder / "silent.wav", np.zeros(4000))
    write(folder / f"{MARKUP}click.wav", np.eye(512)[3] * 0.9)
    write(folder / "one.wav", np.ones(1) / 2)
    write(folder / "antiphase.wav", np.c_[tone, -tone])
    (folder / "bad.wav").write_text("no sound")
    window = open_window(folder)
    for name in ("silent.wav", f"{MARKUP}click.wav", "one.wav", "antiphase.wav"):
        pick(qtbot, window, name)
        assert browse(window).detail.name.text() == name
        assert len(matches(window)) == 6
        window.grab()
    assert matches(window)[0].name == "tone_0.wav"

    click_place(window, "Problems")
    settle(qtbot, window)
    table = browse(window).table
    assert listed(window) == ["bad.wav"]
    assert table.sounds.text(0, "reason")
    assert not table.isColumnHidden(table.sounds.keys.index("reason"))


def test_indexing_can_be_cancelled_and_goes_on_at_a_rescan(open_window, tmp_path, qtbot):
    window = open_window(small_folder(tmp_path / "sounds", each=80), wait=False)
    qtbot.waitUntil(lambda: "/ 240" in window.transport.job_bar.text.text(), timeout=60_000)
    click(window.transport.job_bar.cancel)
    settle(qtbot, window)
    assert window.session.catalogue.summary.pending > 0
    press(window, "F5")
    settle(qtbot, window)
    assert (
        window.session.catalogue.summary.searchable
        == len(window.session.index_loader.index.ids)
        == 240
    )


def test_theme_filter_and_selection_come_back_after_a_restart(open_window, window, qtbot):
    click_place(window, "tone")
    settle(qtbot, window)
    pick(qtbot, window, "tone_2.wav")
    press(window, "Ctrl+T")
    window.close()
    again = open_window()
    assert again.palette().window().color().lightness() > 200
    assert len(listed(again)) == 4
    assert browse(again).table.current_sound().name == "tone_2.wav"
    assert (len(matches(again)), again.session.playback.path) == (11, None)


def test_a_sound_is_drawn_only_once_browse_shows_again(window, qtbot):
    detail = browse(window).detail
    pick(qtbot, window, "tone_0.wav")
    other = matches(window)[-1]
    press(window, "Ctrl+4")
    window.session.audition(other.path)
    settle(qtbot, window)
    assert (detail.name.text(), window.session.shown_seconds) == ("tone_0.wav", other.seconds)
    press(window, "Ctrl+1")
    settle(qtbot, window)
    assert detail.name.text() == other.name
    assert detail.spectra.query.isVisible()
    assert detail.spectra.match.isVisible()


def test_waveforms_come_back_once_a_lost_cache_is_rebuilt(open_window, window, home):
    window.close()
    shutil.rmtree(home / "cache")
    table = browse(open_window()).table
    table.grab()
    assert len(table.sounds.thumbnails) == 12
