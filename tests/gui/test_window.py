from collections import Counter

from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QApplication,
    QComboBox,
    QHeaderView,
    QScrollBar,
)

from soundbrowser.gui.help_menu import KeysDialog
from soundbrowser.gui.unexpected import UnexpectedDialog
from soundbrowser.gui.views import VIEWS
from soundbrowser.library.locations import log_file
from tests.support.window import click, press, settle


def visit_every_view(qtbot, window):
    for number, view in enumerate(VIEWS, 1):
        press(window, f"Ctrl+{number}")
        settle(qtbot, window)
        assert window.top_bar.views.choice == view.name
        yield view


def test_every_view_fits_a_small_screen_and_names_its_controls(window, qtbot):
    for view in visit_every_view(qtbot, window):
        assert window.minimumSizeHint().boundedTo(window.size()) == window.minimumSizeHint(), (
            view.name
        )
        for kind in (QAbstractButton, QAbstractSlider, QComboBox, QAbstractItemView):
            for control in window.findChildren(kind):
                is_part = (
                    isinstance(control, QScrollBar | QHeaderView)
                    or control.parent() is window.top_bar.search
                )
                if control.isVisible() and not is_part:
                    assert control.accessibleName() or (
                        kind is QAbstractButton and control.text()
                    ), (view.name, control)


def test_a_wide_view_does_not_widen_the_others_after_a_visit(window, qtbot):
    list(visit_every_view(qtbot, window))
    press(window, "Ctrl+1")
    settle(qtbot, window)
    assert window.minimumSizeHint().width() <= 1280
    assert window.width() == 1280


def test_every_view_opens_on_an_empty_library_and_no_two_commands_share_a_key(open_window, qtbot):
    window = open_window()
    for view in visit_every_view(qtbot, window):
        keys = Counter(action.shortcut().toString() for action in window.actions())
        assert [key for key, count in keys.items() if key and count > 1] == [], view.name


def test_the_page_of_keys_lists_the_menus_keys(window):
    press(window, "F1")
    tree = window.findChild(KeysDialog).tree
    sections = [tree.topLevelItem(n) for n in range(tree.topLevelItemCount())]
    keys = {
        each.child(n).text(0): each.child(n).text(1)
        for each in sections
        for n in range(each.childCount())
    }
    assert (keys["Play or Pause"], keys["Rescan"]) == ("Space", "F5")


def test_an_unexpected_error_is_shown_to_copy_and_logged(window, qtbot):
    window.session.background.lane().run(lambda progress: 1 / 0)
    qtbot.waitUntil(lambda: window.findChild(UnexpectedDialog) is not None)
    click(window.findChild(UnexpectedDialog).copy)
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    assert "ZeroDivisionError" in log_file().read_text()
    log_file().unlink()
