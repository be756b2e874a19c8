from PySide6.QtWidgets import QMessageBox

from tests.support.folders import small_folder
from tests.support.organising import answer
from tests.support.window import click, click_place, click_sound, press, settle


def test_a_folder_is_added_unplugged_relocated_and_removed(open_window, tmp_path, qtbot):
    folder = small_folder(tmp_path / "sounds", each=2)
    window = open_window()
    catalogue = window.session.catalogue
    click(window.view("browse").library.button)
    answer(qtbot, window, folder)
    assert catalogue.summary.searchable == 6

    folder.rename(tmp_path / "moved")
    press(window, "F5")
    settle(qtbot, window)
    assert catalogue.summary.problems == 6
    click_sound(window, "tone_0.wav")
    settle(qtbot, window)
    assert window.session.query_runner.result.matches[0].sound.name == "tone_1.wav"

    press(window, "Ctrl+Shift+L")
    answer(qtbot, window, tmp_path / "moved")
    assert (catalogue.summary.sounds, catalogue.summary.problems) == (6, 0)

    click_place(window, "moved")
    press(window, "Ctrl+Shift+Del")
    (remove,) = (
        each for each in window.findChild(QMessageBox).buttons() if each.text() == "Remove"
    )
    click(remove)
    settle(qtbot, window)
    window.session.indexing.rescan([str(tmp_path / "moved")])  # as a late file watcher would
    settle(qtbot, window)
    assert catalogue.summary.folders == []
    assert len(list((tmp_path / "moved").glob("*/*.wav"))) == 6
