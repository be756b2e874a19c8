import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui.kit import theme
from soundbrowser.gui.views.codebook.chooser import SELECTED_SOUND
from soundbrowser.gui.views.codebook.sizes_dialog import SizesDialog
from soundbrowser.library.codebook.stored import stored_codebook
from tests.support.codebook import use_library_with_codebook
from tests.support.folders import sound, write
from tests.support.views import answer_file_dialog, choose, choose_entry, keys
from tests.support.window import click, click_row, double_click_row, press, row_named, settle


@pytest.fixture
def folder(tmp_path_factory, monkeypatch):
    return use_library_with_codebook(tmp_path_factory, monkeypatch)


@pytest.fixture
def view(open_window, folder, qtbot):
    """The view on tone_1.wav, in a library with 16 codewords. It notes what it asks to play."""
    window = open_window()
    press(window, "Ctrl+3")
    shown = window.current_view
    shown.played = []
    window.session.playback.player.play_stems = lambda *call: shown.played.append(call)
    settle(qtbot, window)
    choose_sound(qtbot, shown, "tone_1.wav")
    return shown


def choose_sound(qtbot, view, name):
    view.lists.setCurrentIndex(0)
    click_row(view.lists.sounds, row_named(view.lists.sounds, name))
    settle(qtbot, view.window())


def point_at(plot, x):
    box = plot.getViewBox()
    return plot.mapFromScene(box.mapViewToScene(QPointF(x, np.mean(box.viewRange()[1]))))


def click_at(plot, x):
    QTest.mouseMove(plot.viewport(), point_at(plot, x))
    click(plot.viewport(), point_at(plot, x))


def choose_source(qtbot, view, text):
    choose(view.chooser.source, text)
    settle(qtbot, view.window())


def test_the_first_visit_builds_a_codebook_and_shows_a_sound(window, qtbot):
    press(window, "Ctrl+3")
    view = window.current_view
    qtbot.waitUntil(lambda: "Building" in view.stage.title.text())
    settle(qtbot, window)
    assert view.heading.title.text() == "hiss_0.wav"
    assert view.tracks.isVisible()
    assert view.meter.explained.text().startswith(f"{view.state.study.parts.explained:.0%}")
    assert window.minimumSizeHint().width() <= 1280
    assert window.minimumSizeHint().height() <= 720


def test_an_empty_library_says_what_to_do(open_window, qtbot):
    window = open_window()
    press(window, "Ctrl+3")
    settle(qtbot, window)
    assert window.current_view.stage.button.text() == "Add Folder…"


def test_tracks_share_their_scale_and_zoom_and_play_by_key_click_and_fader(view):
    pictures, signals = view.tracks.pictures, view.state.study.parts.signals
    assert len({tuple(picture.image.getLevels()) for picture in pictures}) == 1
    for signal in (3, 2, 1, 0):
        press(view.window(), str(signal + 1))
        assert view.played[-1][0] is signals
        assert np.flatnonzero(view.played[-1][2]).tolist() == [signal]
        assert view.tracks.headers[signal].key.isChecked()

    click_at(pictures[2], 0.3)
    assert np.flatnonzero(view.played[-1][2]).tolist() == [2]
    assert view.played[-1][3] == pytest.approx(0.3, abs=0.005)

    for header in view.tracks.headers[1], view.tracks.headers[3]:
        QTest.keyClick(header.fader, Qt.Key.Key_PageUp)
    press(view.window(), "Space")
    assert view.played[-1][2] == [0, 0.25, 1, -0.25]
    assert not any(header.key.isChecked() for header in view.tracks.headers)

    at, plain = QPointF(point_at(pictures[1], 0.4)), Qt.KeyboardModifier.NoModifier
    turn = (QPoint(), QPoint(0, 360), Qt.MouseButton.NoButton, plain, Qt.ScrollPhase.NoScrollPhase)
    on_screen = pictures[1].viewport().mapToGlobal(at)
    QApplication.sendEvent(pictures[1].viewport(), QWheelEvent(at, on_screen, *turn, False))
    ranges = np.array([plot.viewRange()[0] for plot in [*pictures, view.tracks.timeline]])
    assert np.allclose(ranges, ranges[0])
    assert np.ptp(ranges[0]) < 0.3

    press(view.window(), "Ctrl+1")
    count = len(view.played)
    press(view.window(), "2")
    assert len(view.played) == count


def test_a_codeword_plays_and_lists_its_users_and_a_user_joins_the_histogram(view, qtbot):
    click_at(view.tracks.timeline, 0.25)
    steady = view.state.study.parts.codes[11]
    assert view.codewords.chosen == steady
    click_at(view.codewords.picture, 1)
    assert view.codewords.chosen == 0
    press(view.window(), "Right")
    assert view.codewords.chosen == 1
    click_at(view.codewords.histogram, steady + 1)
    settle(qtbot, view.window())
    pitch = np.abs(np.fft.rfft(view.played[-1][0][0], 11025)).argmax()
    assert pitch == pytest.approx(440 * 1.06, rel=0.03)
    users = view.lists.users.table
    assert view.lists.currentWidget() is view.lists.users
    assert users.sounds.sound(0).name == "tone_1.wav"
    click_row(users, 0)
    assert view.codewords.overlap.text() == "100% overlap"
    assert np.allclose(view.codewords.other.opts["height"], -view.codewords.own.opts["height"])

    choose_sound(qtbot, view, "hiss_0.wav")
    view.lists.setCurrentWidget(view.lists.matches)
    match = view.lists.matches.table.sounds.sound(0)
    assert match.label == "hiss"
    double_click_row(view.lists.matches.table, 0)
    settle(qtbot, view.window())
    assert view.heading.title.text() == match.name


def test_the_keys_do_what_the_mouse_does_on_the_tracks_and_the_codewords(view, qtbot):
    window, parts, tracks = view.window(), view.state.study.parts, view.tracks
    keys(window, "Shift+F6", "Shift+F6", "PgDown", "PgDown", "Right", "Down", "Down", "Space")
    assert np.flatnonzero(view.played[-1][2]).tolist() == [2]
    assert view.played[-1][3] == pytest.approx(0.21 * parts.seconds)

    keys(window, "Ctrl++", "Ctrl++", "End")
    assert tracks.pictures[3].viewRange()[0] == pytest.approx(np.r_[0.75, 1] * parts.seconds)
    keys(window, "Ctrl+0", "Home", *["PgDown"] * 5, "Return")
    assert tracks.timeline.viewRange()[0] == pytest.approx([0, parts.seconds])
    assert view.codewords.chosen == parts.codes[len(parts.codes) // 2]

    keys(window, "F6", "Home", "Ctrl++")
    assert view.codewords.histogram.viewRange()[0] == pytest.approx([0.5, 12.5])
    keys(window, "End", "Left")
    assert view.codewords.chosen == 14
    assert view.codewords.picture.viewRange()[0] == pytest.approx([4.5, 16.5])
    press(window, "Ctrl+PgUp")
    assert view.lists.currentWidget() is view.lists.matches


def test_the_classes_on_offer_follow_the_theme_and_an_empty_list_offers_its_way_out(view, qtbot):
    source, catalogue = view.chooser.source, view.session.catalogue
    for _ in theme.THEMES:
        press(view.window(), "Ctrl+T")
        mark = source.itemIcon(source.findText("hiss")).pixmap(32).toImage()
        assert mark.pixelColor(16, 16).name() == catalogue.class_colour("hiss").name()

    catalogue.narrow(text="no such sound")
    settle(qtbot, view.window())
    click(view.lists.currentWidget().button)
    settle(qtbot, view.window())
    assert view.lists.sounds.isVisible()


def test_other_sizes_classes_and_sounds_are_tried_without_changing_the_search(view, qtbot):
    explained = view.state.study.parts.explained
    for _ in range(4):
        press(view.window(), "<")
    qtbot.waitUntil(lambda: "trying 1 codeword" in view.heading.details.text(), timeout=60_000)
    assert view.state.study.parts.explained < explained - 0.3
    choose_source(qtbot, view, "hiss")
    assert view.state.study.parts.explained < 0.2
    choose_source(qtbot, view, SELECTED_SOUND)
    assert view.chooser.source.currentText() == "tone_1.wav"
    assert view.state.study.parts.explained > 0.7
    # Were it still offered, the up arrow would choose it for ever.
    assert view.chooser.source.findText(SELECTED_SOUND) < 0
    choose_sound(qtbot, view, "thump_0.wav")
    assert view.chooser.source.currentText() == "tone_1.wav"
    assert view.state.study.parts.explained < 0.1
    assert len(stored_codebook(view.session.library).codewords) == 16


def test_a_rebuild_is_offered_after_new_sounds_and_sizes_can_be_set(view, folder, qtbot):
    assert not view.banner.isVisible()
    for number in range(10, 15):
        write(folder / "tone" / f"tone_{number}.wav", sound("tone", number))
    view.session.indexing.rescan()
    settle(qtbot, view.window())
    assert len(view.state.study.book.ids) == 17
    assert "5 of your 17 sounds" in view.banner.text.text()
    click(view.rebuild)
    settle(qtbot, view.window())
    assert not view.banner.isVisible()

    click(view.build)
    dialog = view.findChild(SizesDialog)
    dialog.fields["size"].selectAll()
    QTest.keyClicks(dialog.fields["size"], "7")
    click(dialog.ok)
    settle(qtbot, view.window())
    assert view.heading.details.text().endswith("7 codewords, as in searches")
    assert view.chooser.count.text() == "7"


def test_signals_and_the_mix_are_saved_as_wav(view, tmp_path, qtbot):
    parts, out = view.state.study.parts, tmp_path / "out"
    out.mkdir()
    press(view.window(), "2")
    QTest.keyClick(view.tracks.headers[3].fader, Qt.Key.Key_End)
    for entry, path in (("What You Hear…", out / "mix"), ("All Four…", out)):
        choose_entry(view.window(), "Ctrl+S", entry)
        answer_file_dialog(qtbot, view.window(), path)
    assert np.allclose(soundfile.read(out / "mix.wav")[0], parts.signals[1] - parts.signals[3])
    assert np.array_equal(soundfile.read(out / "tone_1 positive.wav")[0], parts.signals[2])
    assert len(list(out.iterdir())) == 5


def test_regions_silence_a_single_sample_and_a_bad_file(view, tmp_path, qtbot):
    def show(path, span=None):
        view.session.show(str(path), span)
        settle(qtbot, view.window())

    long = write(tmp_path / "long.wav", np.r_[np.zeros(61 * 22050), sound("tone", 1, 3.0)])
    show(long)
    assert "mark a region" in view.heading.details.text()
    assert "silence" in view.sound_stage.title.text()
    show(long, (61.5, 63.5))
    assert view.tracks.isVisible()
    assert view.tracks.timeline.viewRange()[0] == pytest.approx([61.5, 63.5])
    (tmp_path / "bad.wav").write_text("not a sound")
    show(tmp_path / "bad.wav")
    assert "Cannot read" in view.sound_stage.advice.text()
    show(write(tmp_path / "one.wav", np.ones(1) / 2))
    assert view.tracks.isVisible()
    assert not view.grab().isNull()
