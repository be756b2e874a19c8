import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QAbstractButton, QDialogButtonBox, QFileDialog, QLabel, QLineEdit

from soundbrowser.features.registry import feature_set
from soundbrowser.gui.tools.better_matching.dialog import ConsentDialog, roughly
from soundbrowser.gui.tools.better_matching.setup import BANNER
from soundbrowser.library.encoder import pretrained
from soundbrowser.library.searching import better_matching
from tests.support.model_hub import NAME, published_file, serving_to_new_processes
from tests.support.organising import activate, assert_usable_by_keyboard
from tests.support.window import PATIENCE_MS, click, click_sound, press, settle


@pytest.fixture
def hub(monkeypatch, tmp_path):
    with serving_to_new_processes(monkeypatch, tmp_path / "hub") as server:
        yield server


def banner_text(window):
    banner = window.banners.shown.get(BANNER)
    return banner.text.text() if banner else ""


def click_banner(window, name):
    buttons = window.banners.shown[BANNER].findChildren(QAbstractButton)
    click(next(each for each in buttons if name in each.text() + each.accessibleName()))


def shown_dialog(qtbot, parent, kind=ConsentDialog):
    def visible():
        return [each for each in parent.findChildren(kind) if each.isVisible()]

    qtbot.waitUntil(lambda: bool(visible()), timeout=PATIENCE_MS)
    return visible()[0]


def choose_folder(qtbot, dialog, folder):
    click(dialog.from_folder)
    chooser = shown_dialog(qtbot, dialog, QFileDialog)
    chooser.findChild(QLineEdit).setText(str(folder))
    click(chooser.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Open))


def distances(window):
    return [match.distance for match in window.session.query_runner.result.matches]


def test_the_offer_is_made_once_and_nothing_downloads_unasked(qtbot, hub, window, open_window):
    assert "290 MB to download" in banner_text(window)
    assert "to analyse 12 sounds" in banner_text(window)
    click_banner(window, "Get Better Matching")
    dialog = shown_dialog(qtbot, window)
    click(dialog.choices["deep-max"], QPoint(8, 8))
    words = " ".join(each.text() for each in dialog.findChildren(QLabel))
    assert "967 MB" in words
    assert "openai/whisper-small" in words
    assert "Apache" in words
    activate(qtbot, dialog)
    assert_usable_by_keyboard(dialog)
    press(window, "Esc")

    window.session.index_loader.choose("deep")
    click(shown_dialog(qtbot, window).cancel)
    answers = []
    for answer in ("cancel", "ok"):
        window.session.consent_wanted.emit(feature_set("deep"), lambda a=answer: answers.append(a))
        click(getattr(shown_dialog(qtbot, window), answer))
    assert answers == ["ok"]

    click_banner(window, "Dismiss")
    settle(qtbot, window)
    assert window.session.index_loader.features == "fused"
    window.close()
    assert banner_text(open_window()) == ""
    assert hub.requests == []


def test_it_can_be_cancelled_and_resumes_after_a_restart(qtbot, hub, window, open_window):
    def agree_and_hang():
        before = hub.downloads
        press(window, "Ctrl+M")
        click(shown_dialog(qtbot, window).ok)
        qtbot.waitUntil(lambda: hub.downloads > before, timeout=PATIENCE_MS)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)

    hub.flowing.clear()
    agree_and_hang()
    click_banner(window, "Cancel")
    settle(qtbot, window)
    assert banner_text(window) == ""
    assert better_matching.wanted(window.session.library) is None

    agree_and_hang()
    assert "Search stays on Fused" in banner_text(window)
    click_sound(window, "tone_1.wav")
    qtbot.waitUntil(lambda: window.session.query_runner.result is not None, timeout=PATIENCE_MS)
    by_fused = distances(window)
    window.close()

    hub.flowing.set()
    window = open_window()
    qtbot.waitUntil(lambda: window.session.index_loader.features == "deep", timeout=PATIENCE_MS)
    settle(qtbot, window)
    assert banner_text(window) == ""
    assert better_matching.wanted(window.session.library) is None
    assert window.session.query_runner.result.label == "tone"
    assert distances(window) != by_fused


def test_a_folder_for_the_other_model_stops_the_one_under_way(qtbot, hub, window, tmp_path):
    hub.flowing.clear()
    press(window, "Ctrl+M")
    click(shown_dialog(qtbot, window).ok)
    qtbot.waitUntil(lambda: hub.downloads > 0, timeout=PATIENCE_MS)
    window.session.index_loader.choose("deep-max")
    choose_folder(qtbot, shown_dialog(qtbot, window), tmp_path)
    hub.flowing.set()
    settle(qtbot, window)
    assert "no model.safetensors" in banner_text(window)
    assert window.session.library.feature_set().name == "fused"


def test_with_no_network_it_says_so_and_takes_a_folder(qtbot, hub, window, tmp_path):
    hub.go_away()
    click_banner(window, "Get Better Matching")
    click(shown_dialog(qtbot, window).ok)
    settle(qtbot, window)
    assert "check the network" in banner_text(window)
    click_sound(window, "hiss_1.wav")
    settle(qtbot, window)
    assert window.session.query_runner.result.label == "hiss"

    click_banner(window, "Try Again")
    choose_folder(qtbot, shown_dialog(qtbot, window), tmp_path)
    settle(qtbot, window)
    assert "no model.safetensors" in banner_text(window)
    assert better_matching.wanted(window.session.library) is None

    click_banner(window, "Try Again")
    choose_folder(qtbot, shown_dialog(qtbot, window), published_file().parent)
    settle(qtbot, window)
    assert pretrained.is_installed(NAME)
    assert window.session.index_loader.features == "deep"
    cost = better_matching.cost(window.session.library, "deep")
    assert (cost.download, cost.sounds, cost.seconds) == (0, 0, 0)
    activate(qtbot, window)
    press(window, "Ctrl+M")
    dialog = shown_dialog(qtbot, window)
    assert (dialog.choices["deep"].text(), dialog.ok.isEnabled()) == ("Deep: in use", False)


@pytest.mark.parametrize(
    ("seconds", "words"),
    [
        (3, "under a minute"),
        (55, "about 1 minute"),
        (1990, "about 35 minutes"),
        (7000, "about 2 hours"),
    ],
)
def test_estimates_claim_no_more_precision_than_they_have(seconds, words):
    assert roughly(seconds) == words
